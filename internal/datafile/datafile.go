// Package datafile reads files as people save them: text in any usual encoding,
// time series, and tables of published figures. Where a file can be read in two
// ways that give other numbers, it says so.
//
// Series pass through five stages. Read does the first three and Select the rest,
// so that only the series in use need be clean.
//
//	bytes   a file -> UTF-8 text                bytes.go
//	cells   text or a sheet -> rows of cells    cells.go, separator.go, sheets.go
//	table   rows -> named columns and dates     frame.go, header.go, table.go, dates.go
//	dates   tables -> one, the oldest row first join.go
//	series  names and expressions -> numbers    names.go, select.go, sample.go, values.go, data.go
//
// A layout other than one series to a column, beside one column of dates, is one
// rule of the third stage: across.go, stacked.go, sections.go, blocks.go and jmulti.go.
//
// Numbers, dates, workbooks and expressions have packages of their own below this one.
package datafile

import (
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/cointgrid/cointgrid/internal/datafile/workbook"
)

// File is the content of a file, with a name for messages.
type File struct {
	Name string
	Raw  []byte
}

// Dataset holds the series of one or more files, with their numbers still as text.
type Dataset struct {
	// name lists the files.
	name    string
	sources []*source
	// columns are those of all tables.
	columns []*column
}

// source is one text file, or one sheet of a workbook.
type source struct {
	// name is for messages, and short tells its series from those of other sources.
	name, short string
	separator   byte
	// tables has more than one where the series have dates of their own.
	tables  []*table
	notices notices
}

// Read finds the series in text files and workbooks. Of a workbook it takes the
// given sheets, by name or by number from 1, or else the first that holds series.
// Errors are of type *Mistake, perhaps joined.
func Read(files []File, sheets []string) (*Dataset, error) {
	d := &Dataset{}
	wanted := sheetRequest{sheets: sheets, found: map[string]bool{}}
	var names []string
	for _, file := range files {
		sources, err := readFile(file, &wanted)
		if err != nil {
			return nil, err
		}
		d.sources = append(d.sources, sources...)
		names = append(names, file.Name)
	}
	d.name = strings.Join(names, ", ")
	if err := wanted.check(d.name); err != nil {
		return nil, err
	}
	for _, s := range d.sources {
		for _, t := range s.tables {
			d.columns = append(d.columns, t.columns...)
		}
	}
	if len(d.sources) > 1 {
		d.qualifyNames()
	}
	return d, nil
}

func readFile(file File, wanted *sheetRequest) ([]*source, error) {
	if len(file.Raw) > MaxBytes {
		return nil, mistakeAt(file.Name, cell{}, "%v", errTooLarge)
	}
	if workbook.Is(file.Raw) {
		return readWorkbook(file, wanted)
	}
	s, err := readText(file)
	return []*source{s}, err
}

func stem(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }

func readText(file File) (*source, error) {
	text, guessed, err := decode(file.Raw)
	if err != nil {
		return nil, mistakeAt(file.Name, cell{}, "%v", err)
	}
	text, start := cutJMulTiPreamble(text)
	s := &source{name: file.Name, short: stem(file.Name), separator: findSeparator(text)}
	rows, err := split(text, s.separator)
	if err != nil {
		return nil, mistakeAt(file.Name, cell{}, "%v", err)
	}
	if err := s.readTables(rows, start); err != nil {
		return nil, err
	}
	isForeign := func(r rune) bool { return r > unicode.MaxASCII }
	if guessed && s.hasColumn(func(c *column) bool { return strings.ContainsFunc(c.name, isForeign) }) {
		s.notices.add("the file is not Unicode and was read as Windows-1252; if the names look wrong, save it as UTF-8")
	}
	return s, nil
}

// readTables applies the rules of the layouts. start is the first date of a file
// that gives no others.
func (s *source) readTables(rows []row, start cell) error {
	if len(rows) == 0 {
		return mistakeAt(s.name, cell{}, "the file is empty")
	}
	dropMargin(rows)
	t, err := s.tableAcross(rows)
	if t == nil && err == nil {
		t, err = s.tableDown(rows)
	}
	if err != nil {
		return err
	}
	t.findDates()
	t.countFrom(start)
	s.tables, err = t.unstack()
	if err != nil || s.tables != nil {
		return err
	}
	s.tables = t.separateFrequencies()
	if s.tables != nil {
		return nil
	}
	s.tables = t.separateBlocks()
	for _, block := range s.tables {
		block.setAsideAttributes()
		block.setAsideSecondDates()
		block.noteUncheckedRows()
	}
	return nil
}

func (s *source) hasColumn(is func(*column) bool) bool {
	return slices.ContainsFunc(s.tables, func(t *table) bool { return slices.ContainsFunc(t.columns, is) })
}

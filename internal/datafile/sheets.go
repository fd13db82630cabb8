package datafile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/cointgrid/cointgrid/internal/datafile/calendar"
	"github.com/cointgrid/cointgrid/internal/datafile/workbook"
	"github.com/cointgrid/cointgrid/internal/setting"
)

func readWorkbook(file File, wanted *sheetRequest) ([]*source, error) {
	book, err := workbook.Open(file.Raw)
	if err != nil {
		return nil, mistakeAt(file.Name, cell{}, "%v", err)
	}
	if len(wanted.sheets) == 0 {
		s, err := firstSheetOfSeries(file, book)
		return []*source{s}, err
	}
	sheets := wanted.among(book.Sheets())
	if sheets == nil {
		return nil, mistakeAt(file.Name, cell{}, "%v", setting.Unknown("sheet", wanted.sheets[0], book.Sheets()))
	}
	var sources []*source
	for _, sheet := range sheets {
		s, err := readSheet(file, book, sheet)
		if err != nil {
			return nil, err
		}
		if len(sheets) > 1 {
			s.short = sheet
		}
		sources = append(sources, s)
	}
	return sources, nil
}

func readSheet(file File, book *workbook.Book, sheet string) (*source, error) {
	s := &source{name: file.Name + "[" + sheet + "]", short: stem(file.Name), separator: noSeparator}
	rows, err := sheetRows(book, sheet)
	if err != nil {
		return nil, mistakeAt(s.name, cell{}, "%v", err)
	}
	return s, s.readTables(rows, cell{})
}

// firstSheetOfSeries passes over hidden sheets and those of notes.
func firstSheetOfSeries(file File, book *workbook.Book) (*source, error) {
	sheets := slices.DeleteFunc(book.Sheets(), book.Hidden)
	if len(sheets) == 1 {
		return readSheet(file, book, sheets[0])
	}
	isLongSeries := func(c *column) bool { return c.isSeries() && c.countNumbers() >= calendar.ConvincingRows }
	for i, sheet := range sheets {
		s, err := readSheet(file, book, sheet)
		if err == nil && s.hasColumn(isLongSeries) {
			s.notices.add("read sheet %s, the first that holds series; --sheet chooses another of %s",
				quote(sheet), quoteSome(slices.Delete(sheets, i, i+1)))
			return s, nil
		}
	}
	return nil, mistakeAt(file.Name, cell{}, "none of the sheets %s holds a table of series; name one with --sheet "+
		"to see why", quoteSome(sheets))
}

// sheetRequest tracks the sheets that were asked for, since each need be in only
// one of several workbooks.
type sheetRequest struct {
	sheets []string
	found  map[string]bool
	seen   []string
}

// among returns the sheets of one workbook that were asked for.
func (r *sheetRequest) among(names []string) []string {
	r.seen = append(r.seen, names...)
	var chosen []string
	for _, sheet := range r.sheets {
		i := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, sheet) })
		position, err := strconv.Atoi(sheet)
		if i < 0 && err == nil && position <= len(names) {
			i = position - 1
		}
		if i >= 0 {
			chosen, r.found[sheet] = append(chosen, names[i]), true
		}
	}
	return chosen
}

func (r *sheetRequest) check(files string) error {
	for _, sheet := range r.sheets {
		switch {
		case r.seen == nil:
			return mistakeAt(files, cell{}, "--sheet is for workbooks (.xlsx), and this is text")
		case !r.found[sheet]:
			return mistakeAt(files, cell{}, "%v", setting.Unknown("sheet", sheet, r.seen))
		}
	}
	return nil
}

// sheetRows gives the rows of a sheet, all of one length. A cell's column is its
// number in the sheet.
func sheetRows(book *workbook.Book, sheet string) ([]row, error) {
	var g grid
	width := 0
	err := book.Rows(sheet, func(line int, texts []string) error {
		r := make(row, len(texts))
		for j, text := range texts {
			r[j] = cell{text: trim(text), line: int32(line), column: int32(j + 1)}
		}
		r = r[:r.filled()]
		width = max(width, len(r))
		return g.add(r)
	})
	if err != nil {
		return nil, err
	}
	if width*len(g.rows) > MaxCells {
		return nil, fmt.Errorf("the sheet has more than the limit of %d cells", MaxCells)
	}
	for i, r := range g.rows {
		for j := len(r); j < width; j++ {
			g.rows[i] = append(g.rows[i], cell{line: r[0].line, column: int32(j + 1)})
		}
	}
	return g.rows, nil
}

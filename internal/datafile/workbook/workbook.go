// Package workbook gives the cells of an Excel workbook (.xlsx) as text. Numbers
// keep every digit, however the sheet shows them, and dates are written as in ISO 8601.
package workbook

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
)

// MaxUnpackedBytes bounds the size of a workbook's parts once they are unpacked.
const MaxUnpackedBytes = 512 << 20

// Is reports whether a file is a zip archive with the parts of a workbook.
func Is(raw []byte) bool {
	return bytes.HasPrefix(raw, []byte("PK\x03\x04")) && bytes.Contains(raw, []byte("xl/workbook.xml"))
}

// Book is an open workbook. It is held in memory, and needs no closing.
type Book struct {
	file *excelize.File
	// hasDates tells that some cell style shows numbers as dates.
	hasDates bool
	from1904 bool
}

// Open unpacks a workbook.
func Open(raw []byte) (book *Book, err error) {
	defer refuseDamage(&err)
	file, err := excelize.OpenReader(bytes.NewReader(raw), excelize.Options{
		UnzipSizeLimit: MaxUnpackedBytes, UnzipXMLSizeLimit: MaxUnpackedBytes, ShortDatePattern: datePattern,
	})
	if err != nil && strings.Contains(err.Error(), "unzip size exceeds") {
		return nil, fmt.Errorf("the workbook unpacks to more than the limit of %d MiB", MaxUnpackedBytes>>20)
	}
	if err != nil {
		return nil, damaged(err)
	}
	properties, err := file.GetWorkbookProps()
	if err != nil {
		return nil, damaged(err)
	}
	book = &Book{file: file, from1904: properties.Date1904 != nil && *properties.Date1904}
	book.markDateStyles()
	return book, nil
}

func damaged(cause any) error {
	return fmt.Errorf("the workbook is damaged or cut short (%v); save it again", cause)
}

// refuseDamage turns a panic of the library over a malformed part into an error.
func refuseDamage(err *error) {
	cause := recover()
	if cause != nil {
		*err = damaged(cause)
	}
}

// Sheets lists the names of the sheets, in the order of their tabs.
func (b *Book) Sheets() []string { return b.file.GetSheetList() }

// Hidden reports whether a sheet has no tab.
func (b *Book) Hidden(sheet string) bool {
	visible, err := b.file.GetSheetVisible(sheet)
	return err == nil && !visible
}

// datePattern is how a date cell shows once markDateStyles has run.
const datePattern = `"date"yyyy`

// markDateStyles gives all date styles one format and all other styles none. A
// date is stored as a count of days, and only its style tells it from a number.
// The library's streaming reader gives no styles, but does apply them.
func (b *Book) markDateStyles() {
	if b.file.Styles == nil || b.file.Styles.CellXfs == nil {
		return
	}
	const general, shortDate = 0, 14
	custom := map[int]string{}
	if b.file.Styles.NumFmts != nil {
		for _, format := range b.file.Styles.NumFmts.NumFmt {
			custom[format.NumFmtID] = format.FormatCode
		}
		b.file.Styles.NumFmts = nil
	}
	styles := b.file.Styles.CellXfs.Xf
	for i, style := range styles {
		format := general
		if style.NumFmtID != nil && isDateFormat(*style.NumFmtID, custom) {
			format, b.hasDates = shortDate, true
		}
		styles[i].NumFmtID = &format
	}
}

// literals are the parts of a number format that are not placeholders.
var literals = regexp.MustCompile(`"[^"]*"|\[[^]]*]|[\\_*].|(?i:general)`)

// isDateFormat knows the built-in formats by their numbers in ECMA-376.
func isDateFormat(id int, custom map[int]string) bool {
	code, isCustom := custom[id]
	if isCustom {
		return strings.ContainsAny(literals.ReplaceAllString(code, ""), "ymdhYMDH")
	}
	return 14 <= id && id <= 22 || 27 <= id && id <= 36 || 45 <= id && id <= 47 || 50 <= id && id <= 58
}

// Rows passes each row of a sheet to visit, with its number from 1, until visit
// fails. A row ends with its last cell that is not empty.
func (b *Book) Rows(sheet string, visit func(line int, cells []string) error) (err error) {
	defer refuseDamage(&err)
	stored, err := b.file.Rows(sheet)
	if err != nil {
		return damaged(err)
	}
	shown, err := b.file.Rows(sheet)
	if err != nil {
		return damaged(err)
	}
	for line := 1; stored.Next(); line++ {
		cells, err := stored.Columns(excelize.Options{RawCellValue: true})
		var styled []string
		if err == nil && b.hasDates && shown.Next() {
			styled, err = shown.Columns()
		}
		if err != nil {
			return damaged(err)
		}
		for j, text := range cells {
			cells[j] = b.spell(text, j < len(styled) && strings.HasPrefix(styled[j], "date"))
		}
		if err := visit(line, cells); err != nil {
			return err
		}
	}
	if err := errors.Join(stored.Error(), shown.Error()); err != nil {
		return damaged(err)
	}
	return nil
}

// spell writes a stored value as a text file would have it.
func (b *Book) spell(stored string, isDate bool) string {
	// Excel stores 1871.1 with 17 digits, as 1871.0999999999999.
	const longestTyped = 15
	if !isDate && len(stored) <= longestTyped {
		return stored
	}
	x, err := strconv.ParseFloat(stored, 64)
	if err != nil {
		return stored
	}
	date, err := excelize.ExcelDateToTime(x, b.from1904)
	if !isDate || err != nil {
		return strconv.FormatFloat(x, 'f', -1, 64)
	}
	date = date.Round(time.Second)
	if x < 1 {
		return date.Format(time.TimeOnly)
	}
	return strings.TrimSuffix(date.Format(time.DateTime), " 00:00:00")
}

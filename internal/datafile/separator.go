package datafile

import (
	"strings"

	"github.com/cointgrid/cointgrid/internal/datafile/number"
)

const (
	// blanks is the separator that stands for any run of spaces and tabs.
	blanks = ' '
	// noSeparator is that of a workbook's sheet.
	noSeparator = 0
)

// separators are in the order in which a tie is settled. Commas come late
// because they may be decimal marks, and blanks last because they may be padding.
var separators = []byte{'\t', ';', '|', ',', blanks}

// findSeparator returns the separator that gives a table with a header and puts
// the most digits into cells that are numbers or dates.
func findSeparator(text string) byte {
	text = opening(text)
	best, most := byte(','), 0
	for _, separator := range separators {
		if !strings.Contains(text, string(rune(separator))) {
			continue
		}
		rows, err := split(text, separator)
		if err != nil {
			continue
		}
		// The margin keeps a few digits in a comment from deciding.
		score := scoreTable(rows)
		if 4*score > 5*most {
			best, most = separator, score
		}
	}
	return best
}

// scoreTable counts the digits in the data, three times if a header fits them.
func scoreTable(rows []row) int {
	f := findFrame(rows)
	if len(f.kinds) < 2 {
		return 0
	}
	digits := 0
	for _, r := range rows[f.first:] {
		for _, c := range r {
			if holdsData(c) {
				digits += countDigits(c.text)
			}
		}
	}
	hasHeader := f.header >= 0 && rows[f.header].filled() >= max(2, len(f.kinds)-1)
	if hasHeader || findDatesAcross(rows) != nil {
		return 3 * digits
	}
	return digits
}

func countDigits(text string) int {
	n := 0
	for _, r := range text {
		if number.IsDigit(r) {
			n++
		}
	}
	return n
}

package calendar

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/cointgrid/cointgrid/internal/datafile/number"
)

// A reading is one way to take a label. near is the year of the row before,
// which gives a two-digit year its century.
type reading func(label string, near int) stamp

// Readings are the ways in which to try a column, in the order that settles a tie.
type Readings []reading

// Dates are the readings that no ordinary series keeps up for long.
var Dates = Readings{
	readFiscalYear,
	spelling{order: "dmy", perYear: 4}.read,
	spelling{order: "mdy", perYear: 12}.read,
	spelling{order: "ymd", perYear: 2}.read,
	spelling{order: "dmy", perYear: weeks}.read,
	readDecimalYear,
	readHundredths,
}

// DatesOrCounts add the readings that would take ordinary series for dates. They
// are for a column whose name says that it holds dates or an index.
var DatesOrCounts = slices.Concat(Dates, Readings{readShortFiscalYear, readMidMonth, readUnix, readIndex, readSerial})

// IsDate reports whether a text is a date and could not be a number.
func IsDate(text string) bool {
	if !strings.ContainsFunc(text, number.IsDigit) || number.Is(text) {
		return false
	}
	return slices.ContainsFunc(Dates, func(r reading) bool { return r(text, 2000).unit != unread })
}

var fiscalYear = regexp.MustCompile(`^(?i:fy ?)?(\d\d|\d{4}) ?[-/_\x{2013}] ?(\d\d|\d{4})$`)

// readFiscalYear reads 1981-82 and 1981/1982, as the year in which they start.
func readFiscalYear(label string, near int) stamp {
	if len(label) < len("1981-82") {
		return stamp{}
	}
	return readShortFiscalYear(label, near)
}

// readShortFiscalYear reads 81/82 too.
func readShortFiscalYear(label string, near int) stamp {
	years := fiscalYear.FindStringSubmatch(label)
	if years == nil {
		return stamp{}
	}
	first := fullYear(years[1], near)
	if fullYear(years[2], first) != first+1 {
		return stamp{}
	}
	return periodStamp(first, 1, 1)
}

// readDecimalYear reads 1974.25, as R prints the second quarter.
func readDecimalYear(label string, _ int) stamp { return decimalYear(label, 0) }

// readMidMonth reads 1974.04, the middle of January as a fraction of the year.
func readMidMonth(label string, _ int) stamp { return decimalYear(label, 0.5) }

// decimalYear reads a year with a fraction that lies some part of a month after
// a month's start, up to rounding at two decimals.
func decimalYear(label string, part float64) stamp {
	x, ok := number.Any(label)
	month := float64(12*x) - part
	if !ok || x < 1000 || x >= 3000 || math.Abs(month-math.Round(month)) > 0.07 {
		return stamp{}
	}
	return stamp{unit: months, n: int64(math.Round(month))}
}

// readHundredths reads year.month after a spreadsheet has cut 1974.10 to 1974.1.
func readHundredths(label string, _ int) stamp {
	n, ok := number.Parse(strings.Replace(label, ",", ".", 1), number.Point)
	if !ok || n.Decimals > 2 || math.Abs(n.Value) > 3000 {
		return stamp{}
	}
	hundredths := int(math.Round(100 * n.Value))
	return periodStamp(hundredths/100, hundredths%100, 12)
}

// readSerial reads a spreadsheet's count of days from the end of 1899.
func readSerial(label string, _ int) stamp {
	const epoch = 25569 // 1 January 1970
	x, ok := number.Any(label)
	if !ok || x < 3000 || x >= 100_000 {
		return stamp{}
	}
	return stamp{unit: seconds, n: int64(math.Round((x - epoch) * day))}
}

// readUnix reads seconds or milliseconds since 1970, from 1973 on.
func readUnix(label string, _ int) stamp {
	x, ok := number.Any(label)
	if x >= 1e11 {
		x /= 1000
	}
	if !ok || x < 1e8 || x >= 1e10 {
		return stamp{}
	}
	return stamp{unit: seconds, n: int64(x)}
}

func readIndex(label string, _ int) stamp {
	x, ok := number.Any(label)
	if !ok || math.Abs(x) > 1e12 {
		return stamp{}
	}
	return stamp{unit: ticks, n: int64(math.Round(1e6 * x))}
}

// Index is the one reading of labels as plain counts.
var Index = Readings{readIndex}

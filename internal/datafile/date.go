package datafile

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
)

// unit is what a stamp counts.
type unit int

const (
	unread  unit = iota
	months       // since the year 0
	seconds      // since 1970
	ticks        // millionths of a plain index
)

const day = 24 * 60 * 60

// stamp is a row's place in time.
type stamp struct {
	unit unit
	n    int64
}

// A reading is one way to take a column's labels. One label seldom tells which
// is meant (01/04/1974, 1974:2), so each is tried on the column. near is the
// year of the row before, which gives a two-digit year its century.
type reading func(label string, near int) stamp

// calendarReadings are in the order in which a tie is settled.
var calendarReadings = []reading{
	spelling{"dmy", 4}.read, spelling{"mdy", 12}.read, spelling{"ymd", 2}.read, spelling{"dmy", weeks}.read,
	readDecimalYear, readHundredths,
}

// labelReadings add those that would take ordinary series for dates, so they
// are tried only under a telling name.
var labelReadings = slices.Concat(calendarReadings, []reading{readUnix, readIndex, readSerial})

// weeks stands for ISO weeks where a count of periods in the year is expected.
const weeks = 53

// periodStamp places period 1, 2, ... of a year that has perYear of them.
func periodStamp(year, period, perYear int) stamp {
	if year < 1000 || year > 2999 || period < 1 || period > perYear {
		return stamp{}
	}
	if perYear == weeks {
		fourth := time.Date(year, time.January, 4, 0, 0, 0, 0, time.UTC)
		return stamp{seconds, fourth.AddDate(0, 0, 7*(period-1)-(int(fourth.Weekday())+6)%7).Unix()}
	}
	return stamp{months, int64(12*year + (period-1)*12/perYear)}
}

func dayStamp(year, month, d, clock int) stamp {
	t := time.Date(year, time.Month(month), d, 0, 0, 0, 0, time.UTC)
	if periodStamp(year, month, 12).unit == unread || d > 31 || t.Day() != d {
		return stamp{}
	}
	return stamp{seconds, t.Unix() + int64(clock)}
}

// month counts the months from the year 0 to a date.
func (s stamp) month() int64 {
	if s.unit != seconds {
		return s.n
	}
	t := time.Unix(s.n, 0).UTC()
	return int64(12*t.Year() + int(t.Month()) - 1)
}

// readDecimalYear reads 1974.25, as R prints the second quarter.
func readDecimalYear(label string, _ int) stamp {
	x, ok := anyNumber(label)
	if !ok || x < 1000 || x >= 3000 || math.Abs(float64(12*x)-math.Round(12*x)) > 0.07 {
		return stamp{}
	}
	return stamp{months, int64(math.Round(12 * x))}
}

// readHundredths reads year.month after a spreadsheet has cut 1974.10 to 1974.1.
func readHundredths(label string, _ int) stamp {
	n, ok := parseNumber(strings.Replace(label, ",", ".", 1), point)
	if !ok || n.decimals > 2 || math.Abs(n.value) > 3000 {
		return stamp{}
	}
	hundredths := int(math.Round(100 * n.value))
	return periodStamp(hundredths/100, hundredths%100, 12)
}

// readSerial reads a spreadsheet's count of days from the end of 1899.
func readSerial(label string, _ int) stamp {
	const epoch = 25569 // 1 January 1970
	x, ok := anyNumber(label)
	if !ok || x < 3000 || x >= 100_000 {
		return stamp{}
	}
	return stamp{seconds, int64(math.Round((x - epoch) * day))}
}

// readUnix reads seconds or milliseconds since 1970, from 1973 on.
func readUnix(label string, _ int) stamp {
	x, ok := anyNumber(label)
	if x >= 1e11 {
		x /= 1000
	}
	if !ok || x < 1e8 || x >= 1e10 {
		return stamp{}
	}
	return stamp{seconds, int64(x)}
}

func readIndex(label string, _ int) stamp {
	x, ok := anyNumber(label)
	if !ok || math.Abs(x) > 1e12 {
		return stamp{}
	}
	return stamp{ticks, int64(math.Round(1e6 * x))}
}

// spelling reads dates made of numbers and words.
type spelling struct {
	order   string // of day, month and year, where the year does not lead with four digits
	perYear int    // the periods in a year, where no word tells
}

func (s spelling) read(label string, near int) stamp {
	p, ok := dateParts(label)
	if !ok {
		return stamp{}
	}
	f := p.numbers
	if len(f) == 1 && p.period == 0 && p.perYear == 0 {
		switch digits := f[0]; len(digits) {
		case 4:
			return periodStamp(atoi(digits), 1, 1)
		case 5, 6:
			f = []string{digits[:4], digits[4:]}
		case 8:
			f = []string{digits[:4], digits[4:6], digits[6:]}
		}
	}
	switch {
	case len(f) == 1 && p.period > 0: // Jan 1974, 1974-IV
		return periodStamp(fullYear(f[0], near), p.period, p.perYear)
	case len(f) == 2 && p.period > 0 && p.perYear == 12: // 31 Jan 1974
		if len(f[0]) == 4 {
			f[0], f[1] = f[1], f[0]
		}
		return dayStamp(fullYear(f[1], near), p.period, atoi(f[0]), p.clock)
	case len(f) == 2 && p.period == 0: // 1974Q1, Q1 74, 1974:1
		if len(f[1]) == 4 || len(f[0]) == 1 || len(f[0]) == 2 && p.wordFirst {
			f[0], f[1] = f[1], f[0]
		}
		if p.perYear == 0 {
			if len(f[0]) != 4 && !strings.Contains(label, ":") {
				return stamp{}
			}
			p.perYear = s.perYear
		}
		return periodStamp(fullYear(f[0], near), atoi(f[1]), p.perYear)
	case len(f) == 3 && p.perYear == 0:
		if len(f[0]) == 4 {
			s.order = "ymd"
		}
		field := func(name byte) string { return f[strings.IndexByte(s.order, name)] }
		return dayStamp(fullYear(field('y'), near), atoi(field('m')), atoi(field('d')), p.clock)
	}
	return stamp{}
}

func atoi(digits string) int {
	n, _ := strconv.Atoi(digits) // at most eight digits, or none for 0
	return n
}

func fullYear(digits string, near int) int {
	if len(digits) != 2 {
		return atoi(digits)
	}
	earliest := near - 50
	return earliest + ((atoi(digits)-earliest)%100+100)%100
}

// parts are what a date is spelled with.
type parts struct {
	numbers         []string
	period, perYear int // as far as words tell
	wordFirst       bool
	clock           int // seconds since midnight
}

var clockPattern = regexp.MustCompile(`[t ](\d\d?):(\d\d)(?::(\d\d)(?:\.\d+)?)? ?([ap]m)? ?(?:z|utc|gmt|[+-]\d\d:?\d\d)?$`)

func dateParts(label string) (p parts, ok bool) {
	if len(label) > 48 || strings.HasPrefix(label, "-") {
		return p, false
	}
	label = strings.ToLower(label)
	if strings.Contains(label, ":") {
		if m := clockPattern.FindStringSubmatch(label); m != nil {
			hour := atoi(m[1])
			if m[4] != "" {
				hour %= 12
			}
			if m[4] == "pm" {
				hour += 12
			}
			label, p.clock = strings.TrimSuffix(label, m[0]), 3600*hour+60*atoi(m[2])+atoi(m[3])
		}
	}
	for {
		if label = strings.TrimLeft(label, " -/.:,_'()\u00a0\u2013"); label == "" {
			return p, true
		}
		if digits := leading(label, isDigit); digits != "" && len(digits) <= 8 {
			p.numbers, label = append(p.numbers, digits), label[len(digits):]
			continue
		}
		word := leading(label, unicode.IsLetter)
		meaning, known := dateWords[word]
		if !known {
			return p, false
		}
		if meaning.perYear > 0 {
			p.period, p.perYear, p.wordFirst = meaning.period, meaning.perYear, len(p.numbers) == 0
		}
		label = label[len(word):]
	}
}

func leading(text string, in func(rune) bool) string {
	return text[:len(text)-len(strings.TrimLeftFunc(text, in))]
}

type dateWord struct{ period, perYear int }

// dateWords has the months in English, German, French, Spanish, Italian and
// Dutch, the names of periods, and words that add nothing.
var dateWords = func() map[string]dateWord {
	words := map[string]dateWord{}
	define := func(list string, meaning dateWord) {
		for _, w := range strings.Fields(list) {
			words[w] = meaning
		}
	}
	for i, list := range []string{
		"jan january januar janv janvier ene enero gen gennaio januari",
		"feb february februar févr février febrero febbraio februari",
		"mar march mär mrz märz mars marzo mrt maart",
		"apr april avr avril abr abril aprile",
		"may mai mayo mag maggio mei",
		"jun june juni juin junio giu giugno",
		"jul july juli juil juillet julio lug luglio",
		"aug august août ago agosto augustus",
		"sep sept september septembre septiembre set settembre",
		"oct october okt oktober octobre octubre ott ottobre",
		"nov november novembre noviembre",
		"dec december dez dezember déc décembre dic diciembre dicembre",
	} {
		define(list, dateWord{i + 1, 12})
	}
	for i, numeral := range []string{"i", "ii", "iii", "iv"} {
		define(numeral+" q"+numeral, dateWord{i + 1, 4})
	}
	define("h s", dateWord{perYear: 2})
	define("q qtr quarter quartal t k", dateWord{perYear: 4})
	define("m", dateWord{perYear: 12})
	define("w wk week", dateWord{perYear: weeks})
	define("st nd rd th of de fy 年 月 日 mon tue wed thu fri sat sun monday tuesday wednesday thursday friday saturday sunday", dateWord{})
	return words
}()

// isDate reports whether text is a date and could not be a number.
func isDate(text string) bool {
	return !isNumber(text) && slices.ContainsFunc(calendarReadings, func(r reading) bool { return r(text, 2000).unit != unread })
}

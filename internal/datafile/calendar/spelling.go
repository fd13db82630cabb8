package calendar

import (
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"github.com/cointgrid/cointgrid/internal/datafile/number"
)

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
		digits := f[0]
		switch len(digits) {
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

var clockPattern = regexp.MustCompile(
	`[t ](\d\d?):(\d\d)(?::(\d\d)(?:\.\d+)?)? ?([ap]m)? ?(?:z|utc|gmt|[+-]\d\d:?\d\d)?$`)

// IsClock reports whether a text is a time of day, or ends with one.
func IsClock(text string) bool { return clockPattern.MatchString(" " + strings.ToLower(text)) }

// cutClock takes the time of day, in seconds, from the end of a label in lower case.
func cutClock(label string) (date string, clock int) {
	if !strings.Contains(label, ":") {
		return label, 0
	}
	m := clockPattern.FindStringSubmatch(label)
	if m == nil {
		return label, 0
	}
	hour, minute, second, half := atoi(m[1]), atoi(m[2]), atoi(m[3]), m[4]
	if half != "" {
		hour %= 12
	}
	if half == "pm" {
		hour += 12
	}
	return strings.TrimSuffix(label, m[0]), 3600*hour + 60*minute + second
}

func dateParts(label string) (p parts, ok bool) {
	if len(label) > 48 || strings.HasPrefix(label, "-") {
		return p, false
	}
	label, _, _ = strings.Cut(strings.ToLower(label), " [yr") // the World Bank's 1974 [YR1974]
	label, p.clock = cutClock(label)
	for {
		label = strings.TrimLeft(label, " -/.:,_'()\u00a0\u2013")
		if label == "" {
			return p, true
		}
		digits := leading(label, number.IsDigit)
		if digits != "" && len(digits) <= 8 {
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
		define(list, dateWord{period: i + 1, perYear: 12})
	}
	for i, numeral := range []string{"i", "ii", "iii", "iv"} {
		define(numeral+" q"+numeral, dateWord{period: i + 1, perYear: 4})
	}
	define("h s", dateWord{perYear: 2})
	define("q qtr quarter quartal t k", dateWord{perYear: 4})
	define("m", dateWord{perYear: 12})
	define("w wk week", dateWord{perYear: weeks})
	define("st nd rd th of de fy 年 月 日", dateWord{})
	define("mon tue wed thu fri sat sun monday tuesday wednesday thursday friday saturday sunday", dateWord{})
	return words
}()

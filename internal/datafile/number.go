package datafile

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// mark is a decimal mark, or 0 where nothing tells which it is.
type mark byte

const (
	point mark = '.'
	comma mark = ','
)

func (m mark) String() string {
	if m == comma {
		return "decimal comma"
	}
	return "decimal point"
}

func (m mark) other() mark { return point + comma - m }

// number is a printed number.
type number struct {
	value float64
	// decimals is the place of the last printed digit: 2 for 0.50, 4 for 1.5e-3.
	decimals int
}

var typography = strings.NewReplacer("\u2212", "-", "\u2013", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "\u2019", "'")

// parseNumber reads a finite decimal number. Digits before the mark may be
// grouped in threes by the other mark, a space or an apostrophe.
func parseNumber(text string, m mark) (number, bool) {
	if strings.ContainsFunc(text, func(r rune) bool { return r > '~' }) {
		text = typography.Replace(text)
	}
	sign, exponent, power := "", "", 0
	if text != "" && (text[0] == '-' || text[0] == '+') {
		sign, text = text[:1], text[1:]
	}
	if i := strings.IndexAny(text, "eEdD"); i >= 0 { // Fortran writes 1.5D+00
		p, err := strconv.ParseInt(text[i+1:], 10, 10)
		if err != nil {
			return number{}, false
		}
		text, exponent, power = text[:i], "e"+text[i+1:], int(p)
	}
	whole, fraction, marked := strings.Cut(text, string(rune(m)))
	if !allDigits(whole) && exponent == "" {
		whole = ungroup(whole, m)
	}
	if !allDigits(whole) || !allDigits(fraction) || fraction == "" && (whole == "" || marked && m == comma) {
		return number{}, false
	}
	value, err := strconv.ParseFloat(sign+whole+"."+fraction+exponent, 64)
	return number{value, max(len(fraction)-power, 0)}, err == nil
}

// ungroup removes thousands separators, if they all stand where they should.
func ungroup(whole string, m mark) string {
	i := strings.IndexAny(whole, " '"+string(rune(m.other())))
	if i < 1 || i > 3 || whole[0] == '0' || (len(whole)-i)%4 != 0 {
		return whole
	}
	for j := i; j < len(whole); j += 4 {
		if whole[j] != whole[i] || !allDigits(whole[j+1:j+4]) {
			return whole
		}
	}
	return strings.ReplaceAll(whole, whole[i:i+1], "")
}

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

func allDigits(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return !isDigit(r) })
}

// anyNumber reads a number with either mark, for where its size does not matter.
func anyNumber(text string) (float64, bool) {
	n, ok := parseNumber(text, point)
	if !ok {
		n, ok = parseNumber(text, comma)
	}
	return n.value, ok
}

func isNumber(text string) bool {
	_, ok := anyNumber(text)
	return ok
}

// isAmbiguous reports whether the mark decides the value, as it does for 1,234.
func isAmbiguous(text string) bool {
	b, ok := parseNumber(text, comma)
	if !ok {
		return false
	}
	a, ok := parseNumber(text, point)
	return ok && a.value != b.value
}

var missingSpellings = []string{"", "na", "n/a", "n.a.", "#n/a", "#na", "#nv", "<na>", "nan", "nd", "null", "none", "missing",
	".", "..", "...", ":", "-", "--", "\u2013", "\u2014", "?"}

func isMissing(text string) bool {
	return len(text) <= len("missing") && slices.Contains(missingSpellings, strings.ToLower(text))
}

// votes counts the numbers that can be read with one mark only.
type votes struct{ point, comma int }

func (v *votes) add(text string) {
	_, p := parseNumber(text, point)
	_, c := parseNumber(text, comma)
	if p && !c {
		v.point++
	} else if c && !p {
		v.comma++
	}
}

func (v votes) majority() mark {
	switch {
	case v.comma > v.point:
		return comma
	case v.point > 0:
		return point
	}
	return 0
}

// readNumber reads a cell with the mark that its neighbours show. If they show
// none, 1,234 is read only where custom leaves little doubt: a comma is decimal
// between semicolons, and a point between other separators.
func readNumber(text string, m mark, separator byte) (number, error) {
	if m == 0 {
		m = point
		if separator == ';' {
			m = comma
		}
		if isAmbiguous(text) && !strings.Contains(text, string(rune(m))) {
			return number{}, fmt.Errorf("%s may have decimals or a thousands separator, and no other number tells; "+
				"save the file without thousands separators and with another count of decimals", quote(text))
		}
	}
	if n, ok := parseNumber(text, m); ok {
		return n, nil
	}
	switch {
	case text == "":
		return number{}, errors.New("the number is missing")
	case isNumber(text):
		return number{}, fmt.Errorf("%s does not go with the %v of the other numbers", quote(text), m)
	case isDecorated(text):
		return number{}, fmt.Errorf("%s is not a plain number; write it as in -1234.5, with no unit or brackets", quote(text))
	}
	return number{}, fmt.Errorf("%s is not a number", quote(text))
}

// isDecorated reports whether text is a number, perhaps with a unit or an
// accountant's sign.
func isDecorated(text string) bool { return isNumber(strings.Trim(text, "%$€£¥()*-' \u00a0")) }

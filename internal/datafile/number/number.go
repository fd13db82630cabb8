// Package number reads numbers as people print them: with a decimal point or a
// decimal comma, with thousands separators, or as a sign for a missing value.
package number

import (
	"slices"
	"strconv"
	"strings"
)

// Mark is a decimal mark, or 0 where nothing tells which it is.
type Mark byte

// The decimal marks.
const (
	Point Mark = '.'
	Comma Mark = ','
)

func (m Mark) String() string {
	if m == Comma {
		return "decimal comma"
	}
	return "decimal point"
}

// Other returns the mark that groups thousands where m is the decimal mark.
func (m Mark) Other() Mark { return Point + Comma - m }

// In reports whether a text has the mark.
func (m Mark) In(text string) bool { return strings.IndexByte(text, byte(m)) >= 0 }

// Printed is a number with the precision to which it was printed.
type Printed struct {
	Value float64
	// Decimals is the place of the last printed digit: 2 for 0.50, 4 for 1.5e-3.
	Decimals int
}

var typography = strings.NewReplacer(
	"\u2212", "-", "\u2013", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "\u2019", "'")

// Parse reads a finite decimal number. Digits before the mark may be grouped in
// threes by the other mark, a space or an apostrophe.
func Parse(text string, m Mark) (Printed, bool) {
	if strings.ContainsFunc(text, func(r rune) bool { return r > '~' }) {
		text = typography.Replace(text)
	}
	sign, exponent, power := "", "", 0
	if text != "" && (text[0] == '-' || text[0] == '+') {
		sign, text = text[:1], text[1:]
	}
	e := strings.IndexAny(text, "eEdD") // Fortran writes 1.5D+00
	if e >= 0 {
		p, err := strconv.ParseInt(text[e+1:], 10, 10)
		if err != nil {
			return Printed{}, false
		}
		text, exponent, power = text[:e], "e"+text[e+1:], int(p)
	}
	whole, fraction, marked := strings.Cut(text, string(rune(m)))
	if !AllDigits(whole) && exponent == "" {
		whole = ungroup(whole, m)
	}
	if !AllDigits(whole) || !AllDigits(fraction) || fraction == "" && (whole == "" || marked && m == Comma) {
		return Printed{}, false
	}
	value, err := strconv.ParseFloat(sign+whole+"."+fraction+exponent, 64)
	return Printed{Value: value, Decimals: max(len(fraction)-power, 0)}, err == nil
}

// ungroup removes thousands separators, if they all stand where they should.
func ungroup(whole string, m Mark) string {
	i := strings.IndexAny(whole, " '"+string(rune(m.Other())))
	if i < 1 || i > 3 || whole[0] == '0' || (len(whole)-i)%4 != 0 {
		return whole
	}
	for j := i; j < len(whole); j += 4 {
		if whole[j] != whole[i] || !AllDigits(whole[j+1:j+4]) {
			return whole
		}
	}
	return strings.ReplaceAll(whole, whole[i:i+1], "")
}

// IsDigit reports whether r is one of 0 to 9.
func IsDigit(r rune) bool { return '0' <= r && r <= '9' }

// AllDigits reports whether a text has nothing but digits. The empty text does.
func AllDigits(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return !IsDigit(r) })
}

// Any reads a number with either mark, for where its size does not matter.
func Any(text string) (float64, bool) {
	n, ok := Parse(text, Point)
	if !ok {
		n, ok = Parse(text, Comma)
	}
	return n.Value, ok
}

// Is reports whether a text is a number with either mark.
func Is(text string) bool {
	_, ok := Any(text)
	return ok
}

// IsDecorated reports whether a text is a number, perhaps with a unit or an
// accountant's sign.
func IsDecorated(text string) bool { return Is(strings.Trim(text, "%$€£¥()*-' \u00a0")) }

// IsAmbiguous reports whether the mark decides the value, as it does for 1,234.
func IsAmbiguous(text string) bool {
	withComma, ok := Parse(text, Comma)
	if !ok {
		return false
	}
	withPoint, ok := Parse(text, Point)
	return ok && withPoint.Value != withComma.Value
}

var missingSpellings = []string{
	"", "na", "n/a", "n.a.", "#n/a", "#na", "#nv", "<na>", "nan", "nd", "null", "none", "missing",
	".", "..", "...", "\u2026", ":", "-", "--", "\u2013", "\u2014", "?",
}

// IsMissing reports whether a text stands for a missing value.
func IsMissing(text string) bool {
	return len(text) <= len("missing") && slices.Contains(missingSpellings, strings.ToLower(text))
}

// Votes counts the numbers that can be read with one mark only.
type Votes struct{ point, comma int }

// Add counts a text, if it tells the mark.
func (v *Votes) Add(text string) {
	_, withPoint := Parse(text, Point)
	_, withComma := Parse(text, Comma)
	switch {
	case withPoint && !withComma:
		v.point++
	case withComma && !withPoint:
		v.comma++
	}
}

// Count returns how many texts have told the mark.
func (v Votes) Count() int { return v.point + v.comma }

// Majority returns the mark of most votes, or 0 if there are none.
func (v Votes) Majority() Mark {
	switch {
	case v.comma > v.point:
		return Comma
	case v.point > 0:
		return Point
	}
	return 0
}

package report

import (
	"math"
	"strconv"
	"strings"

	"github.com/cointgrid/cointgrid/internal/aggregate"
)

// decimalsFor puts the last digit where the standard error is between 3 and 30
// of its units. A share goes by the largest error that its replications allow,
// so that the shares of a table agree in their digits.
func decimalsFor(f aggregate.Figure) int {
	switch {
	case math.IsNaN(f.Value):
		return 0
	case f.Share && f.Replications <= 100:
		return 0
	case f.Share:
		return max(1, placesOf(50/math.Sqrt(float64(f.Replications))))
	case f.SE > math.Abs(f.Value)*1e-9:
		return placesOf(f.SE)
	case f.Value == 0:
		return 0
	}
	// The value is a constant, or has no standard error yet.
	const significant = 4
	return significant - 1 - magnitude(f.Value)
}

func placesOf(se float64) int { return -magnitude(se / 3) }

func magnitude(x float64) int { return int(math.Floor(math.Log10(min(math.Abs(x), math.MaxFloat64)))) }

// number writes x with that many decimals, and with an exponent where it would
// otherwise be long. It never writes a negative zero.
func number(x float64, decimals int) string {
	const longest = 8
	switch {
	case math.IsNaN(x):
		return noValue
	case x == 0 && decimals > longest:
		return "0"
	case math.Abs(x) >= 1e8 || decimals > longest && math.Abs(x) < 1e-4:
		return strconv.FormatFloat(x, 'e', min(max(0, decimals+magnitude(x)), longest), 64)
	}
	text := strconv.FormatFloat(x, 'f', max(0, decimals), 64)
	if strings.Trim(text, "-0.") == "" {
		return strings.TrimPrefix(text, "-")
	}
	return text
}

// exact writes the shortest text that reads back as x, and nothing for NaN.
func exact(x float64) string { return string(appendExact(nil, x)) }

func appendExact(text []byte, x float64) []byte {
	size := math.Abs(x)
	switch {
	case math.IsNaN(x):
		return text
	case size >= 1e-4 && size < 1e15:
		return strconv.AppendFloat(text, x, 'f', -1, 64)
	}
	return strconv.AppendFloat(text, x, 'g', -1, 64)
}

// count writes 10000 as 10,000.
func count[N int | int64](n N) string {
	text := strconv.FormatInt(int64(n), 10)
	for i := len(text) - 3; i > 0; i -= 3 {
		text = text[:i] + "," + text[i:]
	}
	return text
}

// counted writes a count with its noun: 1 cell, 2 cells.
func counted[N int | int64](n N, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return count(n) + " " + noun + "s"
}

package pins

import (
	"maps"
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// values holds pinned or observed values by their names.
type values map[string]string

func (v values) names() []string { return slices.Sorted(maps.Keys(v)) }

// readValues reads lines of a name, a tab and a value. The heading is the file's comment, if it starts with one.
func readValues(t *testing.T, path string) (heading string, read values) {
	t.Helper()
	read = values{}
	for line := range strings.Lines(readFile(t, path)) {
		line = strings.TrimRight(line, "\r\n")
		comment, isComment := strings.CutPrefix(line, "# ")
		if isComment {
			heading = comment
			continue
		}
		name, value, found := strings.Cut(line, "\t")
		if !found {
			t.Fatalf("%s: no tab in %q", path, line)
		}
		read[name] = value
	}
	return heading, read
}

func (v values) write(t *testing.T, path, heading string) {
	t.Helper()
	var text strings.Builder
	if heading != "" {
		text.WriteString("# " + heading + "\n")
	}
	for _, name := range v.names() {
		text.WriteString(name + "\t" + v[name] + "\n")
	}
	if err := os.WriteFile(path, []byte(text.String()), 0o644); err != nil {
		t.Fatal(err)
	}
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// lineBreak separates the lines of a text within one value.
const lineBreak = " ¶ "

// textValue reduces a text to the words of its lines, without the rules of its tables.
func textValue(text string) string {
	var lines []string
	for line := range strings.Lines(text) {
		if strings.Trim(line, "-= \r\n") != "" {
			lines = append(lines, strings.Join(strings.Fields(line), " "))
		}
	}
	return strings.Join(lines, lineBreak)
}

// comparison says how close an observed value must be to its pin.
type comparison struct {
	exact bool
	// rounded is set for printed numbers, whose last digit may fall the other way unless the comparison is exact.
	rounded bool
}

// difference describes how the observed value departs from the pin, or is empty if the pin holds.
func (c comparison) difference(name, pinned string, observed values) string {
	got, found := observed[name]
	switch {
	case !found:
		return "is no longer computed"
	case strings.HasSuffix(name, "/text") || strings.HasSuffix(name, "/notices"):
		c.rounded = true
		return c.missingLine(pinned, got)
	case !c.same(pinned, got):
		return "was\n\t" + pinned + "\nand is\n\t" + got
	}
	return ""
}

// missingLine looks for the pinned lines in their order. The text may have gained lines, and a line words.
func (c comparison) missingLine(pinned, got string) string {
	if pinned == "" {
		return ""
	}
	rest := strings.Split(got, lineBreak)
	for line := range strings.SplitSeq(pinned, lineBreak) {
		at := slices.IndexFunc(rest, func(other string) bool { return c.hasWords(other, line) })
		if at < 0 {
			return "has lost the line\n\t" + line + "\nand goes on\n\t" + strings.Join(rest[:min(3, len(rest))], "\n\t")
		}
		rest = rest[at+1:]
	}
	return ""
}

func (c comparison) hasWords(line, words string) bool {
	wanted := strings.Fields(words)
	for word := range strings.FieldsSeq(line) {
		if len(wanted) > 0 && c.same(wanted[0], word) {
			wanted = wanted[1:]
		}
	}
	return len(wanted) == 0
}

var number = regexp.MustCompile(`-?\d+(\.\d+)?(e[-+]?\d+)?`)

// tolerance is relative for numbers above 1 and absolute below. The switching algorithm, which stops when the
// likelihood ratio gains less than 1e-8, leaves its estimates about this uncertain.
const tolerance = 1e-5

// same compares two texts. Unless the comparison is exact, the numbers in them may differ by the tolerance.
func (c comparison) same(pinned, got string) bool {
	if c.exact || pinned == got {
		return pinned == got
	}
	if number.ReplaceAllString(pinned, "0") != number.ReplaceAllString(got, "0") {
		return false
	}
	return slices.EqualFunc(number.FindAllString(pinned, -1), number.FindAllString(got, -1), func(a, b string) bool {
		x, _ := strconv.ParseFloat(a, 64) // The pattern admits only numbers.
		y, _ := strconv.ParseFloat(b, 64)
		allowed := tolerance * max(1, math.Abs(x))
		_, decimals, hasPoint := strings.Cut(a, ".")
		if c.rounded && hasPoint {
			allowed += math.Pow10(-len(decimals))
		}
		return math.Abs(x-y) <= allowed
	})
}

func TestComparisonAllowsAdditionsOnly(t *testing.T) {
	const table = "r statistic ¶ 0 20.79 ¶ 1 3.83"
	const longer = "r statistic p ¶ 0 20.79 0.01 ¶ new ¶ 1 3.83 0.05"
	for _, c := range []struct {
		name, pinned, got string
		exact, holds      bool
	}{
		{name: "a/value", pinned: "0.1 2", got: "0.1 2", exact: true, holds: true},
		{name: "a/value", pinned: "0.1 2", got: "0.10000000000000002 2", exact: true},
		{name: "a/value", pinned: "0.1 2", got: "0.10000000000000002 2", holds: true},
		{name: "a/value", pinned: "0.1 2", got: "0.1001 2"},
		{name: "a/value", pinned: "0.1 2", got: "0.1 none"},
		{name: "a/value", pinned: "0.1 2", got: "0.1"},
		{name: "a/text", pinned: table, got: longer, exact: true, holds: true},
		{name: "a/text", pinned: table, got: "r statistic ¶ 0 20.79 ¶ 1 3.84", exact: true},
		{name: "a/text", pinned: table, got: "r statistic ¶ 0 20.79 ¶ 1 3.84", holds: true},
		{name: "a/text", pinned: table, got: "r statistic ¶ 0 20.79 ¶ 1 3.85"},
		{name: "a/text", pinned: table, got: "r statistic ¶ 1 3.83 ¶ 0 20.79", exact: true},
	} {
		difference := comparison{exact: c.exact}.difference(c.name, c.pinned, values{c.name: c.got})
		if (difference == "") != c.holds {
			t.Errorf("%+v: the difference is %q", c, difference)
		}
	}
	if (comparison{}).difference("a/value", "1", values{"b/value": "1"}) == "" {
		t.Error("a dropped value goes unnoticed")
	}
}

package derived

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/cointgrid/cointgrid/internal/formula"
)

// Split cuts a list at its commas, except those in quotes, in brackets, after a
// backslash, or in a name that isName knows.
func Split(list string, isName func(string) bool) []string {
	var items []string
	for list = strings.TrimSpace(list); list != ""; {
		n := namedItem(list, isName)
		if n == 0 {
			n = indexOutside(list, ',')
		}
		items = append(items, unescape(list[:n]))
		list = strings.TrimSpace(list[min(n+1, len(list)):])
	}
	return items
}

func unescape(item string) string { return strings.ReplaceAll(strings.TrimSpace(item), `\,`, ",") }

// namedItem returns the length of the shortest first item that is a name, or 0.
func namedItem(list string, isName func(string) bool) int {
	for n := 1; n <= min(len(list), maxLength); n++ {
		ends := n == len(list) || list[n] == ',' && list[n-1] != '\\'
		if ends && isName(unescape(list[:n])) {
			return n
		}
	}
	return 0
}

// indexOutside returns the place of the first b that is not quoted, escaped or in
// brackets, or the length of the text.
func indexOutside(text string, b byte) int {
	depth := 0
	for i := 0; i < len(text); i++ {
		_, quoted := cutQuoted(text[i:])
		switch {
		case text[i] == b && depth <= 0:
			return i
		case quoted > 0 && !endsInWord(text[:i]): // not an apostrophe
			i += quoted - 1
		case text[i] == '\\':
			i++
		case text[i] == '(' || text[i] == '[':
			depth++
		case text[i] == ')' || text[i] == ']':
			depth--
		}
	}
	return len(text)
}

// cutQuoted returns what stands between the quotes that open a text, and its
// length with them. The length is 0 if there are none.
func cutQuoted(text string) (inside string, n int) {
	if text == "" || !strings.ContainsRune("\"'`", rune(text[0])) {
		return "", 0
	}
	inside, _, closed := strings.Cut(text[1:], text[:1])
	if !closed {
		return "", 0
	}
	return inside, len(inside) + 2
}

// Unquote removes the quotes round a text, if it has them.
func Unquote(text string) string {
	text = strings.TrimSpace(text)
	inside, n := cutQuoted(text)
	if n == len(text) {
		return inside
	}
	return text
}

func isCall(afterName string) bool { return strings.HasPrefix(strings.TrimSpace(afterName), "(") }

// cutCall returns what stands in the brackets that follow the first start bytes of
// a text, and the length up to their end. The length is 0 if there are none.
func cutCall(text string, start int) (arguments string, n int) {
	if !isCall(text[start:]) {
		return "", 0
	}
	start += strings.IndexByte(text[start:], '(') + 1
	end := start + indexOutside(text[start:], ')')
	if end == len(text) {
		return "", 0
	}
	return text[start:end], end + 1
}

func inWord(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) || r == '_' }

func endsInWord(text string) bool {
	last, _ := utf8.DecodeLastRuneInString(text)
	return inWord(last)
}

// LeadingName returns the length of the longest name that opens a text, or 0. A
// name does not end within a word, is no number, and is not followed by a bracket.
func LeadingName(text string, isName func(string) bool) int {
	for n := min(len(text), maxLength); n > 0; n-- {
		name, rest := text[:n], text[n:]
		following, _ := utf8.DecodeRuneInString(rest)
		splitsWord := endsInWord(name) && inWord(following)
		isPadded := strings.TrimSpace(name) != name
		if splitsWord || isPadded || isCall(rest) || !strings.ContainsFunc(name, unicode.IsLetter) {
			continue
		}
		if numeral.FindString(name) != name && isName(name) {
			return n
		}
	}
	return 0
}

// CutName splits "real = log(m) - log(p)" into the name and the expression. Without
// a name it returns "" and the text. The = of a name such as GC=F does not count.
func CutName(text string, isName func(string) bool) (name, expression string) {
	name, n := cutQuoted(text)
	if n == 0 {
		name = word.FindString(text)
		n = len(name)
	}
	expression, assigns := strings.CutPrefix(strings.TrimSpace(text[n:]), "=")
	if name == "" || !assigns || strings.HasPrefix(expression, "=") || LeadingName(text, isName) > n {
		return "", text
	}
	return name, strings.TrimSpace(expression)
}

// QuoteNames puts quotes round each name in a sum that is not a word of the expression
// language, so that BMW.DE - y becomes 'BMW.DE' - y.
func QuoteNames(sum string, isName func(string) bool) string {
	var quoted strings.Builder
	for rest := sum; rest != ""; {
		_, n := cutQuoted(rest)
		named := LeadingName(rest, isName)
		if rest == sum && isName(sum) {
			named = len(sum) // it may be a number
		}
		switch {
		case n > 0:
		case named > 0 && formula.CheckName(rest[:named]) != nil:
			mark := "'"
			if strings.Contains(rest[:named], mark) {
				mark = `"`
			}
			quoted.WriteString(mark + strings.ReplaceAll(rest[:named], `\`, `\\`) + mark)
			rest = rest[named:]
			continue
		default:
			n = max(len(word.FindString(rest)), len(numeral.FindString(rest)), 1)
		}
		quoted.WriteString(rest[:n])
		rest = rest[n:]
	}
	return quoted.String()
}

package formula

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/cointgrid/cointgrid/internal/setting"
)

// MaxLines bounds the equations of a process, and the lines of a formula.
const MaxLines = 2000

// Line is NAME = EXPRESSION, or NAME(ARGUMENTS) = EXPRESSION, with its place in a text.
type Line struct {
	// Left is all that stands before the equals sign.
	Left, Right string
	// Number and the columns count from 1.
	Number, LeftColumn, RightColumn int
}

var (
	leftSide = regexp.MustCompile(`^(\s*)([^=<>!?(]*?(?:\([^=<>!?()]*\))?)\s*=($|[^=])`)
	// These explain a right side that cannot be parsed.
	secondLine   = regexp.MustCompile(`[\w)\];,] +\pL\w* *=[^=]`)
	swallowedKey = regexp.MustCompile(`^[^?]*?\n *\w+: `)
)

// Wording has the words for one kind of text in lines.
type Wording struct {
	// Line is what a line is called, with its article, and Lines is the plural. Key is the setting that has the text.
	Line, Lines, Key string
}

// Split reads a text of lines. One without a left side continues the line before, and # starts a comment.
func (w Wording) Split(text string) ([]Line, error) {
	var all []Line
	var mistakes []error
	for i, source := range strings.Split(text, "\n") {
		source, _, _ = strings.Cut(source, "#")
		at := leftSide.FindStringSubmatchIndex(source)
		switch {
		case at != nil:
			line := Line{Left: source[at[4]:at[5]], Right: source[at[6]:], Number: i + 1, LeftColumn: at[4] + 1}
			line.RightColumn = utf8.RuneCountInString(source[:at[6]]) + 1
			all = append(all, line)
		case len(all) > 0 && len(all[len(all)-1].Right) <= MaxLength:
			all[len(all)-1].Right += "\n" + source
		case len(all) == 0 && strings.TrimSpace(source) != "":
			first := Line{Number: i + 1, LeftColumn: 1}
			mistakes = append(mistakes, first.Wrong("%s has the form NAME = EXPRESSION", w.Line))
		}
		if len(all) > MaxLines || len(mistakes) > MaxLines {
			return nil, fmt.Errorf("there are more %s than the limit of %d", w.Lines, MaxLines)
		}
	}
	if len(all) == 0 && mistakes == nil {
		return nil, fmt.Errorf("there are no %s", w.Lines)
	}
	return all, errors.Join(mistakes...)
}

// Parse reads the right side of a line. The places of its mistakes are those in the whole text.
func (w Wording) Parse(l Line) (*Expression, error) {
	e := &Expression{text: strings.TrimRight(l.Right, " \t\n"), line: l.Number, column: l.RightColumn}
	err := e.parse(lineConfig)
	switch {
	case err == nil:
		return e, nil
	case secondLine.MatchString(l.Right):
		_, one, _ := strings.Cut(w.Line, " ")
		return nil, l.Wrong(`each %s needs a line of its own, below "%s: |"`, one, w.Key)
	case swallowedKey.MatchString(l.Right):
		key := Line{Number: l.Number + strings.Count(swallowedKey.FindString(l.Right), "\n"), LeftColumn: 1}
		return nil, key.Wrong("this key is indented as far as the %s, and was taken for one", w.Lines)
	}
	return nil, err
}

// Wrong makes a mistake at the left side of the line.
func (l Line) Wrong(format string, args ...any) error {
	return &setting.Mistake{Line: l.Number, Column: l.LeftColumn, Cause: fmt.Sprintf(format, args...)}
}

// WrongValue makes a mistake at the right side of the line.
func (l Line) WrongValue(format string, args ...any) error {
	blanks := len(l.Right) - len(strings.TrimLeft(l.Right, " \t"))
	return &setting.Mistake{Line: l.Number, Column: l.RightColumn + blanks, Cause: fmt.Sprintf(format, args...)}
}

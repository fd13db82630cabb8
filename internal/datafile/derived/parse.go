// Package derived computes series from the columns of a data file, as in
// log(m) - log(p), diff(y) or step(1979Q4).
//
// The language is that of package formula. Column names and dates need not be
// words of that language, so each is replaced by a plain name before parsing.
package derived

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// Columns says which names the data have.
type Columns interface {
	// Has reports whether a text names a column.
	Has(name string) bool
	// Unknown says that a text does not.
	Unknown(name string) error
}

// Expression is a series in terms of columns, dummies and the trend.
type Expression struct {
	value    formula.Value
	operands map[string]operand
}

// operand is a series that an expression takes whole. Exactly one of column,
// date and inner is set, or none for the trend.
type operand struct {
	column string
	// date is that of a step dummy, or of an impulse dummy.
	date    string
	impulse bool
	// inner is differenced over some periods.
	inner   *Expression
	periods int
}

// Column is the expression that is one column as it stands.
func Column(name string) *Expression {
	value := formula.Value{Kind: formula.Symbolic, Term: &formula.Term{Name: name}}
	return &Expression{value: value, operands: map[string]operand{name: {column: name}}}
}

const (
	// maxLength bounds the search for names, which tries every stretch of the text.
	maxLength = 1000
	// maxDifferences bounds the cost, which doubles with each difference of a difference.
	maxDifferences = 10
)

// Parse reads an expression. Where a stretch of the text is the name of a column,
// that is its meaning, unless it is a number or the name of a function that is called.
func Parse(text string, columns Columns) (*Expression, error) {
	if len(text) > maxLength {
		return nil, fmt.Errorf("the expression is longer than the limit of %d bytes", maxLength)
	}
	if len(differences.FindAllString(text, -1)) > maxDifferences {
		return nil, fmt.Errorf("the expression has more than the limit of %d differences", maxDifferences)
	}
	p := parser{columns: columns, operands: map[string]operand{}}
	for rest := text; rest != ""; {
		n, err := p.next(rest)
		if err != nil {
			return nil, err
		}
		rest = rest[n:]
	}
	parsed, err := formula.Parse(p.plain.String())
	if err != nil {
		return nil, p.restore(err)
	}
	budget := formula.Budget(formula.MaxSteps)
	value, err := parsed.Evaluate(formula.Scope{Parameters: formula.Values{}, Variables: p.names, Budget: &budget})
	if err != nil {
		return nil, p.restore(err)
	}
	if value.Kind != formula.Symbolic {
		return nil, errors.New("this is not a series; a column whose name is a number needs quotes in an expression")
	}
	return &Expression{value: value, operands: p.operands}, nil
}

// parser writes an expression again with a plain name for each operand.
type parser struct {
	columns  Columns
	plain    strings.Builder
	operands map[string]operand
	// names are the plain names, and typed what each stands for.
	names, typed []string
}

var (
	word        = regexp.MustCompile(`^[\pL_][\pL\pN_]*`)
	differences = regexp.MustCompile(`diff\s*\(`)
	numeral     = regexp.MustCompile(`^(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?`)
)

// next takes one operand or other token from the start of text, and returns its length.
func (p *parser) next(text string) (int, error) {
	name, n := cutQuoted(text)
	if n == 0 {
		n = LeadingName(text, p.columns.Has)
		name = text[:n]
	}
	if n > 0 && !p.columns.Has(name) {
		return 0, p.columns.Unknown(name)
	}
	if n > 0 {
		return p.add(text[:n], operand{column: name}), nil
	}
	name = word.FindString(text)
	arguments, n := cutCall(text, len(name))
	switch {
	case name == "":
		n = max(len(numeral.FindString(text)), 1)
		p.plain.WriteString(text[:n])
		return n, nil
	case n > 0 && (name == "step" || name == "impulse"):
		dummy := operand{date: Unquote(arguments), impulse: name == "impulse"}
		return p.add(text[:n], dummy), checkDate(name, arguments)
	case n > 0 && name == "diff":
		o, err := p.difference(arguments)
		return p.add(text[:n], o), err
	case isCall(text[len(name):]) && n == 0:
		return 0, fmt.Errorf("the bracket after %s is not closed", name)
	case n == 0 && (name == "t" || name == "trend"):
		return p.add(name, operand{}), nil
	case n == 0 && name != "pi" && formula.CheckName(name) == nil:
		return 0, p.columns.Unknown(name)
	}
	p.plain.WriteString(name)
	return len(name), nil
}

func checkDate(function, date string) error {
	if Unquote(date) == "" {
		return fmt.Errorf("%s needs a date or a row, as in %[1]s(1979Q4)", function)
	}
	return nil
}

// add writes a plain name for an operand, and returns the length of what it replaces.
func (p *parser) add(typed string, o operand) int {
	name := fmt.Sprintf("operand%d_", len(p.names))
	p.names, p.typed = append(p.names, name), append(p.typed, typed)
	p.operands[name] = o
	p.plain.WriteString(" " + name)
	return len(typed)
}

// difference reads the arguments of diff(x) or diff(x, periods).
func (p *parser) difference(text string) (operand, error) {
	arguments := Split(text, p.columns.Has)
	o := operand{periods: 1}
	var err error
	if len(arguments) == 2 {
		o.periods, err = strconv.Atoi(arguments[1])
	}
	if err != nil || len(arguments) < 1 || len(arguments) > 2 || o.periods < 1 || o.periods > formula.MaxLag {
		return o, errors.New("write diff(x) for x - x[-1], or diff(x, 4) for x - x[-4]")
	}
	o.inner, err = Parse(arguments[0], p.columns)
	return o, err
}

// restore words an error about the plain text in terms of the typed one. Its place is lost.
func (p *parser) restore(err error) error {
	cause := setting.Mistakes(err)[0].Cause
	for i, name := range slices.Backward(p.names) {
		cause = strings.ReplaceAll(cause, name, p.typed[i])
	}
	return errors.New(cause)
}

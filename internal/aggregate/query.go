package aggregate

import (
	"cmp"
	"slices"
	"strings"

	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// Median may be asked for as a measure. Its figures are quantiles at 0.5.
const Median plan.Measure = "median"

// Scope picks part of a study. What is left empty means all.
type Scope struct {
	// Only selects cells, as [plan.Plan.Only] reads it.
	Only, Methods, Quantities []string
}

// Query asks for figures. The zero Query gives what the study shows unasked:
// its measures, or each quantity's usual ones, and all that was published.
type Query struct {
	Scope
	Measures          []plan.Measure
	Levels, Quantiles []float64
	// Details adds the events and numbers that accompany a method's main results.
	Details bool
	// Minus names a method whose figures are subtracted from those of the others.
	Minus string
}

// Findings answer a query, in the order of cells, methods and quantities.
type Findings struct {
	Figures []Figure
	// Progress has an element for each method and cell in the scope.
	Progress []Progress
	// Omitted says which figures the store cannot give, and why.
	Omitted []string
	// Remarks say what a reader should know about how the figures were computed.
	Remarks []string
}

// Subject is one method in one cell.
type Subject struct {
	Cell   int
	Method plan.Method
}

// Subjects lists the methods and cells of a scope, and refuses one that names
// something that the study lacks.
func (s *Study) Subjects(scope Scope) ([]Subject, error) {
	cells, err := s.Plan.Only(scope.Only)
	if err != nil {
		return nil, Refusef("%w", err)
	}
	var subjects []Subject
	var methods, quantities []string
	for _, cell := range cells {
		order := scope.Methods
		for _, m := range s.Plan.Cells[cell].Methods {
			methods = appendNew(methods, m.Name)
			if len(scope.Methods) == 0 {
				order = append(order, m.Name)
			}
		}
		for _, name := range appendNew(nil, order...) {
			m, ok := s.Method(cell, name)
			if !ok {
				continue
			}
			for _, q := range m.Quantities {
				if q.Name != "" {
					quantities = appendNew(quantities, q.Name)
				}
			}
			if slices.ContainsFunc(m.Quantities, scope.Includes) {
				subjects = append(subjects, Subject{cell, m})
			}
		}
	}
	unknownMethod := allKnown("method", scope.Methods, methods)
	return subjects, cmp.Or(unknownMethod, allKnown("quantity", scope.Quantities, quantities))
}

// Includes reports whether the scope has a quantity.
func (scope Scope) Includes(q plan.Quantity) bool {
	return len(scope.Quantities) == 0 || slices.Contains(scope.Quantities, q.Name)
}

func allKnown(what string, names, known []string) error {
	for _, name := range names {
		if len(known) == 0 {
			return Refusef("unknown %s %q; there is none to choose from", what, name)
		}
		if !slices.Contains(known, name) {
			return RequestError{setting.Unknown(what, name, known)}
		}
	}
	return nil
}

func appendNew[T comparable](list []T, items ...T) []T {
	for _, item := range items {
		if !slices.Contains(list, item) {
			list = append(list, item)
		}
	}
	return list
}

// Evaluate answers a query. It refuses one that asks for something of which
// nothing can be given.
func (s *Study) Evaluate(query Query) (*Findings, error) {
	subjects, err := s.Subjects(query.Scope)
	if err != nil {
		return nil, err
	}
	if err := s.validate(query, subjects); err != nil {
		return nil, err
	}
	var found Findings
	var omitted omissions
	for _, subject := range subjects {
		cell, m := subject.Cell, subject.Method
		var questions []Question
		for _, ask := range s.questions(query, m) {
			obstacle := s.Obstacle(cell, m, ask)
			if obstacle == "" && query.Minus != "" {
				obstacle = s.pairingObstacle(cell, m, query.Minus, ask)
			}
			if obstacle == "" {
				questions = append(questions, ask)
			} else {
				omitted.add(m, ask, obstacle)
			}
		}
		var figures []Figure
		if query.Minus == "" {
			figures, err = s.Figures(cell, m, questions)
		} else if m.Name != query.Minus {
			figures, err = s.differences(cell, m, query.Minus, questions)
		}
		if err != nil {
			return nil, err
		}
		progress, err := s.Progress(cell, m)
		if err != nil {
			return nil, err
		}
		found.Figures, found.Progress = append(found.Figures, figures...), append(found.Progress, progress)
	}
	found.Omitted, found.Remarks = omitted.sentences(), s.remarks(found.Figures)
	if len(found.Figures) == 0 && query.specific() {
		return nil, Refusef("%s", cmp.Or(strings.Join(found.Omitted, "\n"), "no method has such figures"))
	}
	return &found, nil
}

// Whole reports whether the query asks for all that the study shows unasked.
func (query Query) Whole() bool {
	return !query.specific() && len(query.Only)+len(query.Methods)+len(query.Quantities) == 0
}

// specific reports whether the query departs from what the study shows unasked.
func (query Query) specific() bool {
	return len(query.Measures)+len(query.Levels)+len(query.Quantiles) > 0 || query.Minus != ""
}

func (s *Study) validate(query Query, subjects []Subject) error {
	for _, p := range slices.Concat(query.Levels, query.Quantiles) {
		if !(p > 0 && p < 1) {
			return Refusef("a level or a probability must lie between 0 and 1, and %v does not; write 5%% as 0.05", p)
		}
	}
	var offered, asked []string
	for _, subject := range subjects {
		for _, q := range subject.Method.Quantities {
			for _, m := range Measures(q) {
				offered = appendNew(offered, string(m))
			}
			if numeric(q) {
				offered = appendNew(offered, string(Median))
			}
		}
	}
	for _, m := range query.Measures {
		asked = append(asked, string(m))
	}
	if query.Minus != "" {
		if _, err := s.Subjects(Scope{Only: query.Only, Methods: []string{query.Minus}}); err != nil {
			return Refusef("--minus: %w", err)
		}
	}
	return allKnown("measure", asked, offered)
}

// omissions gathers what could not be given, one sentence for each obstacle.
type omissions []omission

type omission struct {
	obstacle         string
	figures, methods []string
}

func (o *omissions) add(m plan.Method, ask Question, obstacle string) {
	i := slices.IndexFunc(*o, func(x omission) bool { return x.obstacle == obstacle })
	if i < 0 {
		i, *o = len(*o), append(*o, omission{obstacle: obstacle})
	}
	x := &(*o)[i]
	name := string(ask.Measure)
	if ask.Level != 0 {
		name += " at " + Percent(ask.Level)
	}
	x.figures, x.methods = appendNew(x.figures, name), appendNew(x.methods, m.Name)
}

func (o omissions) sentences() []string {
	var sentences []string
	for _, x := range o {
		figures, methods := strings.Join(x.figures, ", "), strings.Join(x.methods, ", ")
		sentences = append(sentences, "No "+figures+" for "+methods+": "+x.obstacle+".")
	}
	return sentences
}

package own

import (
	"fmt"
	"slices"

	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// others holds the methods that a formula takes values or p-values from.
type others struct {
	cell    *method.Cell
	methods []*other
	given   []given
}

type other struct {
	name string
	method.Analysis
	// isDone says that the results, or the error, are those of the current sample.
	isDone bool
	err    error
}

// given is one number that the formula asks for.
type given struct {
	*other
	result *method.Result
	isP    bool
}

// add prepares a method unless that is done, and returns the index of one of its numbers.
// Without a quantity it is the method's first.
func (o *others) add(name, quantity string, isP bool) (int, error) {
	m, err := o.method(name)
	if err != nil {
		return 0, err
	}
	var names []string
	for _, result := range m.Results {
		names = append(names, result.Name+string(result.Measure))
	}
	i := slices.Index(names, quantity)
	if quantity == "" {
		i = 0
	}
	if i < 0 || len(names) == 0 {
		named := slices.DeleteFunc(names, func(n string) bool { return n == "" })
		return 0, setting.Unknown("quantity of "+name, quantity, named)
	}
	wanted := given{m, m.Results[i], isP}
	if isP && !wanted.result.HasP {
		return 0, fmt.Errorf("%s has no p-value; a bootstrap of it has", name)
	}
	// A value may depend on a limit too, as a choice of the rank does; that method has then said so itself.
	if isP && !wanted.result.ByP {
		o.cell.RelyOn(wanted.result.Limit)
	}
	if !slices.Contains(o.given, wanted) {
		o.given = append(o.given, wanted)
	}
	return slices.Index(o.given, wanted), nil
}

func (o *others) method(name string) (*other, error) {
	for _, m := range o.methods {
		if m.name == name {
			return m, nil
		}
	}
	definition := o.cell.Definition().Others[name]
	if definition == nil {
		return nil, fmt.Errorf("the name of a method must stand in the call itself, as in value('%s')", name)
	}
	a, err := o.cell.PrepareInner(definition)
	if err != nil {
		return nil, fmt.Errorf("in %s: %s", name, setting.Mistakes(err)[0].Cause)
	}
	o.methods = append(o.methods, &other{name: name, Analysis: a})
	return o.methods[len(o.methods)-1], nil
}

// of returns the function that gives the numbers for one sample. It computes each method once.
func (o *others) of(r *method.Replication) func(index int) (float64, error) {
	for _, m := range o.methods {
		m.isDone = false
	}
	return func(index int) (float64, error) {
		g := o.given[index]
		if !g.isDone {
			// The other method makes its own choice of lags, and its own notes in a replay.
			g.err = g.Evaluate(&method.Replication{Lane: r.Lane, Context: r.Context, Observed: r.Observed})
			g.isDone = true
		}
		switch {
		case g.err != nil:
			return 0, fmt.Errorf("%s has failed: %w", g.name, g.err)
		case g.isP:
			return g.result.P(), nil
		}
		return g.result.Value, nil
	}
}

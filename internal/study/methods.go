package study

import (
	"encoding/json"
	"errors"
	"maps"
	"reflect"
	"slices"

	"github.com/cointgrid/cointgrid/internal/dgp"
	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/inference"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/replicate"
	"github.com/cointgrid/cointgrid/internal/setting"
	"github.com/cointgrid/cointgrid/internal/study/document"
)

// call holds the keys that every method has. None changes a replication's outcome.
type call struct {
	Use            string              `json:"use" required:"true" doc:"The method."`
	Name           string              `json:"name" doc:"Its name in the results. The default is the method's own."`
	When           *document.Node      `json:"when" doc:"A condition that limits the method to some cells."`
	CriticalValues map[float64]float64 `json:"critical_values" doc:"The critical value for each level, in place of the test's own."`
}

var callKeys = document.Keys(reflect.TypeFor[call]())

// defaults are the sections that supply the settings that a method is not given.
type defaults struct{ model, hypothesis, bootstrap, level *document.Node }

func (l *loader) readDefaults(d *document.Decoder) defaults {
	all := defaults{d.Resolve(l.Model), d.Resolve(l.Hypothesis), d.Resolve(l.Bootstrap), document.NodeOf(formula.NumberOf(append(l.Levels, 0.05)[0]), l.root.Place)}
	// A method takes only the keys that it knows, so the others are checked here.
	d.Decode(all.model, &replicate.TestModel{})
	d.Decode(all.hypothesis, &inference.Hypothesis{})
	d.Decode(all.bootstrap, &replicate.DoubleSettings{})
	return all
}

// fill adds the defaults for the settings that a method has: its model is
// merged with the study's, and its hypothesis replaces the study's.
func (all defaults) fill(d *document.Decoder, own *document.Node, method reflect.Type) *document.Node {
	own = withoutNil(*d, own)
	for _, field := range document.Fields(method) {
		switch key := field.Key; {
		case key == "model":
			if model := withoutNil(*d, d.Resolve(own.Get("model"))).Over(only(all.model, document.Keys(field.Type))); model != nil {
				rest := own.Filter(func(key string) bool { return key != "model" })
				own = rest.Over(model.Under("model"))
			}
		case field.Tag.Get("default") == "level":
			own = own.Over(all.level.Under(key))
		case key == "hypothesis":
			own = own.Over(all.hypothesis.Under("hypothesis"))
		default:
			own = own.Over(all.bootstrap.Get(key).Under(key))
		}
	}
	return own
}

// withoutNil drops the keys whose expressions give nil, so that the study's
// values apply. A plain null stays, and cancels the study's value.
func withoutNil(d document.Decoder, n *document.Node) *document.Node {
	d.Faults = &document.Faults{} // they are reported where the settings are decoded
	return n.Filter(func(key string) bool {
		value := d.Resolve(n.Get(key))
		return value == nil || value == n.Get(key) || !value.Empty()
	})
}

// readMethods returns none unless the process has a definition.
func (l *loader) readMethods(d *document.Decoder, process *dgp.Process, definition json.RawMessage) (methods []plan.Method) {
	all := l.readDefaults(d)
	var items []*document.Node
	if d.Decode(l.Methods, &items); len(items) > 5*replicate.MaxMethods {
		items = items[:5*replicate.MaxMethods]
		d.Faults.Add(l.Methods.Place, "there are more methods than the limit of %d", len(items))
	}
	var cell *replicate.Cell
	if process != nil {
		cell = replicate.NewCell(process)
	}
	for _, item := range items {
		if item.Empty() {
			continue
		}
		m, ok := readMethod(d, item, all, cell, definition == nil)
		switch {
		case !ok:
		case slices.ContainsFunc(methods, func(other plan.Method) bool { return other.Name == m.Name }):
			d.Faults.Add(item.Place, "two methods are called %s; give one a name, as in {use: bootstrap, name: wild}", m.Name)
		case len(methods) == replicate.MaxMethods:
			d.Faults.Add(l.Methods.Place, "a cell has more methods than the limit of %d", replicate.MaxMethods)
		default:
			m.Series = l.plan.SeriesOf(definition, m.Definition, m.Quantities...)
			methods = append(methods, m)
		}
	}
	return methods
}

func readMethod(d *document.Decoder, node *document.Node, all defaults, cell *replicate.Cell, standIn bool) (m plan.Method, ok bool) {
	if node.Kind != formula.Mapping {
		node = node.Under("use")
	}
	var c call
	d.Decode(only(node, callKeys), &c)
	if c.Use == "" || !c.When.Empty() && !d.Holds(c.When) {
		return m, false
	}
	entry, err := replicate.Find(c.Use)
	if err != nil {
		d.Faults.Place(node, setting.At("use", err))
		return m, false
	}
	method := entry.New()
	keys := document.Keys(reflect.TypeOf(method))
	d.Respell(node, slices.Concat(callKeys, keys))
	node = all.fill(d, node, reflect.TypeOf(method))
	d.Decode(only(node, keys), method)
	if cell == nil {
		return m, false
	}
	// The definition comes first, so that a worker starts from the same settings.
	if m.Definition, err = entry.Define(method); err == nil {
		var analysis replicate.Analysis
		analysis, err = cell.Prepare(method)
		m.Quantities = slices.Clone(analysis.Quantities)
	}
	if err == nil {
		err = setting.At("critical_values", c.setCritical(m.Quantities))
	}
	for _, mistake := range setting.Mistakes(err) {
		if !standIn || len(mistake.Path) > 0 && (mistake.Path[0] == "model" || mistake.Path[0] == "hypothesis") {
			d.Faults.Place(node, &mistake)
		}
	}
	if m.Name = c.Name; c.Name == "" {
		m.Name = c.Use
	}
	return m, err == nil && !standIn
}

func (c call) setCritical(quantities []plan.Quantity) error {
	if c.CriticalValues == nil {
		return nil
	}
	levels := slices.Sorted(maps.Keys(c.CriticalValues))
	if err := probabilities("", levels, 1); err != nil {
		return errors.New("expected a mapping of levels between 0 and 1 to critical values, as in {0.05: 17.95}")
	}
	tests := 0
	for i, q := range quantities {
		if q.Kind != plan.Test || q.ByP {
			continue
		}
		tests, quantities[i].Critical = tests+1, nil
		for _, level := range levels {
			quantities[i].Critical = append(quantities[i].Critical, plan.CriticalValue{Level: level, Value: c.CriticalValues[level]})
		}
	}
	if tests == 0 {
		return errors.New("this method does not decide by comparing a statistic with a fixed value")
	}
	return nil
}

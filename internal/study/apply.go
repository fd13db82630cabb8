package study

import (
	"slices"

	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/interpreter"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/replicate"
	"github.com/cointgrid/cointgrid/internal/setting"
	"github.com/cointgrid/cointgrid/internal/study/document"
)

// Application asks for methods on a user's data, in the words of a study.
type Application struct {
	// Methods has the YAML of each --method.
	Methods []string
	// Model has the keys that the flags give, as a study's model section would.
	Model formula.Value
	// DefaultTerms says that --deterministic was not given. Model then lacks that key, as a study's may.
	DefaultTerms bool
	// Hypothesis is the YAML of --hypothesis, or is empty.
	Hypothesis string
	Level      float64
	// Statistics names a file with that section, which may be a whole study, or is empty.
	// Set has NAME=VALUE for its parameters.
	Statistics string
	Set        []string
	// Code tries the file's R and Python. If it is nil, a method that has some is refused.
	Code *interpreter.Pool
}

// Applied is a method that is ready for the data.
type Applied struct {
	Name string
	// Index is the method's among those of the data.
	Index int
	// Quantities have any critical values that the method was given.
	Quantities     []plan.Quantity
	HasOwnCritical bool
}

// AddTo reads the methods, and prepares them for the data. It returns them with warnings about
// settings that they do not use, or reports all mistakes at once, each at its place in its flag.
func (a Application) AddTo(data *replicate.Single) ([]Applied, []string, error) {
	l := &loader{budget: maxSteps, usage: newUsage(), root: &document.Node{Place: flag("--level")}}
	l.Levels, l.Model = []float64{a.Level}, document.NodeOf(a.Model, flag("the model's flags"))
	for i, key := range l.Model.Keys {
		l.Model.Items[i].Place = flag(flagOf(key.Text))
	}
	if a.Hypothesis != "" {
		l.Hypothesis = document.Read("--hypothesis", a.Hypothesis, &l.faults)
	}
	point, listed, err := l.readStatisticsFile(a)
	if err != nil {
		return nil, nil, err
	}
	d := l.decoder(point, &l.faults)
	r := &callReader{Decoder: d, defaults: l.readDefaults(d), statistics: l.statistics, loader: l}
	r.process, l.code.pool = data.Process(), a.Code
	for _, text := range a.Methods {
		before := len(l.faults)
		item := document.Read("--method", text, &l.faults)
		if item.Empty() && len(l.faults) == before {
			l.faults.Add(flag("--method"), "give a method, such as unit-root or '{use: bootstrap, test: unit-root}'")
		}
		r.items = append(r.items, item)
	}
	var all []Applied
	asked := slices.DeleteFunc(slices.Clone(r.items), (*document.Node).Empty)
	r.items = append(r.items, listed...)
	for _, item := range asked {
		c := r.read(item, r.defaults)
		if c == nil {
			continue
		}
		applied, err := l.apply(c, data)
		c.blame(&l.faults, err, false)
		all = append(all, applied)
	}
	return all, slices.Concat(l.usage.flagWarnings(), l.code.warnings, l.code.notes), l.faults.Err()
}

// readStatisticsFile takes the statistics and the parameters from the file, if there is one. It returns
// the values of those parameters of its grid that have only one, and the methods that it lists.
func (l *loader) readStatisticsFile(a Application) (point formula.Values, listed []*document.Node, err error) {
	root := &document.Node{}
	if a.Statistics != "" {
		source, err := Open(a.Statistics)
		if err != nil {
			return nil, nil, err
		}
		l.source = source
		root = document.Read(source.Path, source.Text, &l.faults)
		if root != nil && root.Get("statistics").Empty() {
			l.faults.Add(root.Place, "the file has no section statistics")
		}
	}
	l.Parameters, l.Grid = root.Get("parameters"), root.Get("grid")
	l.statistics = newCatalog(root.Get("statistics"), &l.faults)
	l.statistics.onData = true
	l.readGrid(a.Set)
	point = formula.Values{}
	for _, axis := range l.axes {
		for j := 0; j < len(axis.names) && len(axis.points) == 1; j++ {
			point[axis.names[j]] = axis.points[0][j]
		}
	}
	if root.Get("methods") != nil {
		listed = root.Get("methods").Items
	}
	return point, listed, l.faults.Err()
}

func (l *loader) apply(c *call, data *replicate.Single) (applied Applied, err error) {
	applied = Applied{Name: c.Name, HasOwnCritical: c.critical != nil}
	var prepared method.Prepared
	applied.Index, prepared, err = data.Add(c.definition)
	if err != nil {
		return applied, err
	}
	l.usage.note(c, prepared.Ignored)
	applied.Quantities = prepared.Quantities()
	err = l.setCritical(c.critical, applied.Quantities, data.Process().Observations)
	return applied, setting.At("critical_values", err)
}

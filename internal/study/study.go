// Package study turns a study file into a plan: a list of checked cells in
// which every expression is evaluated. docs/study-file.md describes the file.
package study

import (
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/cointgrid/cointgrid/internal/build"
	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/datafile"
	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/interpreter"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/replicate"
	"github.com/cointgrid/cointgrid/internal/setting"
	"github.com/cointgrid/cointgrid/internal/study/document"
	"github.com/cointgrid/cointgrid/internal/surface"
)

// The limits on a study.
const (
	MaxCells        = 20_000
	MaxReplications = 10_000_000_000
	maxLevels       = 100
	// maxSteps bounds the evaluation of all cells together, and maxPlanBytes their definitions.
	maxSteps     = 50_000_000
	maxPlanBytes = 128 << 20
)

// Overrides are the flags that change a study.
type Overrides struct {
	Replications *int64
	Seed         *uint64
	// Set has NAME=VALUE for parameters. Only has selectors, of which a cell must match one.
	Set, Only []string
	// Code tries the study's R and Python. If it is nil, a study that has some is refused.
	Code *interpreter.Pool

	// listsFiles asks only that the files of the study be read, so its code is neither tried nor refused.
	listsFiles bool
}

// sections are the keys whose values may differ from cell to cell.
type sections struct {
	Parameters *document.Node `json:"parameters" doc:"Named numbers, text, lists, or expressions of other parameters."`

	Grid *document.Node `json:"grid" doc:"Values to vary. Each combination is a cell; comma-joined names go together."`

	Exclude      *document.Node `json:"exclude" doc:"Conditions, or mappings of parameters to values, that drop cells."`
	NullCells    *document.Node `json:"null_cells" doc:"The grid's values under the null, for size-adjusted power."`
	Replications *document.Node `json:"replications" doc:"Replications of each cell. The default is 1000."`
	DGP          *document.Node `json:"dgp" required:"true" doc:"The data-generating process."`
	Model        *document.Node `json:"model" doc:"The model that the methods fit."`
	Hypothesis   *document.Node `json:"hypothesis" doc:"The null hypothesis of the tests."`
	Bootstrap    *document.Node `json:"bootstrap" doc:"The settings of the bootstrap methods."`
	Statistics   *document.Node `json:"statistics" doc:"Tests and estimates of your own, by their names as methods."`
	Methods      *document.Node `json:"methods" required:"true" doc:"What is computed from each sample."`
}

// heading holds the keys that are the same for all cells.
type heading struct {
	Title     string         `json:"title" doc:"The title of the reports."`
	Notes     []string       `json:"notes" doc:"Remarks that the reports repeat."`
	Seed      uint64         `json:"seed" doc:"The seed of all random numbers. The default is 1."`
	Common    bool           `json:"common_random_numbers" doc:"Give all cells the same random numbers."`
	Levels    []float64      `json:"levels" doc:"Nominal levels of the tests. The default is 0.05."`
	Measures  []plan.Measure `json:"measures" doc:"The measures that a report shows unasked."`
	Quantiles []float64      `json:"quantiles" doc:"Probabilities for the measure quantile."`

	Keep plan.Keep `json:"keep" doc:"With summaries the store keeps counts and sums, and no single replication."`

	Precision *float64 `json:"precision" doc:"Replicate each cell until its shares have this standard error."`
	Published string   `json:"published" doc:"A CSV file of published values, for compare."`
}

// loader holds what is known of a study while it is read.
type loader struct {
	source *Source
	root   *document.Node
	sections
	heading
	grid
	faults document.Faults
	budget formula.Budget
	plan   *plan.Plan
	// changed is set if flags have changed some parameter.
	changed bool
	// fits holds the processes that were fitted to data, by their settings.
	fits       map[string]fit
	usage      *usage
	code       scripts
	statistics *catalog
	// surfaces holds the files of response surfaces that were read, by their names.
	surfaces map[string][]surface.Table
}

// Load reads a study file, or a shipped study. Any error is a cli.Usage error.
func Load(name string, o Overrides) (*plan.Plan, error) {
	source, err := Open(name)
	if err != nil {
		return nil, cli.Usage(err)
	}
	p, err := source.Plan(o)
	return p, cli.Usage(err)
}

// Plan checks the study, and reports all its mistakes at once.
func (s *Source) Plan(o Overrides) (*plan.Plan, error) {
	l := &loader{
		source:  s,
		budget:  maxSteps,
		changed: len(o.Set) > 0,
		heading: heading{Seed: 1, Levels: []float64{0.05}, Keep: plan.KeepAll},
		fits:    map[string]fit{},
	}
	l.usage = newUsage()
	l.code = scripts{pool: o.Code, isUntried: o.listsFiles}
	l.root = document.Read(s.Path, s.Text, &l.faults)
	if l.root == nil {
		return nil, l.faults.Err()
	}
	if l.root.Kind != formula.Mapping {
		l.faults.Add(l.root.Place, "a study is a mapping with keys such as dgp and methods; "+
			"'coordinator new' writes one to start from")
		return nil, l.faults.Err()
	}
	d := l.decoder(nil, &l.faults)
	sectionKeys, headingKeys := document.Keys(reflect.TypeFor[sections]()), document.Keys(reflect.TypeFor[heading]())
	d.Respell(l.withoutStrays(slices.Concat(headingKeys, sectionKeys)), slices.Concat(headingKeys, sectionKeys))
	d.Decode(only(l.root, sectionKeys), &l.sections)
	if !l.readGrid(o.Set) {
		return nil, l.faults.Err()
	}
	d.Decode(only(l.root, headingKeys), &l.heading)
	l.begin(o)
	l.statistics = newCatalog(l.Statistics, &l.faults)
	errPublished := l.readPublished()
	l.readCells(o.Replications)
	if err := errors.Join(l.faults.Err(), errPublished); err != nil {
		return nil, err
	}
	if err := l.keepOnly(o.Only); err != nil {
		return nil, err
	}
	l.linkNullCells()
	l.plan.Notes = append(l.plan.Notes, l.code.notes...)
	named := slices.Concat(namesIn("parameters", l.Parameters), namesIn("statistics", l.Statistics))
	l.plan.Warnings = append(l.usage.warnings(named), l.code.warnings...)
	return l.plan, l.faults.Err()
}

// withoutStrays reports the keys at the top that belong in a section, and returns the others.
func (l *loader) withoutStrays(valid []string) *document.Node {
	homes := map[string]string{}
	for _, section := range []struct {
		name string
		keys reflect.Type
	}{
		{"bootstrap", reflect.TypeFor[method.DoubleSettings]()},
		{"model", reflect.TypeFor[method.TestModel]()},
		{"dgp", reflect.TypeFor[processSettings]()},
	} {
		for _, key := range document.Keys(section.keys) {
			if !slices.Contains(valid, key) {
				homes[key] = section.name
			}
		}
	}
	for _, key := range l.root.Keys {
		home := homes[key.Text]
		if home != "" {
			l.faults.Add(key.Place, "this key belongs in a section; indent it below %s", home)
		}
	}
	return l.root.Filter(func(key string) bool { return homes[key] == "" })
}

func only(n *document.Node, keys []string) *document.Node {
	return n.Filter(func(key string) bool { return slices.Contains(keys, key) })
}

// begin makes the plan, without its cells.
func (l *loader) begin(o Overrides) {
	var overrides []string
	if o.Replications != nil {
		overrides = append(overrides, fmt.Sprint("--replications ", *o.Replications))
		if err := setting.Between("", *o.Replications, 1, MaxReplications); err != nil {
			l.faults.Add(flag("--replications"), "%v", err)
		}
	}
	if o.Seed != nil {
		l.Seed, overrides = *o.Seed, append(overrides, fmt.Sprint("--seed ", *o.Seed))
	}
	for _, set := range o.Set {
		overrides = append(overrides, "--set "+set)
	}
	for _, selector := range o.Only {
		overrides = append(overrides, "--only "+selector)
	}
	if err := probabilities("levels", l.Levels, 1); err != nil {
		l.faults.Place(l.root, err)
		l.Levels = []float64{0.05} // so that the methods do not report it again
	}
	l.faults.Place(l.root, probabilities("quantiles", l.Quantiles, 0))
	l.plan = &plan.Plan{
		Name: l.source.Name, Title: l.Title, Notes: l.Notes, Source: l.source.Text, Overrides: overrides,
		Seed: l.Seed, Levels: l.Levels, Measures: l.Measures, Quantiles: l.Quantiles, Keep: l.Keep,
		Axes: l.axisNames(), Build: build.String(), Arithmetic: replicate.Arithmetic(),
	}
	l.plan.Precision = l.readPrecision()
	for _, a := range l.axes {
		if len(a.names) > 1 {
			l.plan.Together = append(l.plan.Together, a.names)
		}
	}
}

func flag(text string) document.Place { return document.Place{File: &document.File{Name: text}} }

func probabilities(key string, values []float64, fewest int) error {
	if len(values) < fewest || len(values) > maxLevels {
		return setting.Wrong(key, "give from %d to %d values", fewest, maxLevels)
	}
	for i, x := range values {
		if x <= 0 || x >= 1 {
			return setting.Wrong(fmt.Sprint(key, ".", i), "must be between 0 and 1, as 0.05 is for 5%%, not %v", x)
		}
		if slices.Index(values, x) < i {
			return setting.Wrong(fmt.Sprint(key, ".", i), "%v is listed twice", x)
		}
	}
	return nil
}

func (l *loader) readPublished() error {
	if l.Published == "" {
		return nil
	}
	shown, raw, err := l.source.Beside(l.Published)
	if err != nil {
		l.faults.Place(l.root, setting.At("published", err))
		return nil
	}
	l.plan.Published, err = datafile.ReadPublished(shown, raw)
	return err
}

// keepOnly drops the cells that match none of the selectors.
func (l *loader) keepOnly(selectors []string) error {
	cells, err := l.plan.Only(selectors)
	kept := make([]plan.Cell, len(cells))
	for i, cell := range cells {
		kept[i] = l.plan.Cells[cell]
	}
	l.plan.Cells = kept
	return err
}

// linkNullCells gives each cell the one that differs from it only in having the values of null_cells.
func (l *loader) linkNullCells() {
	d := l.decoder(nil, &l.faults)
	nulls := d.Resolve(l.NullCells)
	if nulls.Empty() {
		return
	}
	if nulls.Kind != formula.Mapping {
		l.faults.Add(nulls.Place, "expected a mapping of grid parameters to the values at which the null is true")
		return
	}
	d.Respell(nulls, l.plan.Axes)
	for _, a := range l.axes {
		for j, name := range a.names {
			value := nulls.Get(name)
			has := func(point []formula.Value) bool { return point[j].String() == d.Value(value).String() }
			if value != nil && !slices.ContainsFunc(a.points, has) && !l.changed {
				l.faults.Add(value.Place, "the grid has no such value")
			}
		}
	}
	byLabel := map[string]int{}
	for i, cell := range l.plan.Cells {
		byLabel[l.plan.Label(cell)] = i
	}
	for i, cell := range l.plan.Cells {
		cell.Values = slices.Clone(cell.Values)
		for axis, name := range l.plan.Axes {
			value := nulls.Get(name)
			if value != nil {
				cell.Values[axis] = d.Value(value).String()
			}
		}
		null, inGrid := byLabel[l.plan.Label(cell)]
		if inGrid {
			l.plan.Cells[i].Null = null
		}
	}
}

package study

import (
	"cmp"
	"encoding/json"
	"maps"
	"reflect"
	"slices"

	"github.com/cointgrid/cointgrid/internal/dgp"
	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/methods"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/replicate"
	"github.com/cointgrid/cointgrid/internal/setting"
	"github.com/cointgrid/cointgrid/internal/study/document"
)

// callKeys holds the keys that every method has. None changes a replication's outcome.
type callKeys struct {
	Use  string `json:"use" required:"true" doc:"The method."`
	Name string `json:"name" doc:"Its name in the results. The default is the method's own."`

	When *document.Node `json:"when" doc:"A condition that limits the method to some cells."`

	CriticalValues *document.Node `json:"critical_values" doc:"One for each level, or a file of response surfaces."`
}

var keysOfCall = document.Keys(reflect.TypeFor[callKeys]())

// call is one method of a study, with the study's defaults filled in.
type call struct {
	callKeys
	definition *method.Definition
	critical   *ownCritical
	// node has its settings, for placing mistakes.
	node *document.Node
	inheritance
}

// callReader reads the methods of one cell.
type callReader struct {
	*document.Decoder
	defaults   defaults
	statistics *catalog
	// loader reads the files of R and Python, whose functions are tried on the process unless that is nil.
	loader  *loader
	process *dgp.Process
	// items are all the methods of the study, which may name each other.
	items []*document.Node
	// depth counts the methods that are being read, each for the one before.
	depth int
}

// maxDepth bounds how deeply methods build on each other, and so ends a circle of them.
const maxDepth = 6

// costOfInner is what reading an inner method takes from the study's budget of steps. It keeps methods
// that each name many others from multiplying without end.
const costOfInner = 500

// read returns nil for a method that is faulty, or is not for this cell.
func (r *callReader) read(node *document.Node, from defaults) *call {
	if node.Kind != formula.Mapping {
		node = node.Under("use")
	}
	c := &call{}
	r.Decode(only(node, keysOfCall), &c.callKeys)
	if c.Use == "" || !c.When.Empty() && !r.Holds(c.When) {
		return nil
	}
	c.Name = cmp.Or(c.Name, c.Use)
	c.critical = readCritical(r.Decoder, c.CriticalValues)
	var isSound bool
	definition, inLibrary := r.statistics.find(c.Use)
	if definition != nil {
		isSound = r.readStatistic(c, node, definition, inLibrary, from)
	} else {
		isSound = r.readBuiltIn(c, node, from)
	}
	if !isSound {
		return nil
	}
	return c
}

// readBuiltIn completes the call of a method of the table, and reports whether it is sound.
func (r *callReader) readBuiltIn(c *call, node *document.Node, from defaults) bool {
	entry, err := methods.Table.Find(c.Use)
	if err != nil || entry.Unlisted {
		r.Faults.Place(node, setting.At("use", setting.Unknown("method", c.Use, r.statistics.names())))
		return false
	}
	m := entry.New()
	fields, keys := document.Fields(reflect.TypeOf(m)), document.Keys(reflect.TypeOf(m))
	r.Respell(node, slices.Concat(keysOfCall, keys))
	c.node, c.inheritance = from.fill(r.Decoder, node, fields)
	others, areSound := r.readOthers(c, m, from)
	r.Decode(only(c.node, method.Without(keys, slices.Collect(maps.Keys(others)))), m)
	c.definition, err = entry.Define(m)
	if err != nil || !areSound {
		r.Faults.Place(node, err)
		return false
	}
	for key, other := range others {
		c.include(key, other)
	}
	return true
}

// readOthers reads the settings of a method whose values are methods, by their keys. Such a
// method takes the model and the hypothesis of the one that it belongs to, unless it has its own.
func (r *callReader) readOthers(c *call, m method.Method, from defaults) (others map[string]*call, areSound bool) {
	others, areSound = map[string]*call{}, true
	from.model, from.hypothesis = c.node.Get("model"), r.Resolve(c.node.Get("hypothesis"))
	for _, field := range document.Fields(reflect.TypeOf(m)) {
		node := c.node.Get(field.Key)
		if field.Type != reflect.TypeFor[method.Other]() || r.Resolve(node).Empty() {
			continue
		}
		other := r.readInner(r.listed(r.Resolve(node)), from)
		others[field.Key] = other
		if other == nil {
			areSound = false
			continue
		}
		for _, key := range method.Without(keysOfCall, []string{"use"}) {
			if node.Get(key) != nil {
				const cause = "%s belongs to the method that has this one as its %s"
				r.Faults.Add(node.Get(key).Place, cause, key, field.Key)
			}
		}
		reflect.ValueOf(m).Elem().FieldByIndex(field.Index).SetString(other.definition.Use)
		c.node = c.node.With(field.Key, other.node)
	}
	return others, areSound
}

// listed returns the item of the study's list that a word names, unless the word is a kind
// of method itself. Anything else is returned as it is.
func (r *callReader) listed(node *document.Node) *document.Node {
	if node.Kind != formula.Text || slices.Contains(r.statistics.names(), node.Text) {
		return node
	}
	return cmp.Or(r.named(node.Text), node)
}

// readInner reads a method that another one is built on.
func (r *callReader) readInner(node *document.Node, from defaults) *call {
	if r.depth == maxDepth {
		r.Faults.Add(node.Place, "methods are built on each other in a circle, or more than %d deep", maxDepth)
		return nil
	}
	if err := r.Budget.Spend(costOfInner); err != nil {
		r.Faults.Add(node.Place, "%v", err)
		return nil
	}
	r.depth++
	defer func() { r.depth-- }()
	return r.read(node, from)
}

// include makes another method a part of this one, under a name.
func (c *call) include(name string, other *call) {
	if c.definition.Others == nil {
		c.definition.Others = map[string]*method.Definition{}
	}
	c.definition.Others[name] = other.definition
	c.dropped = append(c.dropped, other.dropped...)
}

// readMethods returns none unless the process has a definition.
func (l *loader) readMethods(d *document.Decoder, process *dgp.Process, definition json.RawMessage) []plan.Method {
	r := &callReader{Decoder: d, defaults: l.readDefaults(d), statistics: l.statistics, loader: l}
	if definition != nil {
		r.process = process
	}
	d.Decode(l.Methods, &r.items)
	if len(r.items) > 5*replicate.MaxMethods {
		r.items = r.items[:5*replicate.MaxMethods]
		d.Faults.Add(l.Methods.Place, "there are more methods than the limit of %d", len(r.items))
	}
	var cell *method.Cell
	if process != nil {
		cell = method.NewCell(process, methods.Table)
	}
	var all []plan.Method
	for _, item := range r.items {
		if item.Empty() {
			continue
		}
		c := r.read(item, r.defaults)
		if c == nil || cell == nil {
			continue
		}
		m, err := l.planMethod(c, cell, definition)
		c.blame(d.Faults, err, definition == nil)
		switch {
		case err != nil || definition == nil:
		case slices.ContainsFunc(all, func(other plan.Method) bool { return other.Name == m.Name }):
			const cause = "two methods are called %s; give one a name, as in {use: bootstrap, name: wild}"
			d.Faults.Add(item.Place, cause, m.Name)
		case len(all) == replicate.MaxMethods:
			d.Faults.Add(l.Methods.Place, "a cell has more methods than the limit of %d", replicate.MaxMethods)
		default:
			all = append(all, m)
		}
	}
	return all
}

// planMethod prepares a method as a worker will, for what it yields and what it depends on.
func (l *loader) planMethod(c *call, cell *method.Cell, process json.RawMessage) (plan.Method, error) {
	m := plan.Method{Name: c.Name}
	prepared, err := cell.Prepare(c.definition)
	if err != nil {
		return m, err
	}
	l.usage.note(c, prepared.Ignored)
	m.Quantities = prepared.Quantities()
	if err := l.setCritical(c.critical, m.Quantities, cell.Process.Observations); err != nil {
		return m, setting.At("critical_values", err)
	}
	c.definition.Parts = prepared.Parts
	m.Series = l.plan.SeriesOf(process, c.definition.Meaning(), m.Quantities...)
	m.HasOwnCritical = c.critical != nil
	m.Definition, err = json.Marshal(c.definition)
	return m, err
}

// blame places the mistakes of a method. Where the process is a stand-in
// for a faulty one, only those of the model and the hypothesis are sure.
func (c *call) blame(faults *document.Faults, err error, standIn bool) {
	for _, mistake := range setting.Mistakes(err) {
		isSure := len(mistake.Path) > 0 && (mistake.Path[0] == "model" || mistake.Path[0] == "hypothesis")
		if isSure || !standIn {
			faults.Place(c.node, &mistake)
		}
	}
}

package study

import (
	"errors"
	"maps"
	"reflect"
	"slices"

	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/inference"
	"github.com/cointgrid/cointgrid/internal/methods"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/methods/own"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/setting"
	"github.com/cointgrid/cointgrid/internal/statistic"
	"github.com/cointgrid/cointgrid/internal/study/document"
	"github.com/cointgrid/cointgrid/statistics"
)

// statisticSettings define one name of the section statistics.
type statisticSettings struct {
	Doc     string    `json:"doc" doc:"What it is, for the reader."`
	Formula string    `json:"formula" doc:"Lines that end by defining statistic and p_value, or estimate and se."`
	Tail    plan.Tail `json:"tail" doc:"The side on which a test rejects."`

	Truth *document.Node `json:"truth" doc:"What an estimate estimates."`

	Hypothesis inference.Hypothesis `json:"hypothesis" doc:"The null of a test, from which its bootstraps draw."`

	Parameters map[string]*document.Node `json:"parameters" doc:"Defaults for keys that a method may give it."`

	Univariate bool `json:"univariate" doc:"The formula's model has one variable, which the key series may name."`

	scriptKeys
	InitialRows int `json:"initial_rows" doc:"The rows before its T periods that a function in R or Python gets."`
}

// catalog finds a study's own statistics, and those of the library.
type catalog struct {
	// own is the study's section, which may be nil.
	own     *document.Node
	library map[string]*document.Node
	// scripts holds the formulas that have been parsed, by their texts.
	scripts map[string]*formula.Script
	// onData is true if there is no process, and so no truth.
	onData bool
}

// newCatalog checks that the section is a mapping.
func newCatalog(section *document.Node, faults *document.Faults) *catalog {
	if !section.Empty() && section.Kind != formula.Mapping {
		faults.Add(section.Place, "expected a mapping of names to statistics, each with a formula")
		section = nil
	}
	return &catalog{own: section, library: map[string]*document.Node{}, scripts: map[string]*formula.Script{}}
}

// find returns the definition of a name, or nil if it is none or that of a built-in method.
// The study's own names come first, so that a name which a later release adds breaks no study.
func (c *catalog) find(name string) (definition *document.Node, inLibrary bool) {
	if c.own.Get(name) != nil {
		return c.own.Get(name), false
	}
	if !slices.Contains(statistics.Names(), name) {
		return nil, false
	}
	if c.library[name] == nil {
		file := document.Read("the library's "+name+".yaml", statistics.Text(name), &document.Faults{})
		c.library[name] = file.Get("statistics").Get(name)
	}
	return c.library[name], true
}

// names lists all that a method may use.
func (c *catalog) names() []string {
	var names []string
	for _, k := range namesIn("statistics", c.own) {
		names = append(names, k.node.Text)
	}
	return slices.Concat(names, methods.Table.Names(), statistics.Names())
}

func (c *catalog) script(text string) (script *formula.Script, err error) {
	if c.scripts[text] == nil {
		c.scripts[text], err = formula.ParseScript(text)
	}
	return c.scripts[text], err
}

// readStatistic completes the call of a statistic, and reports whether it is sound.
func (r *callReader) readStatistic(c *call, node, definition *document.Node, inLibrary bool, from defaults) bool {
	if !inLibrary {
		r.Mention(c.Use)
	}
	var s statisticSettings
	before := len(*r.Faults)
	r.Decode(definition, &s)
	if s.Tail == "" && len(*r.Faults) > before {
		s.Tail = plan.UpperTail // It stands in for one that may be misspelt, so that no second mistake follows.
	}
	if s.hasScript() {
		return r.readFunction(c, node, definition, s)
	}
	if s.Formula == "" && len(*r.Faults) == before {
		r.Faults.Place(definition, errors.New("a statistic needs a formula, or a file under r or python"))
	}
	if s.Formula == "" {
		return false
	}
	script, err := r.statistics.script(s.Formula)
	if err != nil {
		r.Faults.Place(definition, setting.At("formula", err))
		return false
	}
	m := &own.Formula{Formula: script.Canonical(), Tail: s.Tail, Hypothesis: s.Hypothesis, Closed: inLibrary}
	r.readSettings(c, m, s, script, node, from)
	r.readParameters(c, m, s, script)
	c.node = c.node.With("formula", definition.Get("formula"))
	r.remarkIdle(c, definition, script)

	entry, err := methods.Table.Find("formula")
	if err == nil {
		c.definition, err = entry.Define(m)
	}
	if err != nil {
		r.Faults.Place(node, err)
		return false
	}
	c.definition.Written = s.Formula
	return r.readMentioned(c, script, definition.Get("formula"))
}

// readSettings reads the keys that the call of a formula has by what the formula mentions and defines.
func (r *callReader) readSettings(
	c *call, m *own.Formula, s statisticSettings, script *formula.Script, node *document.Node, from defaults,
) {
	var keys []string
	if slices.Contains(script.Outside(), "model") && (m.Closed || !r.Parameters.Has("model")) {
		m.Model, m.Univariate, keys = &method.LaggedModel{}, s.Univariate, []string{"model"}
	}
	if m.Univariate {
		keys = append(keys, "series")
	}
	if !script.Defines("statistic") {
		m.Tail, keys = "", append(keys, "truth")
	}
	r.Respell(node, slices.Concat(keysOfCall, keys, slices.Sorted(maps.Keys(s.Parameters))))
	fields := slices.DeleteFunc(slices.Clone(document.Fields(reflect.TypeOf(m))), func(f document.Field) bool {
		return !slices.Contains(keys, f.Key)
	})
	c.node, c.inheritance = from.fill(r.Decoder, node, fields)
	if m.Model == nil {
		c.dropped = nil // a formula that names no model is not expected to follow it
	}
	if c.node.Get("truth") == nil && !r.statistics.onData {
		c.node = c.node.With("truth", s.Truth)
	}
	r.Decode(only(c.node, keys), m)
}

// readParameters gives a formula the values that it mentions: those of the call, or else the statistic's
// defaults, or else the cell's parameters. A formula of the library sees none of the cell's.
func (r *callReader) readParameters(c *call, m *own.Formula, s statisticSettings, script *formula.Script) {
	m.Parameters = formula.Values{}
	for _, name := range script.Outside() {
		switch {
		case s.Parameters[name] != nil && c.node.Get(name) != nil:
			m.Parameters[name] = r.Value(c.node.Get(name))
		case s.Parameters[name] != nil:
			m.Parameters[name] = r.Value(s.Parameters[name])
		case !m.Closed && r.Parameters.Has(name):
			r.Mention(name)
			value, err := r.Parameters.Value(name)
			r.Faults.Place(c.node, err)
			m.Parameters[name] = value
		}
	}
}

// remarkIdle notes the keys of a statistic that its formula has no use for.
func (r *callReader) remarkIdle(c *call, definition *document.Node, script *formula.Script) {
	idle := []string{"tail", "hypothesis"}
	if script.Defines("statistic") {
		idle = []string{"truth"}
	}
	idle = append(idle, "initial_rows")
	if !slices.Contains(script.Outside(), "model") {
		idle = append(idle, "univariate")
	}
	isUnmentioned := func(key string) bool { return !slices.Contains(script.Outside(), key) }
	unmentioned := definition.Get("parameters").Filter(isUnmentioned)
	prefix := "statistics." + c.Use
	c.dropped = slices.Concat(
		c.dropped,
		namesIn(prefix, only(definition, idle)),
		namesIn(prefix+".parameters", unmentioned),
	)
}

// readMentioned includes the methods that a formula takes values from. A name
// means a method of the study's list, or else any that could stand there.
func (r *callReader) readMentioned(c *call, script *formula.Script, text *document.Node) bool {
	for _, name := range script.Quoted(statistic.OfOthers...) {
		item := r.named(name)
		if item == nil {
			item = document.NodeOf(formula.TextOf(name), text.Place)
		}
		other := r.readInner(item, r.defaults)
		if other == nil {
			return false
		}
		c.include(name, other)
		c.inherited = append(c.inherited, other.inherited...)
	}
	return true
}

// named returns the item of the study's list that has a name in this cell, or nil.
func (r *callReader) named(name string) *document.Node {
	quiet := *r.Decoder
	quiet.Faults = &document.Faults{} // they are reported where the item is read
	for _, item := range r.items {
		var keys callKeys
		if !item.Empty() && item.Kind == formula.Mapping {
			quiet.Decode(only(item, keysOfCall), &keys)
		}
		hasName := keys.Name == name || keys.Name == "" && keys.Use == name
		if hasName && (keys.When.Empty() || quiet.Holds(keys.When)) {
			return item
		}
	}
	return nil
}

// StatisticDoc says what a statistic of the library is.
func StatisticDoc(name string) string {
	definition, _ := newCatalog(nil, nil).find(name)
	if definition.Get("doc") == nil {
		return ""
	}
	return definition.Get("doc").Text
}

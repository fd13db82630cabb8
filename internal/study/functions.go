package study

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/interpreter"
	"github.com/cointgrid/cointgrid/internal/methods"
	"github.com/cointgrid/cointgrid/internal/methods/foreign"
	"github.com/cointgrid/cointgrid/internal/setting"
	"github.com/cointgrid/cointgrid/internal/study/document"
)

// readFunction completes the call of a statistic in R or Python, and reports whether it is sound.
func (r *callReader) readFunction(c *call, node, definition *document.Node, s statisticSettings) bool {
	language := string(s.language())
	f := r.loader.readScript(r.Decoder, scriptUse{scriptKeys: s.scriptKeys, function: interpreter.Statistic})
	if s.Formula != "" {
		r.Faults.Place(definition, setting.Wrong(language, "the statistic also has a formula; keep one of the two"))
		return false
	}
	m := &foreign.Statistic{InitialRows: s.InitialRows, Tail: s.Tail, Hypothesis: s.Hypothesis}
	own := formula.Values{}
	keys := slices.Sorted(maps.Keys(s.Parameters))
	r.Respell(node, slices.Concat(keysOfCall, keys, []string{"truth"}))
	for _, name := range keys {
		own[name] = r.Value(s.Parameters[name])
		if node.Get(name) != nil {
			own[name] = r.Value(node.Get(name))
		}
	}
	m.Parameters = r.parametersOf(f)
	maps.Copy(m.Parameters, own)

	err := r.probe(m, f, fmt.Sprint(c.Use, own))
	if err := errors.Join(err, setting.At(language, f.err)); err != nil {
		r.Faults.Place(definition, err)
		return false
	}
	c.node = node.With(language, definition.Get(language)).With("initial_rows", definition.Get("initial_rows"))
	idle := []string{"univariate", "truth"}
	if m.IsTest() {
		c.dropped = namesIn("statistics."+c.Use, only(node, []string{"truth"}))
	} else {
		m.Tail, idle = "", []string{"univariate", "tail", "hypothesis"}
		if node.Get("truth") != nil {
			r.Decode(node.Get("truth"), &m.Truth)
		} else if !r.statistics.onData {
			r.Decode(s.Truth, &m.Truth)
		}
	}
	c.dropped = append(c.dropped, namesIn("statistics."+c.Use, only(definition, idle))...)

	entry, err := methods.Table.Find("function")
	if err == nil {
		c.definition, err = entry.Define(m)
	}
	r.Faults.Place(node, err)
	return err == nil
}

// parametersOf returns all of a cell's parameters. On data it leaves out those that vary over the study's grid.
func (r *callReader) parametersOf(f *scriptFile) formula.Values {
	if !r.statistics.onData {
		return allParameters(r.Decoder)
	}
	point, values := formula.Values{}, formula.Values{}
	for _, name := range r.loader.axisNames() {
		value, err := r.Parameters.Value(name)
		if err == nil {
			point[name] = value
		}
	}
	for _, name := range r.Parameters.Names() {
		var faults document.Faults
		value, err := r.loader.decoder(point, &faults).Parameters.Value(name)
		if err == nil && len(faults) == 0 {
			values[name] = value
		} else if f.mentions(name) {
			const leftOut = "%s does not get the parameter %s, which varies over the grid; --set gives it a value"
			r.loader.code.warnf(leftOut, f.File, name)
		}
	}
	return values
}

// probe gives a statistic its script and what that returns. Until the function has
// succeeded in some cell with these own settings, it is tried on the samples of this one.
func (r *callReader) probe(m *foreign.Statistic, f *scriptFile, settings string) (err error) {
	code := &r.loader.code
	m.Script = f.Script
	found := f.findings[settings]
	if f.err == nil && !found.Succeeded && r.process != nil && !code.isUntried {
		code.try(f, func(session *interpreter.Session) { found, err = m.Probe(session, r.process, probeKey) })
		f.findings[settings] = found
	}
	if found.Succeeded && !found.Repeats {
		code.warnf(unrepeatable, f.File, interpreter.Statistic)
	}
	m.Script, m.Returns = f.Script, found.Returns
	return err
}

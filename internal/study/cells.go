package study

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/cointgrid/cointgrid/internal/dgp"
	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/setting"
	"github.com/cointgrid/cointgrid/internal/study/document"
)

// cellFaults are the faults at one place: those of the first cell that has any there.
type cellFaults struct {
	faults document.Faults
	cell   string
	cells  int
}

// readCells adds the cells to the plan.
func (l *loader) readCells(replications *int64) {
	var found []*cellFaults
	tried, size := 0, 0
	for point := range l.combinations() {
		var faults document.Faults
		d := l.decoder(point, &faults)
		if excluded(d, l.Exclude) && len(faults) == 0 {
			continue
		}
		cell := l.readCell(d, point, replications)
		found = noteFaults(found, faults, l.plan.Label(cell))
		tried++
		if len(cell.Methods) > 0 {
			l.plan.Cells = append(l.plan.Cells, cell)
			l.noteFixed(d.Parameters)
		}
		size += len(cell.Process)
		for _, m := range cell.Methods {
			size += len(m.Definition) + 100*len(m.Quantities)
		}
		if tried > MaxCells || size > maxPlanBytes {
			const cause = "the study is past the limits of %d cells and %d MiB of definitions"
			l.faults.Add(cmp.Or(l.Grid, l.root).Place, cause, MaxCells, maxPlanBytes>>20)
			break
		}
		if l.budget < 0 {
			break
		}
	}
	for _, f := range found {
		for _, fault := range f.faults {
			l.faults.Add(fault.Place, "%s%s", fault.Cause, f.where(tried))
		}
	}
	if len(l.plan.Cells) == 0 && len(l.faults) == 0 {
		l.faults.Add(cmp.Or(l.Exclude, l.Methods).Place, "no cell with a method is left")
	}
	l.checkMeasures()
	l.checkPrecision()
	l.checkPooled()
}

func noteFaults(found []*cellFaults, faults document.Faults, cell string) []*cellFaults {
	var seen []*cellFaults
	for _, fault := range faults {
		i := slices.IndexFunc(found, func(f *cellFaults) bool { return f.faults[0].Place == fault.Place })
		if i < 0 {
			i, found = len(found), append(found, &cellFaults{cell: cell})
		}
		if found[i].cell == cell {
			found[i].faults = append(found[i].faults, fault)
		}
		if !slices.Contains(seen, found[i]) {
			seen = append(seen, found[i])
			found[i].cells++
		}
	}
	return found
}

func (f *cellFaults) where(cells int) string {
	switch f.cells {
	case cells:
		return ""
	case 1:
		return fmt.Sprintf(" (in the cell %s)", f.cell)
	}
	return fmt.Sprintf(" (in the cell %s and %d more)", f.cell, f.cells-1)
}

// noteFixed keeps the defined parameters that have had one value in all cells so far.
func (l *loader) noteFixed(parameters formula.Parameters) {
	if l.plan.Fixed == nil {
		l.plan.Fixed = map[string]string{}
	}
	for name := range l.defined {
		old, isFixed := l.plan.Fixed[name]
		if !isFixed && len(l.plan.Cells) != 1 {
			continue
		}
		v, _ := parameters.Value(name) // readCell has evaluated it
		l.plan.Fixed[name] = v.String()
		if isFixed && old != l.plan.Fixed[name] {
			delete(l.plan.Fixed, name)
		}
	}
}

func (l *loader) readCell(d *document.Decoder, point formula.Values, replications *int64) plan.Cell {
	cell := plan.Cell{Values: []string{}, Replications: l.usualReplications(), Null: plan.NoNull}
	for _, name := range l.plan.Axes {
		cell.Values = append(cell.Values, point[name].String())
	}
	// A faulty parameter would only cause more faults wherever it is used.
	for _, name := range d.Parameters.Names() {
		_, _ = d.Parameters.Value(name) // the fault is recorded at the parameter
	}
	if len(*d.Faults) > 0 {
		return cell
	}
	d.Decode(l.Replications, &cell.Replications)
	d.Faults.Place(l.root, setting.Between("replications", cell.Replications, 1, MaxReplications))
	if replications != nil {
		cell.Replications = *replications
	}
	process, definition := l.readProcess(d)
	cell.Process = definition
	cell.Methods = l.readMethods(d, process, definition)
	return cell
}

// processSettings is the dgp section. Workers never see Fitted: it becomes a VECM here.
type processSettings struct {
	dgp.Settings
	Fitted *fitted `json:"fitted" doc:"The process that is estimated from a file of data."`
	scriptKeys
}

// readProcess returns no definition if the process is faulty. It may still
// return a stand-in with the same variables, against which models can be checked.
func (l *loader) readProcess(shared *document.Decoder) (*dgp.Process, json.RawMessage) {
	definition := dgp.Definition{Parameters: formula.Values{}, Seed: l.Seed, Common: l.Common}
	d := *shared
	d.Mention = func(name string) {
		shared.Mention(name)
		if d.Parameters.Has(name) {
			definition.Parameters[name], _ = d.Parameters.Value(name) // readCell has evaluated it
		}
	}
	before, node := len(*d.Faults), d.Resolve(l.DGP)
	if node.Empty() {
		return nil, nil
	}
	var s processSettings
	if !node.Get("fitted").Empty() {
		var model method.TestModel
		shared.Decode(l.Model, &model)
		s.Fitted = newFitted(model.ModelSettings)
		for _, key := range []string{"lags", "deterministic", "rank", "seasons"} {
			l.usage.used["model."+key] = true
		}
		mentionDefaults(d, node.Get("fitted"), l.Model)
	}
	d.Decode(node, &s)
	if s.Fitted != nil {
		if len(*d.Faults) == before {
			d.Faults.Place(node, l.applyFitted(s.Fitted, &s.Settings))
		}
		if len(*d.Faults) > before {
			return nil, nil
		}
	}
	if s.hasScript() && len(*d.Faults) == before {
		d.Faults.Place(node, l.applyScript(&d, &s))
	}
	if s.hasScript() && len(*d.Faults) > before {
		return nil, nil
	}
	process, err := dgp.New(s.Settings, d.Parameters)
	if err == nil {
		for _, name := range s.Equations.Mentions() {
			d.Mention(name)
		}
		definition.Settings, definition.Changes = s.Settings, process.Changes()
		var raw json.RawMessage
		raw, err = json.Marshal(definition)
		if err == nil && len(*d.Faults) == before {
			// Reading a process costs about a step for each byte.
			err = d.Budget.Spend(len(raw) / 4)
			if err == nil {
				return process, raw
			}
		}
	}
	d.Faults.Place(node, err)
	return standInFor(s.Settings, d.Parameters), nil
}

// standInFor returns a process with the variables and periods of a faulty one,
// against which the methods can still be checked. It is nil if those are faulty too.
func standInFor(faulty dgp.Settings, parameters formula.Parameters) *dgp.Process {
	settings := dgp.Settings{
		Observations: faulty.Observations,
		Presample:    faulty.Presample,
		Sources:      dgp.Sources{VECM: &dgp.VECM{Variables: faulty.Observe}},
	}
	process, err := dgp.New(settings, parameters)
	if err != nil {
		return nil
	}
	return process
}

// checkMeasures finds measures that no method of the study has.
func (l *loader) checkMeasures() {
	if len(l.faults) > 0 || len(l.Measures) == 0 {
		return
	}
	valid := []string{
		string(plan.Rejection), "size_adjusted",
		string(plan.Mean), string(plan.Quantile), "median",
		string(plan.Bias), string(plan.RMSE), string(plan.Coverage),
	}
	for _, cell := range l.plan.Cells {
		for _, m := range cell.Methods {
			for _, q := range m.Quantities {
				for _, name := range append([]string{string(q.Measure)}, q.Classes...) {
					if name != "" && !slices.Contains(valid, name) {
						valid = append(valid, name)
					}
				}
			}
		}
	}
	names := make([]string, len(l.Measures))
	for i, m := range l.Measures {
		names[i] = string(m)
	}
	_, err := setting.Indices("measure", names[:min(len(names), len(valid)+1)], valid)
	l.faults.Place(l.root, setting.At("measures", err))
}

package surfaces

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// source is one quantity of one method in one cell.
type source struct {
	aggregate.Subject
	quantity int
	process  process
}

// process is the part of a cell's process definition that a surface depends on.
type process struct {
	Settings struct {
		Observations int `json:"observations"`
	} `json:"settings"`
	Parameters json.RawMessage `json:"parameters"`
	Common     bool            `json:"common"`
}

func (p process) periods() int { return p.Settings.Observations }

// stream is equal for cells of a study that have the same random numbers.
func (p process) stream() string {
	if p.Common {
		return ""
	}
	return string(p.Parameters)
}

// gather sorts the quantities in the scope into statistics, which have no quantiles yet.
func gather(s *aggregate.Study, r Request) (*Surfaces, error) {
	subjects, err := s.Subjects(r.Scope)
	if err != nil {
		return nil, err
	}
	processes := make([]process, len(s.Plan.Cells))
	for i, cell := range s.Plan.Cells {
		if err := json.Unmarshal(cell.Process, &processes[i]); err != nil {
			return nil, fmt.Errorf("the process of %s cannot be read: %w", s.Plan.Label(cell), err)
		}
	}
	over, err := sizeAxis(s.Plan, processes, r.Over)
	if err != nil {
		return nil, err
	}
	kept := axesApartFrom(s.Plan, over)
	all := &Surfaces{Study: s, Axes: pick(s.Plan.Axes, kept), Smoothing: r.Smoothing}
	byName := map[string]*Statistic{}
	for _, subject := range subjects {
		for i, q := range subject.Method.Quantities {
			if (q.Kind != plan.Test && q.Kind != plan.Estimate) || !r.Includes(q) {
				continue
			}
			values := pick(s.Plan.Cells[subject.Cell].Values, kept)
			statistic := &Statistic{Values: values, Method: subject.Method.Name, Quantity: q}
			name := fmt.Sprintf("%q %q %q %q", values, statistic.Method, q.Name, q.Kind)
			if byName[name] == nil {
				byName[name] = statistic
				all.Statistics = append(all.Statistics, statistic)
			}
			from := source{Subject: subject, quantity: i, process: processes[subject.Cell]}
			byName[name].sources = append(byName[name].sources, from)
		}
	}
	if len(all.Statistics) == 0 {
		return nil, aggregate.Refusef("there are no quantiles to fit: no method gives a test statistic or an estimate")
	}
	for _, statistic := range all.Statistics {
		if err := statistic.sort(); err != nil {
			return nil, aggregate.Refusef("%s: %w; --over must name the grid parameter that changes them",
				all.Name(statistic), err)
		}
	}
	return all, nil
}

// sort orders the sources by their sample sizes, and sets Periods.
func (s *Statistic) sort() error {
	slices.SortFunc(s.sources, func(a, b source) int { return cmp.Compare(a.process.periods(), b.process.periods()) })
	for _, from := range s.sources {
		if slices.Contains(s.Periods, from.process.periods()) {
			return fmt.Errorf("two cells have %d observations", from.process.periods())
		}
		s.Periods = append(s.Periods, from.process.periods())
	}
	return nil
}

// sizeAxis finds the grid parameter with that name, or else the one that equals the number of observations.
func sizeAxis(p *plan.Plan, processes []process, name string) (int, error) {
	varies := slices.ContainsFunc(processes, func(other process) bool {
		return other.periods() != processes[0].periods()
	})
	if !varies {
		return 0, aggregate.Refusef("a response surface needs a grid over the sample size, and every cell has %d "+
			"observations; write observations: =T, and T: [25, 50, 100, 400] under grid", processes[0].periods())
	}
	if slices.Contains(p.Axes, name) {
		return slices.Index(p.Axes, name), nil
	}
	if name != "" {
		return 0, aggregate.Refusef("--over: %w", setting.Unknown("grid parameter", name, p.Axes))
	}
	for axis := range p.Axes {
		equal := true
		for i, cell := range p.Cells {
			equal = equal && plan.SameValue(cell.Values[axis], strconv.Itoa(processes[i].periods()))
		}
		if equal {
			return axis, nil
		}
	}
	return 0, aggregate.Refusef("no grid parameter equals the number of observations; "+
		"name the one that changes it with --over, from %s", strings.Join(p.Axes, ", "))
}

// axesApartFrom lists the axes other than over and those that move together with it.
func axesApartFrom(p *plan.Plan, over int) []int {
	var kept []int
	for axis := range p.Axes {
		if axis != over && !follows(p, axis, over) {
			kept = append(kept, axis)
		}
	}
	return kept
}

// follows reports whether an axis varies, and has one value for each value of the leader.
func follows(p *plan.Plan, axis, leader int) bool {
	varies := false
	values := map[string]string{}
	for _, cell := range p.Cells {
		value, seen := values[cell.Values[leader]]
		if seen && value != cell.Values[axis] {
			return false
		}
		values[cell.Values[leader]] = cell.Values[axis]
		varies = varies || cell.Values[axis] != p.Cells[0].Values[axis]
	}
	return varies
}

func pick(texts []string, indices []int) []string {
	picked := make([]string, len(indices))
	for i, index := range indices {
		picked[i] = texts[index]
	}
	return picked
}

// join leaves out the empty texts.
func join(separator string, texts ...string) string {
	return strings.Join(slices.DeleteFunc(texts, func(text string) bool { return text == "" }), separator)
}

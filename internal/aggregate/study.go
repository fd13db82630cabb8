package aggregate

import (
	"errors"
	"fmt"
	"slices"

	"github.com/cointgrid/cointgrid/internal/plan"
)

// Study reads the outcomes of one definition. It sees each series as it was
// when first read, so its figures fit together while the study still runs.
// It is not safe for concurrent use.
type Study struct {
	Plan *plan.Plan
	Run  plan.Run
	// Stopping is nil unless the study has a precision. Plan then has the replications that the precision asks for.
	Stopping *Stopping
	// Builds are the programs that have computed for the store.
	Builds []plan.Contribution

	results  plan.Results
	stored   map[plan.Series][]plan.Range
	progress map[place]Progress
	figures  map[answered]Figure
	// held bounds the outcomes that one sample keeps in memory.
	held int64
	// err is the first failure to read a sample.
	err error
}

// place is one method in one cell.
type place struct {
	cell   int
	method string
}

type answered struct {
	place
	Question
}

// RequestError says that the caller asked for something that the store cannot
// give, as opposed to a failure to read it.
type RequestError struct{ error }

// Refusef returns a RequestError with a formatted message.
func Refusef(format string, args ...any) error { return RequestError{fmt.Errorf(format, args...)} }

// IsRefusal reports whether err is a RequestError, or wraps one.
func IsRefusal(err error) bool {
	_, refused := errors.AsType[RequestError](err)
	return refused
}

// Open picks the definition with that number, or with 0 the one that was run last.
func Open(results plan.Results, run int) (*Study, error) {
	runs, err := results.Runs()
	if err != nil {
		return nil, err
	}
	if len(runs) == 0 {
		return nil, errors.New("no study has been run in this store yet")
	}
	i := len(runs) - 1
	if run != 0 {
		i = slices.IndexFunc(runs, func(r plan.Run) bool { return r.Number == run })
		if i < 0 {
			return nil, Refusef("--run: the store has no run %d; its last is number %d, "+
				"and 'coordinator status' lists them", run, len(runs))
		}
	}
	p, err := results.Plan(runs[i].Number)
	if err != nil {
		return nil, err
	}
	s := newStudy(p, results)
	s.Run = runs[i]
	s.Builds, err = results.Builds()
	if err != nil {
		return nil, err
	}
	if p.Precision > 0 {
		s.Stopping = NewStopping(p, results)
		if err := s.Stopping.advance(s.stored); err != nil {
			return nil, err
		}
		s.Plan = s.Stopping.Plan()
	}
	return s, nil
}

func newStudy(p *plan.Plan, results plan.Results) *Study {
	return &Study{
		Plan: p, results: results, held: 1 << 20,
		stored: map[plan.Series][]plan.Range{}, progress: map[place]Progress{}, figures: map[answered]Figure{},
	}
}

// Method finds a method of a cell by its name.
func (s *Study) Method(cell int, name string) (plan.Method, bool) {
	for _, m := range s.Plan.Cells[cell].Methods {
		if m.Name == name {
			return m, true
		}
	}
	return plan.Method{}, false
}

// Stored lists the planned replications of a method that the store holds.
func (s *Study) Stored(cell int, m plan.Method) ([]plan.Range, error) {
	all, ok := s.stored[m.Series]
	if !ok {
		var err error
		all, err = s.results.Stored(m.Series)
		if err != nil {
			return nil, err
		}
		s.stored[m.Series] = all
	}
	return within(all, plan.Range{First: 1, Count: s.Plan.Cells[cell].Replications}), nil
}

func within(ranges []plan.Range, bounds plan.Range) []plan.Range {
	var cut []plan.Range
	for _, r := range ranges {
		first, end := max(r.First, bounds.First), min(r.End(), bounds.End())
		if first < end {
			cut = append(cut, plan.Range{First: first, Count: end - first})
		}
	}
	return cut
}

// windowValues bounds the numbers that one read brings into memory.
const windowValues = 1 << 18

// summaryWindow is the replications in one read of summaries, whose histograms may have a bin for each.
const summaryWindow = 1 << 20

// Scan visits in order the stored blocks of a method within bounds.
func (s *Study) Scan(cell int, m plan.Method, bounds plan.Range, visit func(plan.Block) error) error {
	stored, err := s.Stored(cell, m)
	if err != nil {
		return err
	}
	width := plan.Width(m.Quantities)
	window := int64(max(1, windowValues/max(1, width)))
	if s.Plan.Keep == plan.KeepSummaries {
		window = summaryWindow
	}
	for _, r := range within(stored, bounds) {
		for first := r.First; first < r.End(); first += window {
			wanted := plan.Range{First: first, Count: min(window, r.End()-first)}
			blocks, err := s.results.Read(m.Series, wanted)
			if err != nil {
				return err
			}
			if s.Plan.Keep != plan.KeepSummaries && replicationsIn(blocks) != wanted.Count {
				return errors.New("the coordinator removed a wrong worker's outcomes while they were read; try again")
			}
			for _, b := range blocks {
				if b.Summary == nil && len(b.Columns) != width {
					return fmt.Errorf("the store holds %d columns for %s where its study has %d",
						len(b.Columns), m.Name, width)
				}
				if err := visit(b); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func replicationsIn(blocks []plan.Block) (n int64) {
	for _, b := range blocks {
		n += b.Count
	}
	return n
}

// scanDigested is Scan with summaries in place of the columns that they cover.
func (s *Study) scanDigested(cell int, m plan.Method, bounds plan.Range, visit func(plan.Block) error) error {
	stored, err := s.Stored(cell, m)
	if err != nil {
		return err
	}
	digest := LayoutOf(s.Plan, m).Digest(m.Series)
	for _, r := range within(stored, bounds) {
		next := r.First
		columnsUpTo := func(end int64) error {
			return s.Scan(cell, m, plan.Range{First: next, Count: end - next}, visit)
		}
		for first := r.First; first < r.End(); first += summaryWindow {
			summaries, err := s.results.Read(digest, plan.Range{First: first, Count: min(summaryWindow, r.End()-first)})
			if err != nil {
				return err
			}
			for _, b := range summaries {
				if b.End() > r.End() {
					break
				}
				if err := columnsUpTo(b.First); err != nil {
					return err
				}
				if err := visit(b); err != nil {
					return err
				}
				next = b.End()
			}
		}
		if err := columnsUpTo(r.End()); err != nil {
			return err
		}
	}
	return nil
}

func (s *Study) planned(cell int) plan.Range {
	return plan.Range{First: 1, Count: s.Plan.Cells[cell].Replications}
}

package store

import (
	"errors"
	"io/fs"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/plan"
)

// rangesOf lists the runs of true in a slice indexed by replication.
func rangesOf(held []bool, within plan.Range) (ranges []plan.Range) {
	for n := within.First; n < min(within.End(), int64(len(held))); n++ {
		last := len(ranges) - 1
		if held[n] && last >= 0 && ranges[last].End() == n {
			ranges[last].Count++
		} else if held[n] {
			ranges = append(ranges, plan.Range{First: n, Count: 1})
		}
	}
	return ranges
}

func TestOverlappingCommitsAgreeWithAPlainModel(t *testing.T) {
	const replications = 3000
	for seed := range uint64(effort(4, 40)) {
		random := rand.New(rand.NewPCG(seed, 0))
		someRange := func() plan.Range {
			return plan.Range{First: 1 + random.Int64N(replications), Count: random.Int64N(1 << random.IntN(10))}
		}
		path, p := tempStore(t), testPlan(3)
		s, all := begin(t, path, p), seriesOf(p)
		model := map[plan.Series][]bool{}
		for _, series := range all {
			model[series] = make([]bool, 2*replications)
		}
		for range 30 {
			var group []Record
			for range random.IntN(8) {
				series, r := all[random.IntN(len(all))], someRange()
				group = append(group, outcomes(series, r.First, r.Count))
				for n := r.First; n < r.End(); n++ {
					model[series][n] = true
				}
			}
			must(t, s.Commit(group))
			if random.IntN(10) == 0 {
				must(t, s.Close())
				s = begin(t, path, p)
			}

			series, window := all[random.IntN(len(all))], someRange()
			stored, err := s.Stored(series)
			must(t, err)
			modelled := rangesOf(model[series], everything)
			if !slices.Equal(stored, modelled) {
				t.Fatalf("seed %d: stored %v, want %v", seed, stored, modelled)
			}
			var want []plan.Block
			reasons := map[string]int64{}
			for _, r := range rangesOf(model[series], window) {
				want = append(want, outcomes(series, r.First, r.Count).Block)
				for _, f := range want[len(want)-1].Failures {
					reasons[f.Reason]++
				}
			}
			got, err := s.Read(series, window)
			must(t, err)
			if !slices.EqualFunc(got, want, sameBlock) {
				t.Fatalf("seed %d: the window %v is wrong", seed, window)
			}
			failures, err := s.Failures(series, window)
			must(t, err)
			if !maps.Equal(failures, reasons) {
				t.Fatalf("seed %d: failures %v, want %v", seed, failures, reasons)
			}
		}
		checkOutcomes(t, s, p)
	}
}

func TestTheFirstOutcomeIsKept(t *testing.T) {
	p := testPlan(1)
	s, series := begin(t, tempStore(t), p), seriesOf(p)[0]
	other := outcomes(plan.Series{1}, 3, 5)
	other.Series = series
	must(t, s.Commit([]Record{outcomes(series, 1, 10), other}))
	must(t, s.Commit([]Record{other}))
	held := checkOutcomes(t, s, p)
	if held != 10 {
		t.Errorf("the store holds %d outcomes", held)
	}
}

func TestABadRecordFailsItsWholeCommit(t *testing.T) {
	p := testPlan(1)
	s, series := begin(t, tempStore(t), p), seriesOf(p)[0]
	for want, spoil := range map[string]func(*Record){
		"no definition":        func(r *Record) { r.Series = plan.Series{} },
		"from number 0":        func(r *Record) { r.Block.First = 0 },
		"not a range":          func(r *Record) { r.Block.First = math.MaxInt64 },
		"must have 5 columns":  func(r *Record) { r.Block.Columns = r.Block.Columns[1:] },
		"no summary":           func(r *Record) { r.Block.Summary = []byte{1} },
		"column 2 has 1 value": func(r *Record) { r.Block.Columns[1] = []float64{1} },
		"has +Inf":             func(r *Record) { r.Block.Columns[0][0] = math.Inf(1) },
		"has NaN":              func(r *Record) { r.Block.Columns[0][0] = math.NaN() },
		"must be NaN":          func(r *Record) { r.Block.Failures = []plan.Failure{{Replication: 12}} },
		"outside the block":    func(r *Record) { r.Block.Failures = []plan.Failure{{Replication: 99}} },
	} {
		bad := outcomes(series, 11, 3)
		spoil(&bad)
		err := s.Commit([]Record{outcomes(series, 1, 10), bad})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	held := checkOutcomes(t, s, p)
	if held != 0 {
		t.Errorf("%d outcomes of failed commits were kept", held)
	}
	must(t, s.Commit([]Record{outcomes(series, 1, 10)}))
}

func TestDefinitionsAreKeptApart(t *testing.T) {
	path, first, grown, changed := tempStore(t), testPlan(1), testPlan(2), testPlan(1)
	changed.Arithmetic = "corrected"
	changed.Cells[0].Methods[0].Series = changed.SeriesOf(changed.Cells[0].Process, nil)
	for _, step := range []struct {
		plan  *plan.Plan
		held  int64
		order []int
	}{{first, 0, []int{1}}, {grown, 50, []int{1, 2}}, {changed, 0, []int{1, 2, 3}}, {first, 50, []int{2, 3, 1}}} {
		s := begin(t, path, step.plan)
		held := checkOutcomes(t, s, step.plan)
		if held != step.held {
			t.Errorf("runs %v: %d outcomes are there already, want %d", step.order, held, step.held)
		}
		must(t, s.Commit([]Record{outcomes(seriesOf(step.plan)[0], 1, 50)}))
		runs, err := s.Runs()
		must(t, err)
		if !slices.EqualFunc(runs, step.order, func(r plan.Run, n int) bool { return r.Number == n }) {
			t.Fatalf("runs %v, want the order %v", runs, step.order)
		}
		got, err := s.Plan(runs[len(runs)-1].Number)
		must(t, err)
		if !reflect.DeepEqual(got, step.plan) {
			t.Errorf("the plan came back as %+v", got)
		}
		_, err = s.Plan(9)
		if err == nil || !strings.Contains(err.Error(), "no run 9") {
			t.Errorf("a missing run gives %v", err)
		}
		must(t, s.Close())
	}
}

func TestSummariesCountEachReplicationOnce(t *testing.T) {
	path, p := tempStore(t), testPlan(1)
	p.Keep = plan.KeepSummaries
	s, series := begin(t, path, p), seriesOf(p)[0]
	must(t, s.Commit([]Record{outcomes(series, 10001, 10000)}))
	must(t, s.Commit([]Record{outcomes(series, 1, 40000)}))
	must(t, s.Close())
	size := fileSize(t, path)
	if size > 40000 {
		t.Errorf("summaries of 40,000 replications take %d bytes", size)
	}
	var want []plan.Block
	for _, r := range [][2]int64{{1, 10000}, {10001, 10000}, {20001, 20000}} {
		want = append(want, aggregate.LayoutOf(p, p.Cells[0].Methods[0]).Summarize(outcomes(series, r[0], r[1]).Block))
	}
	s = begin(t, path, p)
	var got []plan.Block
	for first := int64(1); first <= 40000; first += 7000 {
		blocks, err := s.Read(series, plan.Range{First: first, Count: 7000})
		must(t, err)
		got = append(got, blocks...)
	}
	if !slices.EqualFunc(got, want, sameBlock) {
		t.Errorf("windows gave %d summaries that differ from the 3 expected", len(got))
	}
}

func TestReadersAndWritersShareAStore(t *testing.T) {
	p := testPlan(4)
	s := begin(t, tempStore(t), p)
	var group sync.WaitGroup
	for _, series := range seriesOf(p) {
		group.Go(func() {
			for first := int64(1); first < 500; first += 50 {
				err := s.Commit([]Record{outcomes(series, first, 50)})
				blocks, readErr := s.Read(series, everything)
				if err != nil || readErr != nil || !sameBlock(blocks[0], outcomes(series, 1, first+49).Block) {
					t.Errorf("after the commit from %d: %v, %v", first, err, readErr)
				}
			}
		})
	}
	group.Wait()
}

func TestAReaderChangesNothing(t *testing.T) {
	path, p := tempStore(t), testPlan(1)
	_, err := OpenReadOnly(path)
	if !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a missing store gives %v", err)
	}
	must(t, begin(t, path, p).Close())
	reader, err := OpenReadOnly(path)
	must(t, err)
	_, err = reader.Begin(p)
	if !errors.Is(err, ErrReadOnly) {
		t.Errorf("a write gives %v", err)
	}
	entries, _ := os.ReadDir(filepath.Dir(path))
	if len(entries) != 1 {
		t.Errorf("the folder holds %v", entries)
	}

	// A reader that lingers does not keep a run from starting, and keeps what it saw.
	must(t, begin(t, path, p).Commit([]Record{outcomes(seriesOf(p)[0], 1, 500)}))
	held := checkOutcomes(t, reader, p)
	if held != 0 {
		t.Errorf("the reader now sees %d outcomes", held)
	}
	must(t, reader.Close())
	_, err = reader.Read(plan.Series{}, everything)
	if !errors.Is(err, ErrClosed) {
		t.Errorf("a read after Close gives %v", err)
	}
}

func TestBadPathsAreNamed(t *testing.T) {
	folder := t.TempDir()
	must(t, os.Symlink("loop", filepath.Join(folder, "loop")))
	for path, want := range map[string]string{
		"": "empty", folder: "a folder",
		folder + "/missing/a.db": "missing does not exist", folder + "/loop": "symbolic links",
	} {
		_, err := Open(path)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", path, err, want)
		}
	}
}

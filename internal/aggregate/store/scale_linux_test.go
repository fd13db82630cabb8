package store

import (
	"fmt"
	"os"
	"runtime/debug"
	"strings"
	"testing"

	"github.com/cointgrid/cointgrid/internal/endtoend"
	"github.com/cointgrid/cointgrid/internal/plan"
)

// BenchmarkCommit commits shards of 100 replications of 5 methods, from 20
// cells in turn, alone and in groups.
func BenchmarkCommit(b *testing.B) {
	const methods, cells, shard = 5, 20, 100
	for _, group := range []int{1, 10, 100} {
		b.Run(fmt.Sprint("group=", group), func(b *testing.B) {
			p := testPlan(methods * cells)
			s, all := begin(b, tempStore(b), p), seriesOf(p)
			block, shards := outcomes(plan.Series{}, 1, shard).Block, 0
			if len(block.Failures) > 0 {
				b.Fatal("a block with failures cannot be moved")
			}
			for b.Loop() {
				var records []Record
				for range group {
					block.First = int64(shards/cells*shard + 1)
					for _, series := range all[shards%cells*methods:][:methods] {
						records = append(records, Record{Series: series, Block: block})
					}
					shards++
				}
				must(b, s.Commit(records))
			}
			b.ReportMetric(float64(shards)/b.Elapsed().Seconds(), "shards/s")
		})
	}
}

// peakMemory is the largest resident set while work runs, in MiB. It counts the pages of mapped files.
func peakMemory(t *testing.T, work func()) int {
	debug.FreeOSMemory()
	must(t, os.WriteFile("/proc/self/clear_refs", []byte("5"), 0))
	work()
	_, rest, _ := strings.Cut(string(contents(t, "/proc/self/status")), "VmHWM:")
	var kib int
	_, err := fmt.Sscan(rest, &kib)
	must(t, err)
	return kib >> 10
}

func TestMemoryDoesNotGrowWithTheReplications(t *testing.T) {
	endtoend.NeedFull(t, "writes 220 MB")
	const shard = 20000
	p := testPlan(1)
	series := seriesOf(p)[0]
	var peaks []int
	for _, replications := range []int64{1e6, 1e7} {
		path := tempStore(t)
		peaks = append(peaks, peakMemory(t, func() {
			s := begin(t, path, p)
			for first := int64(1); first <= replications; first += shard {
				must(t, s.Commit([]Record{outcomes(series, first, shard)}))
			}
			must(t, s.Close())
			s = begin(t, path, p)
			for first := int64(1); first <= replications; first += shard {
				_, err := s.Read(series, plan.Range{First: first, Count: shard})
				must(t, err)
			}
		}))
		each := float64(fileSize(t, path)) / float64(replications)
		t.Logf("%d replications: %d MiB resident, %.1f bytes each", replications, peaks[len(peaks)-1], each)
	}
	// The second store is 190 MiB larger.
	if peaks[1] > peaks[0]+32 {
		t.Errorf("the peak rose from %d to %d MiB", peaks[0], peaks[1])
	}
}

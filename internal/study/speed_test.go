package study

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/cointgrid/cointgrid/internal/plan"
)

// BenchmarkDraw is for profiling the bootstrap of other statistics; scripts/bench gives the figures.
func BenchmarkDraw(b *testing.B) {
	const draws = 499
	const study = `
dgp: {observations: 100, equations: "y = y[-1] + normal()\nx = x[-1] + normal()"}
statistics:
  ecm: {tail: lower, formula: "statistic = ols(diff(y), [y[-1], x[-1], diff(x), constant]).t[0]"}
model: {lags: 1, deterministic: restricted-constant}
hypothesis: {rank: 0}
methods: [{use: bootstrap, draws: %d, test: %s}]`
	for _, test := range []string{"asymptotic", "unit-root", "ecm"} {
		b.Run(test, func(b *testing.B) {
			runner := runnerOf(b, mustPlan(b, fmt.Sprintf(study, draws, test), Overrides{}).Cells[0])
			span := plan.Range{First: 1, Count: 16}
			for b.Loop() {
				runner.Run(context.Background(), span)
				span.First = span.End()
			}
			b.ReportMetric(float64(b.Elapsed())/float64(span.First-1)/draws, "ns/draw")
		})
	}
}

// BenchmarkFit is for profiling the hot path; scripts/bench gives the figures.
func BenchmarkFit(b *testing.B) {
	source, err := Open("omtzigt2003/table-4.2")
	if err != nil {
		b.Fatal(err)
	}
	const methods = "[asymptotic, bartlett, bootstrap, fdb1, fdb2]"
	for _, c := range []struct {
		name, cell, from, to string
		fits                 int
	}{
		{"fdb", "r=1", methods, "[fdb1, fdb2]", 1001},
		{"k=4", "r=1", "lags: 2", "lags: 4", 1001},
		{"T=400", "r=1", "observations: 100", "observations: 400", 1001},
		{"r=2", "r=2;s=2", methods, "[fdb1, fdb2]", 1001},
		{"rank", "r=1", methods, "[{use: fdb1, hypothesis: {rank: 1}, estimates: restricted}]", 1001},
		{"asymptotic", "r=1", methods, "[asymptotic]", 1},
		{"bartlett", "r=1", methods, "[asymptotic, bartlett]", 1},
	} {
		b.Run(c.name, func(b *testing.B) {
			text := strings.NewReplacer(c.from, c.to, "published:", "#").Replace(source.Text)
			runner := runnerOf(b, mustPlan(b, text, Overrides{Only: []string{c.cell}}).Cells[0])
			span := plan.Range{First: 1, Count: int64(max(1, 1024/c.fits))}
			for b.Loop() {
				runner.Run(context.Background(), span)
				span.First = span.End()
			}
			b.ReportMetric(float64(b.Elapsed())/float64(span.First-1)/float64(c.fits), "ns/fit")
		})
	}
}

package study

import (
	"slices"

	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// checkPooled refuses to keep summaries of a test whose critical values come from all its replications.
func (l *loader) checkPooled() {
	if l.Keep != plan.KeepSummaries {
		return
	}
	for _, cell := range l.plan.Cells {
		for _, m := range cell.Methods {
			if slices.ContainsFunc(m.Quantities, func(q plan.Quantity) bool { return q.Pooled }) {
				const cause = "%s pools the draws of all replications, so it needs keep: all"
				l.faults.Place(l.root, setting.Wrong("keep", cause, m.Name))
				return
			}
		}
	}
}

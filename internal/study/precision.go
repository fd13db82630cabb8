package study

import (
	"slices"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// The bounds of the precision, in points. The finest takes up to 2.5 billion replications.
const (
	finestPrecision   = 0.001
	coarsestPrecision = 50
)

// readPrecision returns 0 if the study has no valid precision.
func (l *loader) readPrecision() float64 {
	if l.Precision == nil {
		return 0
	}
	if !(*l.Precision >= finestPrecision && *l.Precision <= coarsestPrecision) {
		const cause = "must be from %v to %v percentage points, as 0.25 is for a size of 5.00 (0.25), not %v"
		l.faults.Place(l.root, setting.Wrong("precision", cause, finestPrecision, coarsestPrecision, *l.Precision))
		return 0
	}
	return *l.Precision
}

// usualReplications are those of a study that names none. With a precision they are enough for any share.
func (l *loader) usualReplications() int64 {
	if l.plan.Precision == 0 {
		return 1000
	}
	return plan.MostNeeded(l.plan.Precision)
}

// checkPrecision refuses a precision that has nothing to go by.
func (l *loader) checkPrecision() {
	if l.plan.Precision == 0 || len(l.faults) > 0 {
		return
	}
	if !slices.ContainsFunc(l.plan.Cells, func(cell plan.Cell) bool { return aggregate.HasShares(l.plan, cell) }) {
		const cause = "it goes by shares such as rejection and coverage, and the study shows none; " +
			"add one to measures, or give replications alone"
		l.faults.Place(l.root, setting.Wrong("precision", cause))
	}
}

package inference

import (
	"errors"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/inference/designlimit"
	"github.com/cointgrid/cointgrid/internal/inference/limit"
)

// SetDesign gives a rank test in an extended model its limit, which depends on the T periods
// of the regression and on any restricted series in them. Those are nil if they are random.
// It does nothing to any other test.
func (t *Test) SetDesign(T int, restricted *mat.Dense) {
	switch {
	case t.Rank == nil || !t.Model.Extended():
	case restricted == nil && len(t.Model.Restricted) > 0:
		t.noLimit = errors.New("the limit of the rank test depends on the restricted series, which are random")
	default:
		t.Limit, t.noLimit = designlimit.Design{Model: t.Model, T: T, Restricted: restricted}.Limit(*t.Rank)
	}
}

// NoLimit says why the Limit is nil.
func (t *Test) NoLimit() error {
	if t.noLimit != nil {
		return t.noLimit
	}
	return fmt.Errorf("the limit of the rank test is not tabulated for more than %d common trends", limit.MaxTrends)
}

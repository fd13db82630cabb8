package replicate

import (
	"testing"

	"github.com/cointgrid/cointgrid/internal/reference"
)

// covarianceProbe compares the two estimates of Omega.
type covarianceProbe struct {
	t     *testing.T
	model ModelSettings
}

func (p covarianceProbe) Prepare(c *Cell) (Analysis, error) {
	model, err := c.Model(p.model)
	covariance := errorCovariance{model: model}
	return chiSquaredTest(1, func(r *Replication) (float64, error) {
		fast, err := covariance.of(r)
		if err != nil {
			return 0, err
		}
		careful, err := model.reducedForm(r)
		if err == nil {
			reference.NearMatrix(p.t, "omega", fast, careful.Omega, 1e-8)
		}
		return 0, err
	}), err
}

func TestFastErrorCovarianceMeetsTheCarefulOne(t *testing.T) {
	set := reference.Load(t, "denmark")
	for _, rank := range []*int{nil, new(0), new(1), new(4)} {
		probe := covarianceProbe{t, ModelSettings{Lags: 2, Rank: rank, Seasons: 4, Deterministic: "restricted-constant"}}
		single, mistakes := OnData(set.Variables, set.Data, 1, []Method{probe})
		if mistakes[0] != nil {
			t.Fatal(mistakes[0])
		}
		if err := single.Outcome(t.Context(), 0, 1, nil).Err; err != nil {
			t.Error(err)
		}
	}
}

package causal

import (
	"testing"

	"github.com/cointgrid/cointgrid/internal/dgp"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/reference"
	"github.com/cointgrid/cointgrid/internal/sample"
)

func TestFastErrorCovarianceMeetsTheCarefulOne(t *testing.T) {
	set := reference.Load(t, "denmark")
	cell := method.NewCell(dgp.Observed(set.Variables, set.Data), nil)
	cell.Samples = sample.OfData(set.Variables, set.Data, 0).Batch
	for _, rank := range []*int{nil, new(0), new(1), new(4)} {
		settings := method.ModelSettings{Lags: 2, Rank: rank, Seasons: 4, Deterministic: "restricted-constant"}
		model, err := cell.Model(settings)
		if err != nil {
			t.Fatal(err)
		}
		fast, errFast := (&errorCovariance{model: model}).of(0)
		careful, errCareful := model.ReducedForm(model.Window.Lane(0))
		if errFast != nil || errCareful != nil {
			t.Fatal(errFast, errCareful)
		}
		reference.NearMatrix(t, "omega", fast, careful.Omega, 1e-8)
	}
}

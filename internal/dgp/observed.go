package dgp

import (
	"errors"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/random"
)

// Observed returns the process whose every sample is the given data, so that
// any method of a study can be applied to them. The initial rows of a method
// come out of the data, whose first row has t = 1.
func Observed(names []string, data *mat.Dense) *Process {
	rows, _ := data.Dims()
	p := &Process{
		Settings:  Settings{Observations: rows, Presample: new(0)},
		Variables: names,
		law:       stepped{observed{names, data}},
		depth:     1,
	}
	p.Linear = func() (*Linear, error) { return nil, errors.New("the data are not simulated") }
	for i := range names {
		p.rows = append(p.rows, i)
	}
	return p
}

// IsData reports whether Observed made the process.
func (p *Process) IsData() bool {
	inGo, _ := p.law.(stepped)
	_, isData := inGo.Stepper.(observed)
	return isData
}

type observed struct {
	names []string
	data  *mat.Dense
}

func (o observed) Revision() int { return 1 }

func (o observed) Variables() []string { return o.names }

func (o observed) Start(*random.Stream) func(int, []float64) {
	return func(t int, x []float64) { copy(x, o.data.RawRowView(t-1)) }
}

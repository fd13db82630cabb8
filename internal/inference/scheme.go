package inference

import (
	"iter"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/estimators/batch"
	"github.com/cointgrid/cointgrid/internal/lanes"
	"github.com/cointgrid/cointgrid/internal/random"
)

// Scheme is a way to draw bootstrap errors.
type Scheme string

// Resample draws whole rows of residuals. Gaussian draws from the normal
// distribution with their covariance. Rademacher and Mammen (1993) are wild
// bootstraps: each row keeps its place and gets a random weight. Block joins
// circular blocks of rows (Politis and Romano 1992).
const (
	Resample   Scheme = "resample"
	Gaussian   Scheme = "gaussian"
	Rademacher Scheme = "rademacher"
	Mammen     Scheme = "mammen"
	Block      Scheme = "block"
)

// Choices lists the spellings that a study may use.
func (Scheme) Choices() []string {
	return []string{string(Resample), string(Gaussian), string(Rademacher), string(Mammen), string(Block)}
}

// DrawErrors yields the T x p errors of each draw, for a bootstrap that works on
// one sample at a time. Root is the lower Cholesky factor of the residuals'
// covariance. Draw n uses the n-th stream under the key.
func (s BootstrapSettings) DrawErrors(residuals, root mat.Matrix, key random.Key) iter.Seq2[int, mat.Matrix] {
	return func(yield func(int, mat.Matrix) bool) {
		T, p := residuals.Dims()
		var streams random.Streams
		errors := lanes.NewMatrix(p, T)
		draw := s.drawer(&batch.Process{Residuals: lanes.Broadcast(residuals.T()), Root: lanes.Broadcast(root)}, errors, &streams)
		for n := range s.Draws {
			if n%lanes.Width == 0 {
				for l := range streams {
					streams[l] = key.Child(uint64(n + l)).Stream()
				}
				draw()
			}
			if !yield(n, errors.Lane(n%lanes.Width).T()) {
				return
			}
		}
	}
}

// drawer returns a function that fills the p x T matrix errors from the streams.
func (s BootstrapSettings) drawer(from *batch.Process, errors lanes.Matrix, streams *random.Streams) func() {
	T := errors.Cols
	var p lanes.Program
	var prepare func()
	switch s.Errors {
	case Gaussian:
		z := lanes.NewMatrix(errors.Rows, T)
		prepare = func() { streams.Normals(z.Vecs()) }
		p.Mul(errors.Period(0), from.Root, z.Period(0))
	case Rademacher, Mammen:
		// Both weights have mean 0 and variance 1; Mammen's has a third moment of 1 too.
		low, high, pLow := -1.0, 1.0, 0.5
		if root := math.Sqrt(5); s.Errors == Mammen {
			low, high, pLow = (1-root)/2, (1+root)/2, (root+1)/(2*root)
		}
		weights, weight := lanes.NewMatrix(1, T), lanes.NewMatrix(1, 1)
		prepare = func() {
			for t := range T {
				w := weights.At(0, t)
				for l := range w {
					w[l] = pLow - streams[l].Uniform()
				}
			}
		}
		p.Select(weight, weights.Period(0), lanes.Constant(low), lanes.Constant(high))
		p.Scale(errors.Period(0), from.Residuals.Period(0), weight)
	default:
		picks := make([]lanes.Picks, T)
		starts := picks[:(T+s.BlockLength-1)/s.BlockLength]
		prepare = func() {
			streams.Picks(starts, T)
			for t := T - 1; t > 0 && s.BlockLength > 1; t-- {
				for l, start := range starts[t/s.BlockLength] {
					picks[t][l] = (start + uint32(t%s.BlockLength)) % uint32(T)
				}
			}
		}
		p.Gather(errors.Period(0), from.Residuals, picks)
	}
	return func() {
		prepare()
		p.RunPeriods(0, T)
	}
}

package bootstrap

import (
	"cmp"
	"errors"
	"math"

	"github.com/cointgrid/cointgrid/internal/lanes"
	"github.com/cointgrid/cointgrid/internal/random"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// Scheme is a way to draw bootstrap errors from the residuals.
type Scheme string

// In the three wild schemes each row of residuals keeps its place, and is
// multiplied by a random weight with mean 0 and variance 1.
const (
	// Resample draws whole rows of residuals, with replacement.
	Resample Scheme = "resample"
	// Gaussian is the parametric bootstrap: it draws from the normal distribution
	// with the residuals' covariance. It is not wild; WildGaussian is.
	Gaussian Scheme = "gaussian"
	// Rademacher has the weights -1 and 1.
	Rademacher Scheme = "rademacher"
	// Mammen has two weights whose third moment is 1 too (Mammen 1993).
	Mammen Scheme = "mammen"
	// WildGaussian has standard normal weights (Cavaliere, Rahbek and Taylor 2010).
	WildGaussian Scheme = "wild-gaussian"
	// Block joins circular blocks of rows (Politis and Romano 1992).
	Block Scheme = "block"
)

// Choices lists the spellings that a study may use.
func (Scheme) Choices() []string {
	return []string{
		string(Resample), string(Gaussian), string(Rademacher), string(Mammen), string(WildGaussian), string(Block),
	}
}

// IsWild reports whether each row of residuals keeps its place.
func (s Scheme) IsWild() bool { return s == Rademacher || s == Mammen || s == WildGaussian }

// MaxDraws bounds the draws of each level.
const MaxDraws = 1_000_000

// Settings decide the draws.
type Settings struct {
	Draws       int
	Errors      Scheme
	BlockLength int
}

// Resolve checks the settings for T rows of residuals, and fills in the defaults:
// resampling, and blocks as long as the cube root of T, rounded up.
func (s Settings) Resolve(T int) (Settings, error) {
	s.Errors = cmp.Or(s.Errors, Resample)
	s.BlockLength = cmp.Or(s.BlockLength, int(math.Ceil(math.Cbrt(float64(T))-1e-9)))
	if s.Errors != Block {
		s.BlockLength = 1
	}
	return s, errors.Join(
		setting.Between("draws", s.Draws, 1, MaxDraws),
		setting.Between("block_length", s.BlockLength, 1, max(T/2, 1)))
}

// Residuals are what errors are drawn from, in each lane.
type Residuals struct {
	// Values is p x T. Root is the lower Cholesky factor of their covariance.
	Values, Root lanes.Matrix
	// Table may stand in for Values if the scheme resamples, which makes that faster.
	Table *lanes.Table
}

// Resamples reports whether the scheme picks rows of the residuals.
func (s Scheme) Resamples() bool { return s == Resample || s == Block }

// drawer returns the two steps that fill the p x T matrix errors: a function that
// takes all random numbers from the streams, and a program that turns them into one period's errors.
func (s Settings) drawer(from Residuals, errors lanes.Matrix, streams *random.Streams) (func(), *lanes.Program) {
	period := &lanes.Program{}
	var drawNumbers func()
	T := errors.Cols
	switch s.Errors {
	case Gaussian:
		z := lanes.NewMatrix(errors.Rows, T)
		drawNumbers = func() { streams.Normals(z.Vecs()) }
		period.Mul(errors.Period(0), from.Root, z.Period(0))
	case WildGaussian:
		weights := lanes.NewMatrix(1, T)
		drawNumbers = func() { streams.Normals(weights.Vecs()) }
		period.Scale(errors.Period(0), from.Values.Period(0), weights.Period(0))
	case Rademacher, Mammen:
		low, high, chanceOfLow := s.Errors.twoPoints()
		isLow, weight := lanes.NewMatrix(1, T), lanes.NewMatrix(1, 1)
		drawNumbers = func() { lessUniforms(isLow.Vecs(), chanceOfLow, streams) }
		period.Select(weight, isLow.Period(0), lanes.Constant(low), lanes.Constant(high))
		period.Scale(errors.Period(0), from.Values.Period(0), weight)
	default:
		picks := lanes.NewPicks(T)
		drawNumbers = func() { pickBlocks(picks, s.BlockLength, streams) }
		if from.Table != nil {
			period.Pick(errors.Period(0), from.Table, picks)
		} else {
			period.Gather(errors.Period(0), from.Values, picks)
		}
	}
	return drawNumbers, period
}

// twoPoints returns the distribution of the weights of Rademacher or Mammen.
func (s Scheme) twoPoints() (low, high, chanceOfLow float64) {
	if s == Rademacher {
		return -1, 1, 0.5
	}
	root := math.Sqrt(5)
	return (1 - root) / 2, (1 + root) / 2, (root + 1) / (2 * root)
}

// lessUniforms sets each element to chance less a uniform number, which is positive with that chance.
func lessUniforms(dst []lanes.Vec, chance float64, streams *random.Streams) {
	for t := range dst {
		for lane := range streams {
			dst[t][lane] = chance - streams[lane].Uniform()
		}
	}
}

// pickBlocks picks a row for each period, in circular blocks of the given length.
func pickBlocks(picks []lanes.Picks, length int, streams *random.Streams) {
	T := len(picks)
	starts := picks[:(T+length-1)/length]
	streams.Picks(starts, T)
	if length == 1 {
		return
	}
	// Going backwards leaves each start in its place until its block is written.
	for t := T - 1; t > 0; t-- {
		for lane, start := range starts[t/length] {
			picks[t][lane] = (start + uint32(t%length)) % uint32(T)
		}
	}
}

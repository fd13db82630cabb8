package replicate

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"runtime"
	"sync"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/random"
)

// generation goes up when a change alters the numbers of all methods, as one to
// the processes or the random streams would.
const generation = 1

// Arithmetic identifies the bits that this program computes on this processor.
// Go fuses x*y + z on some targets, and its exp uses FMA where there is one, so
// the version alone does not tell.
var Arithmetic = sync.OnceValue(func() string {
	digest := sha256.New()
	record := func(values ...float64) {
		_ = binary.Write(digest, binary.LittleEndian, values) // a hash takes any bytes
	}
	stream := random.NewKey("arithmetic").Stream()
	for range 200 {
		x, y := stream.Uniform()*8, stream.Normal()
		record(x*y+stream.Student(5), distuv.ChiSquared{K: 3}.Survival(x), math.Log1p(x))
		for _, name := range []string{"exp", "log", "^", "sin", "cos", "atan", "tanh", "cbrt", "normal_cdf"} {
			record(formula.Function(name)(x, y))
		}
	}
	sample := mat.NewDense(40, 3, nil)
	sample.Apply(func(int, int, float64) float64 { return stream.Normal() }, sample)
	model := estimators.Model{Variables: []string{"a", "b", "c"}, Lags: 2, Deterministic: estimators.RestrictedTrend}
	fit, err := model.Fit(sample)
	if err == nil {
		record(fit.Eigenvalues()...)
	}
	return fmt.Sprintf("%s-%d-%x", runtime.GOARCH, generation, digest.Sum(nil)[:6])
})

// knownAnswerSuffix is what the first release appends to its Arithmetic. Peers
// of that release compare the whole text.
const knownAnswerSuffix = "-6549c6e6"

// KnownAnswer identifies the arithmetic, and no method: Prepare refuses a job
// with a method or a revision that this program lacks.
func (Engine) KnownAnswer() string { return Arithmetic() + knownAnswerSuffix }

// Package inference tests hypotheses in a cointegrated VAR: it gives the
// likelihood ratio statistic, its Bartlett factor and its bootstrap p-values.
//
// Every hypothesis is one estimators.Restriction tested against a wider one, so
// all of them share one statistic and one bootstrap.
package inference

import (
	"cmp"
	"errors"
	"fmt"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/estimators/identify"
	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/inference/limit"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// Hypothesis is a null as a user states it.
type Hypothesis struct {
	Rank      *int            `json:"rank,omitempty" doc:"The rank is at most this."`
	Statistic limit.Statistic `json:"statistic,omitempty" doc:"The test of the rank. The default is trace."`

	// Drift concerns the linear trend that an unrestricted constant allows in the data,
	// or the quadratic one that an unrestricted trend allows.
	Drift *bool `json:"drift,omitempty" doc:"With false, a rank test's limit omits the highest trend the model allows."`

	Known   formula.Space   `json:"known,omitempty" doc:"These vectors are cointegrating vectors."`
	Beta    formula.Space   `json:"beta,omitempty" doc:"Every cointegrating vector lies in the span of these."`
	Alpha   formula.Space   `json:"alpha,omitempty" doc:"Every adjustment vector lies in the span of these."`
	Vectors []formula.Space `json:"vectors,omitempty" doc:"Cointegrating vector i lies in space i; the rest are free."`
}

// These combinations of keys can be neither tested nor imposed.
const (
	severalForms     = "give only one of known, beta and vectors; vectors can state any mixture of the other two"
	alphaWithVectors = "alpha can stand beside beta or known, but not beside vectors, " +
		"where the switching algorithm leaves alpha free"
)

// FormsOnBeta counts how many of known, beta and vectors are given.
func (h Hypothesis) FormsOnBeta() int {
	return min(len(h.Known), 1) + min(len(h.Beta), 1) + min(len(h.Vectors), 1)
}

// Test is a hypothesis in a model.
type Test struct {
	Model             estimators.Model
	Null, Alternative estimators.Restriction
	// Rank is set for a test of the rank, and DF for any other.
	Rank *limit.RankTest
	DF   int
	// Limit is nil for a rank test that is beyond the tables. In an extended model SetDesign gives it.
	Limit limit.Distribution

	noLimit error
}

// Test checks the hypothesis against a model. A test on alpha or beta needs the
// model's rank; one on alpha may take beta as known. Mistakes are placed under
// the keys hypothesis and model.
func (h Hypothesis) Test(m estimators.Model, rank *int, knownBeta formula.Space) (*Test, error) {
	onBeta := h.FormsOnBeta()
	switch {
	case onBeta > 1:
		return nil, setting.Wrong("hypothesis", severalForms)
	case h.Rank != nil && onBeta+len(h.Alpha) > 0:
		return nil, setting.Wrong("hypothesis.rank", "the rank cannot be tested together with the vectors; "+
			"the rank that such a test assumes is model.rank")
	case len(knownBeta) > 0 && (len(h.Alpha) == 0 || onBeta > 0):
		return nil, setting.Wrong("model.beta", "beta can be taken as known only in a test on alpha alone")
	case h.Rank != nil:
		t, err := h.rankTest(m)
		return t, setting.At("hypothesis", err)
	case onBeta+len(h.Alpha) == 0:
		return nil, setting.Wrong("hypothesis", "a test needs a null: give rank, known, beta, alpha or vectors")
	case h.Statistic != "" || h.Drift != nil:
		return nil, setting.Wrong("hypothesis", "statistic and drift belong to a test of the rank")
	case len(h.Vectors) > 0 && len(h.Alpha) > 0:
		return nil, setting.Wrong("hypothesis.alpha", alphaWithVectors)
	case rank == nil || *rank < 1:
		return nil, setting.Wrong("model.rank", "a test on alpha or beta needs a cointegrating rank of at least 1")
	}
	t := &Test{Model: m, Alternative: estimators.Restriction{Rank: *rank}}
	null, errNull := h.Restriction(m, *rank)
	beta, errBeta := knownBeta.Basis(m.BetaNames())
	if errBeta == nil && beta != nil && len(knownBeta) != *rank {
		errBeta = fmt.Errorf("there are %d vectors, and the rank is %d", len(knownBeta), *rank)
	}
	if err := errors.Join(setting.At("hypothesis", errNull), setting.At("model.beta", errBeta)); err != nil {
		return nil, err
	}
	t.Null, t.Alternative.Known = null, beta
	t.Null.Known = cmp.Or(null.Known, beta)
	t.DF = t.Alternative.Parameters(m) - t.Null.Parameters(m)
	if t.DF < 1 {
		const cause = "at rank %d the hypothesis restricts nothing, so there is nothing to test"
		return nil, setting.Wrong("hypothesis", cause, *rank)
	}
	t.Limit = distuv.ChiSquared{K: float64(t.DF)}
	return t, nil
}

func (h Hypothesis) rankTest(m estimators.Model) (*Test, error) {
	r, p := *h.Rank, m.P()
	if r < 0 || r >= p {
		const cause = "with %d variables the rank under the null is from 0 to %d, not %d"
		return nil, setting.Wrong("rank", cause, p, p-1, r)
	}
	// The other cases have no drift, so a grid over all five may say that once.
	hasChoice := h.Drift != nil && limit.MayDrift(m.Deterministic)
	if h.Drift != nil && *h.Drift && !hasChoice {
		return nil, setting.Wrong("drift", "there is a choice only with deterministic: constant or trend")
	}
	t := &Test{
		Model: m, Null: estimators.Restriction{Rank: r}, Alternative: estimators.Restriction{Rank: p},
		Rank: &limit.RankTest{
			Statistic:     cmp.Or(h.Statistic, limit.Trace),
			Deterministic: m.Deterministic,
			NoDrift:       hasChoice && !*h.Drift,
			Trends:        p - r,
		},
	}
	if t.Rank.Statistic == limit.MaxEigenvalue {
		t.Alternative.Rank = r + 1
	}
	if !m.Extended() {
		t.Limit = t.Rank.Distribution()
	}
	return t, nil
}

// Impose returns the restriction for an estimator that takes the hypothesis, which may be empty, as true.
func (h Hypothesis) Impose(m estimators.Model, rank int) (estimators.Restriction, error) {
	switch {
	case h.Rank != nil || h.Statistic != "" || h.Drift != nil:
		const cause = "only known, beta, alpha and vectors can be imposed; the rank is that of the model"
		return estimators.Restriction{}, errors.New(cause)
	case h.FormsOnBeta() > 1:
		return estimators.Restriction{}, errors.New(severalForms)
	case len(h.Vectors) > 0 && len(h.Alpha) > 0:
		return estimators.Restriction{}, errors.New(alphaWithVectors)
	case rank == 0 && len(h.Known)+len(h.Beta)+len(h.Alpha)+len(h.Vectors) > 0:
		return estimators.Restriction{}, errors.New("at rank 0 there is no alpha or beta to restrict")
	}
	return h.Restriction(m, rank)
}

// Restriction returns what the hypothesis says of alpha and beta at a rank.
func (h Hypothesis) Restriction(m estimators.Model, rank int) (estimators.Restriction, error) {
	r := estimators.Restriction{Rank: rank}
	var mistakes []error
	basis := func(key string, s formula.Space, names []string, least, most int) *mat.Dense {
		b, err := s.Basis(names)
		if err == nil && b != nil && (len(s) < least || len(s) > most) {
			err = fmt.Errorf("at rank %d there must be from %d to %d vectors here, not %d", rank, least, most, len(s))
		}
		mistakes = append(mistakes, setting.At(key, err))
		return b
	}
	r.Known = basis("known", h.Known, m.BetaNames(), 1, rank)
	r.Beta = basis("beta", h.Beta, m.BetaNames(), rank, m.Q())
	r.Alpha = basis("alpha", h.Alpha, m.Variables, rank, m.P())
	if len(h.Vectors) > rank {
		return r, setting.Wrong("vectors", "there are %d spaces, and the rank is only %d", len(h.Vectors), rank)
	}
	for i, space := range h.Vectors {
		key := fmt.Sprint("vectors.", i)
		r.Vectors = append(r.Vectors, basis(key, space, m.BetaNames(), 1, m.Q()))
		if len(space) == 0 {
			mistakes = append(mistakes, setting.Wrong(key, "a space needs at least one vector"))
		}
	}
	err := errors.Join(mistakes...)
	if err == nil && r.Vectors != nil {
		r.Vectors, _, err = identify.Repair(m.Q(), rank, r.Vectors)
		err = setting.At("vectors", err)
	}
	return r, err
}

// LR returns the statistic by the careful estimator, with the maximum under the null.
func (t *Test) LR(fit *estimators.Fit) (float64, estimators.Maximum, error) {
	null, errNull := fit.Maximize(t.Null)
	alternative, errAlternative := fit.Maximize(t.Alternative)
	return float64(fit.T) * max(alternative.Gain-null.Gain, 0), null, cmp.Or(errNull, errAlternative)
}

// Estimates says at which parameters a correction is evaluated.
type Estimates string

// True is for a Bartlett factor in a study, where the process is known. Swensen
// is for a bootstrap of a rank: null.Swensen describes it.
const (
	Restricted   Estimates = "restricted"
	Unrestricted Estimates = "unrestricted"
	True         Estimates = "true"
	Swensen      Estimates = "swensen"
)

// Choices lists the spellings that a study may use.
func (Estimates) Choices() []string {
	return []string{string(Restricted), string(Unrestricted), string(True), string(Swensen)}
}

// BootstrapEstimates checks the estimates that a bootstrap of the ratio is to draw from, and fills in the default.
func (t *Test) BootstrapEstimates(e Estimates) (Estimates, error) {
	e = t.orDefault(e)
	switch {
	case e == True:
		return e, setting.Wrong("estimates",
			"a bootstrap draws from restricted or unrestricted estimates; true is for bartlett alone")
	case e == Unrestricted && (t.Rank != nil || t.Null.Alpha != nil):
		return e, setting.Wrong("estimates", "an unrestricted bootstrap needs a null that the unrestricted estimates "+
			"satisfy, and there is one for known, beta and vectors only; use restricted")
	}
	return e, nil
}

// orDefault is unrestricted for known vectors, as Omtzigt (2003) advises, and restricted otherwise.
func (t *Test) orDefault(e Estimates) Estimates {
	if t.Null.Known != nil && t.Null.Alpha == nil {
		return cmp.Or(e, Unrestricted)
	}
	return cmp.Or(e, Restricted)
}

package structure

import (
	"errors"
	"slices"

	"github.com/cointgrid/cointgrid/internal/inference/null"
	"github.com/cointgrid/cointgrid/internal/inference/outlier"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// OutlierSettings describe the outliers that are looked for.
type OutlierSettings struct {
	Model method.ModelSettings `json:"model" doc:"Keys that replace those of the study's model."`

	At    int            `json:"at" required:"true" doc:"The time t of the outlier."`
	Kinds []outlier.Kind `json:"kinds,omitempty" doc:"The kinds of outlier. The default is all three."`

	Decay float64 `json:"decay,omitempty" doc:"The factor by which a transient outlier shrinks; 1 is a level shift."`
}

func (s OutlierSettings) kinds() []outlier.Kind {
	if len(s.Kinds) == 0 {
		return []outlier.Kind{outlier.Additive, outlier.Innovational, outlier.Transient}
	}
	return s.Kinds
}

func (s OutlierSettings) names() []string {
	var names []string
	for _, kind := range s.kinds() {
		names = append(names, string(kind))
	}
	return names
}

func (s OutlierSettings) test(model *method.Model) (*outlier.Test, error) {
	w := model.Window
	_, errKinds := setting.Indices("kind", s.names(), outlier.Additive.Choices())
	mistakes := []error{
		setting.At("kinds", errKinds),
		// Each kind needs a period of its own to be told from the others.
		setting.Between("at", s.At, w.Start, w.Start+w.T-len(s.kinds())),
		setting.Between("decay", s.Decay, -1, 1),
	}
	if slices.Contains(s.kinds(), outlier.Transient) && s.Decay == 0 {
		mistakes = append(mistakes, setting.Wrong("decay", "a transient outlier needs a decay, such as 0.9"))
	}
	return &outlier.Test{Row: s.At - w.Start, Decay: s.Decay}, errors.Join(mistakes...)
}

// Outlier is the Lagrange multiplier test against all its kinds at once (Ooms 1994). Its null is the model.
type Outlier struct{ OutlierSettings }

// Prepare implements method.Method.
func (m *Outlier) Prepare(c *method.Cell) (method.Analysis, error) {
	return c.WithModel(m.Model, m.prepare)
}

func (m *Outlier) prepare(model *method.Model) (method.Analysis, error) {
	var a method.Analysis
	kinds := m.kinds()
	multiplier, err := m.test(model)
	limit := method.ChiSquared(model.P() * len(kinds))
	test := a.Test(plan.UpperTail, limit, method.NullWithin(model.Settings, withoutOutlier))
	test.Null.NotWild = "a wild bootstrap leaves the suspect residual in its place"
	a.Compute = func(r *method.Replication) error {
		e, err := model.ReducedForm(model.Rows(r))
		if err != nil {
			return err
		}
		test.Value, err = multiplier.LM(e, kinds...)
		return err
	}
	return a, err
}

func withoutOutlier(_ *method.Cell, model *method.Model) (null.Model, error) {
	return null.VECM{Model: model.Model, Restriction: model.AtRank(), Samples: model.Window}, nil
}

// OutlierKind names the kind of outlier whose own statistic is largest.
type OutlierKind struct{ OutlierSettings }

// Prepare implements method.Method.
func (m *OutlierKind) Prepare(c *method.Cell) (method.Analysis, error) {
	return c.WithModel(m.Model, m.prepare)
}

func (m *OutlierKind) prepare(model *method.Model) (method.Analysis, error) {
	var a method.Analysis
	kinds := m.kinds()
	multiplier, err := m.test(model)
	choice := a.Choice(m.names(), 0)
	a.Compute = func(r *method.Replication) error {
		e, err := model.ReducedForm(model.Rows(r))
		if err != nil {
			return err
		}
		chosen, err := multiplier.Identify(e, kinds)
		choice.Value = float64(chosen)
		return err
	}
	return a, err
}

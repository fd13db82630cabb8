package replicate

import (
	"errors"
	"slices"

	"github.com/cointgrid/cointgrid/internal/inference/outlier"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// OutlierSettings describe the outliers that are looked for.
type OutlierSettings struct {
	Model ModelSettings  `json:"model" doc:"Keys that replace those of the study's model."`
	At    int            `json:"at" required:"true" doc:"The time t of the outlier."`
	Kinds []outlier.Kind `json:"kinds,omitempty" doc:"The kinds of outlier. The default is all three."`
	Decay float64        `json:"decay,omitempty" doc:"The factor by which a transient outlier shrinks in each period; 1 is a level shift."`
}

// prepare returns the kinds as well, since they have a default.
func (s OutlierSettings) prepare(c *Cell) (*Model, *outlier.Test, []outlier.Kind, error) {
	model, err := c.Model(s.Model)
	if err != nil {
		return nil, nil, nil, err
	}
	w, kinds := model.Window, s.Kinds
	if len(kinds) == 0 {
		kinds = []outlier.Kind{outlier.Additive, outlier.Innovational, outlier.Transient}
	}
	_, errKinds := setting.Indices("kind", namesOfKinds(kinds), outlier.Additive.Choices())
	mistakes := []error{
		setting.At("kinds", errKinds),
		// Each kind needs a period of its own to be told from the others.
		setting.Between("at", s.At, w.Start, w.Start+w.T-len(kinds)),
		setting.Between("decay", s.Decay, -1, 1),
	}
	if slices.Contains(kinds, outlier.Transient) && s.Decay == 0 {
		mistakes = append(mistakes, setting.Wrong("decay", "a transient outlier needs a decay, such as 0.9"))
	}
	return model, &outlier.Test{Row: s.At - w.Start, Decay: s.Decay}, kinds, errors.Join(mistakes...)
}

func namesOfKinds(kinds []outlier.Kind) (names []string) {
	for _, kind := range kinds {
		names = append(names, string(kind))
	}
	return names
}

// outlierTest is the Lagrange multiplier test against all its kinds at once.
type outlierTest struct{ OutlierSettings }

func (m *outlierTest) Prepare(c *Cell) (Analysis, error) {
	model, test, kinds, err := m.prepare(c)
	if err != nil {
		return Analysis{}, err
	}
	return chiSquaredTest(model.P()*len(kinds), func(r *Replication) (float64, error) {
		e, err := model.reducedForm(r)
		if err != nil {
			return 0, err
		}
		return test.LM(e, kinds...)
	}), nil
}

// outlierKind names the kind whose own statistic is largest.
type outlierKind struct{ OutlierSettings }

func (m *outlierKind) Prepare(c *Cell) (Analysis, error) {
	model, test, kinds, err := m.prepare(c)
	if err != nil {
		return Analysis{}, err
	}
	return Analysis{
		Quantities: []plan.Quantity{{Kind: plan.Choice, Classes: namesOfKinds(kinds)}},
		Compute: func(r *Replication, out []float64) error {
			e, err := model.reducedForm(r)
			if err != nil {
				return err
			}
			chosen, err := test.Identify(e, kinds)
			out[0] = float64(chosen)
			return err
		},
	}, nil
}

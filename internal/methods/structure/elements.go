package structure

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// Elements are the settings of a method that estimates the elements of matrices.
type Elements struct {
	Coefficients []string `json:"coefficients,omitempty" doc:"Such as pi or pi.x2.x1. The default is all."`

	Scale *float64 `json:"scale,omitempty" doc:"A factor on each estimate and its truth, such as =sqrt(T)."`
}

// labelled names a matrix, its rows and its columns.
type labelled struct {
	name       string
	rows, cols []string
	// lower marks a lower triangular matrix, which has nothing to estimate above its diagonal.
	lower bool
}

// element is one number of one of the labelled matrices.
type element struct {
	name             string
	matrix, row, col int
}

// estimates is the analysis of a method that returns the labelled matrices. An
// element has a truth if the true matrices reach that far.
func (s Elements) estimates(
	c *method.Cell, labels []labelled, truth []*mat.Dense, estimate func(*method.Replication) ([]*mat.Dense, error),
) (method.Analysis, error) {
	var a method.Analysis
	chosen, err := s.choose(labels)
	if err != nil {
		return a, err
	}
	scale := 1.0
	if s.Scale != nil {
		scale = *s.Scale
	}
	if !(scale > 0 && scale < math.MaxFloat32) {
		return a, setting.Wrong("scale", "must be a positive number of moderate size, not %v", scale)
	}
	results := make([]*method.Result, len(chosen))
	for i, e := range chosen {
		results[i] = a.Add(plan.Quantity{Kind: plan.Estimate, Name: e.name})
		if truth != nil && truth[e.matrix] != nil && e.col < truth[e.matrix].RawMatrix().Cols {
			results[i].Truth = new(scale * truth[e.matrix].At(e.row, e.col))
		}
	}
	c.WarnOfUnknownTruth(a, "")
	if len(results) == 1 {
		results[0].Name = ""
	}
	a.Compute = func(r *method.Replication) error {
		matrices, err := estimate(r)
		if err != nil {
			return err
		}
		for i, e := range chosen {
			results[i].Value = scale * matrices[e.matrix].At(e.row, e.col)
		}
		return nil
	}
	return a, nil
}

// choose returns the elements that are wanted. A name that stops early selects a group.
func (s Elements) choose(labels []labelled) ([]element, error) {
	var all []element
	var names []string
	for k, l := range labels {
		for i, row := range l.rows {
			for j, col := range l.cols {
				if j <= i || !l.lower {
					names = append(names, l.name+"."+row+"."+col)
					all = append(all, element{name: names[len(all)], matrix: k, row: i, col: j})
				}
			}
		}
	}
	indices, err := method.Choose(s.Coefficients, names)
	var chosen []element
	for _, i := range indices {
		chosen = append(chosen, all[i])
	}
	return chosen, err
}

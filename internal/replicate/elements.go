package replicate

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// Elements are the settings of a method that estimates the elements of matrices.
type Elements struct {
	Coefficients []string `json:"coefficients,omitempty" doc:"Coefficients or groups of them, named by matrix, row and column, such as pi or pi.x2.x1. The default is all."`
	Scale        *float64 `json:"scale,omitempty" doc:"A factor on each estimate and its truth, such as =sqrt(T)."`
}

// labelled names a matrix, its rows and its columns. A lower triangular one has
// nothing to estimate above its diagonal.
type labelled struct {
	name       string
	rows, cols []string
	lower      bool
}

// estimates is the analysis of a method that returns the labelled matrices. An
// element has a truth if the true matrices reach that far.
func (s Elements) estimates(labels []labelled, truth []*mat.Dense, estimate func(*Replication) ([]*mat.Dense, error)) (Analysis, error) {
	type element struct{ matrix, row, col int }
	var all []element
	var names []string
	for k, l := range labels {
		for i, row := range l.rows {
			for j, col := range l.cols {
				if j <= i || !l.lower {
					all, names = append(all, element{k, i, j}), append(names, l.name+"."+row+"."+col)
				}
			}
		}
	}
	chosen, err := s.choose(names)
	if err != nil {
		return Analysis{}, err
	}
	scale := 1.0
	if s.Scale != nil {
		if scale = *s.Scale; !(scale > 0 && scale < math.MaxFloat32) {
			return Analysis{}, setting.Wrong("scale", "must be a positive number of moderate size, not %v", scale)
		}
	}
	quantities := make([]plan.Quantity, len(chosen))
	for i, index := range chosen {
		quantities[i] = plan.Quantity{Kind: plan.Estimate, Name: names[index]}
		if e := all[index]; truth != nil && truth[e.matrix] != nil && e.col < truth[e.matrix].RawMatrix().Cols {
			quantities[i].Truth = new(scale * truth[e.matrix].At(e.row, e.col))
		}
	}
	warnings := unknownTruth(slices.Clone(quantities), "")
	if len(quantities) == 1 {
		quantities[0].Name = ""
	}
	return Analysis{Quantities: quantities, Warnings: warnings, Compute: func(r *Replication, out []float64) error {
		matrices, err := estimate(r)
		if err != nil {
			return err
		}
		for i, index := range chosen {
			out[i] = scale * matrices[all[index].matrix].At(all[index].row, all[index].col)
		}
		return nil
	}}, nil
}

// choose returns the indices of the names that are wanted. A name that stops early selects a group.
func (s Elements) choose(names []string) (chosen []int, err error) {
	for _, group := range s.Coefficients {
		if !slices.ContainsFunc(names, func(name string) bool { return inGroup(name, group) }) {
			return nil, setting.At("coefficients", setting.Unknown("coefficient", group, names))
		}
	}
	for i, name := range names {
		if len(s.Coefficients) == 0 || slices.ContainsFunc(s.Coefficients, func(group string) bool { return inGroup(name, group) }) {
			chosen = append(chosen, i)
		}
	}
	return chosen, nil
}

func inGroup(name, group string) bool { return strings.HasPrefix(name+".", group+".") }

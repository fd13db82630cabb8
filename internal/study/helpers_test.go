package study

import (
	"context"
	"io/fs"
	"testing"

	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/replicate"
)

func sourceOf(text string, files map[string]string) *Source {
	return &Source{Name: "study", Path: "study.yaml", Text: text, Beside: func(name string) (string, []byte, error) {
		content, exists := files[name]
		if exists {
			return name, []byte(content), nil
		}
		return name, nil, fs.ErrNotExist
	}}
}

func mustPlan(t testing.TB, text string, o Overrides) *plan.Plan {
	t.Helper()
	p, err := sourceOf(text, nil).Plan(o)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func runnerOf(t testing.TB, cell plan.Cell) plan.Runner {
	t.Helper()
	runner, err := replicate.Engine{}.Prepare(cell.Job())
	if err != nil {
		t.Fatal(err)
	}
	return runner
}

// outcomes computes all replications of a cell.
func outcomes(t testing.TB, cell plan.Cell) []plan.Block {
	t.Helper()
	return runnerOf(t, cell).Run(context.Background(), plan.Range{First: 1, Count: cell.Replications})
}

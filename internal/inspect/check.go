// Package inspect looks into a study without running it: what its cells are and
// will cost, and what happens in one replication.
package inspect

import (
	"context"
	"fmt"
	"io"
	"math/cmplx"
	"reflect"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/dgp"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/replicate"
)

// Check lists the cells of a valid plan, with warnings and the result of a pilot run.
func Check(ctx context.Context, w io.Writer, p *plan.Plan, engine plan.Engine) error {
	if p.Title != "" {
		fmt.Fprintln(w, p.Title)
	}
	fmt.Fprintf(w, "%s is valid: %s, seed %d\n\n", p.Name, count(int64(len(p.Cells)), "cell"), p.Seed)
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "cell\treplications\tmethods\trank\tlargest roots, by modulus")
	var found warnings
	var methods []string
	var whyNot error
	for _, cell := range p.Cells {
		single, err := replicate.Replay(cell.Job())
		if err != nil {
			return err
		}
		label := labelOf(p, cell)
		rank, roots, warning := "", "not known", ""
		linear, err := single.Process().Linear()
		if err == nil {
			rank, roots, warning = describe(linear)
		} else if whyNot == nil {
			whyNot = err
		}
		if p.Precision > 0 && !aggregate.HasShares(p, cell) {
			found.add(label, "the precision has no share to go by, so all the replications are made")
		}
		fmt.Fprintf(table, "%s\t%s\t%d\t%s\t%s\n", label, replications(p, cell), len(cell.Methods), rank, roots)
		found.add(label, warning)
		for _, m := range cell.Methods {
			if !slices.Contains(methods, m.Name) {
				methods = append(methods, m.Name)
			}
		}
		found.addMethods(p, cell, single)
	}
	if err := table.Flush(); err != nil {
		return err
	}
	fmt.Fprintf(w, "\nMethods: %s\n", strings.Join(methods, ", "))
	if whyNot != nil {
		fmt.Fprintf(w, "Roots are not known where %v.\n", whyNot)
	}
	for axis, name := range p.Axes {
		if idle(p, axis) {
			const warning = "the grid's %s changes neither the process nor a method, so its cells repeat each other"
			fmt.Fprintf(w, "Warning: "+warning+"\n", name)
		}
	}
	cost, err := pilot(ctx, engine, p, &found)
	if err != nil {
		return err
	}
	found.write(w, p, len(p.Cells))
	fmt.Fprintln(w, cost)
	return nil
}

// replications gives a cell's count, or the range within which a precision will end it.
func replications(p *plan.Plan, cell plan.Cell) string {
	if p.Precision > 0 && aggregate.LeastReplications(p, cell) < cell.Replications {
		return fmt.Sprintf("%d to %d", aggregate.LeastReplications(p, cell), cell.Replications)
	}
	return fmt.Sprint(cell.Replications)
}

// idle reports whether some cells differ in this axis alone, and all such cells have the same results.
func idle(p *plan.Plan, axis int) (repeats bool) {
	byOthers := map[string]plan.Cell{}
	for _, cell := range p.Cells {
		others := strings.Join(slices.Delete(slices.Clone(cell.Values), axis, axis+1), ";")
		twin, seen := byOthers[others]
		if seen && (twin.Replications != cell.Replications || !reflect.DeepEqual(twin.Methods, cell.Methods)) {
			return false
		}
		byOthers[others], repeats = cell, repeats || seen
	}
	return repeats
}

func count(n int64, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// describe gives the rank and roots of a process.
func describe(linear *dgp.Linear) (rank, roots, warning string) {
	const shown, unit = 8, 1e-4
	var moduli []string
	for _, z := range linear.Roots[:min(len(linear.Roots), shown)] {
		moduli = append(moduli, fmt.Sprintf("%.3g", cmplx.Abs(z)))
	}
	if len(linear.Roots) > shown {
		moduli = append(moduli, "...")
	}
	roots = strings.Join(moduli, " ")
	if roots == "" {
		roots = "none"
	}
	switch {
	case len(linear.Roots) > 0 && cmplx.Abs(linear.Roots[0]) > 1+unit:
		return "", roots, "the process is explosive"
	case linear.Rank == dgp.NotI1:
		return "", roots, "the process is not I(1): it is I(2) or more, or has seasonal unit roots"
	}
	return fmt.Sprint(linear.Rank), roots, ""
}

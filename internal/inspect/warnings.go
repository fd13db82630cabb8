package inspect

import (
	"fmt"
	"io"
	"slices"

	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/replicate"
)

// mostLookedAt bounds the cells that Warn looks into, so that a large study starts at once.
const mostLookedAt = 50

// Warn writes the warnings of a study that is about to run: the settings that it does not
// use, and its methods' doubts in a spread of its cells. Check looks into every cell.
func Warn(w io.Writer, p *plan.Plan) error {
	var found warnings
	step := (len(p.Cells) + mostLookedAt - 1) / mostLookedAt
	lookedAt := 0
	for i := 0; i < len(p.Cells); i += step {
		single, err := replicate.Replay(p.Cells[i].Job())
		if err != nil {
			return err
		}
		found.addMethods(p, p.Cells[i], single)
		lookedAt++
	}
	found.write(w, p, lookedAt)
	return nil
}

// warnings holds each text once, with the cells that it is about.
type warnings []*warning

type warning struct {
	text, first, last string
	cells             int
}

func labelOf(p *plan.Plan, cell plan.Cell) string {
	if len(p.Axes) == 0 {
		return "(no grid)"
	}
	return p.Label(cell)
}

func (all *warnings) addMethods(p *plan.Plan, cell plan.Cell, single *replicate.Single) {
	for i, m := range cell.Methods {
		all.add(labelOf(p, cell), single.Remarks(i).Warnings(p.Levels, !m.HasOwnCritical)...)
	}
}

func (all *warnings) add(cell string, texts ...string) {
	for _, text := range texts {
		i := slices.IndexFunc(*all, func(w *warning) bool { return w.text == text })
		switch {
		case text == "":
		case i < 0:
			*all = append(*all, &warning{text: text, first: cell, last: cell, cells: 1})
		case (*all)[i].last != cell:
			(*all)[i].last = cell
			(*all)[i].cells++
		}
	}
}

// write prints the plan's own warnings, and then those that were found in so many cells.
func (all *warnings) write(w io.Writer, p *plan.Plan, cells int) {
	for _, text := range p.Warnings {
		fmt.Fprintln(w, "Warning:", text)
	}
	for _, warning := range *all {
		fmt.Fprintf(w, "Warning: %s (%s)\n", warning.text, warning.where(cells, len(p.Cells)))
	}
}

func (w *warning) where(lookedAt, cells int) string {
	switch {
	case lookedAt < cells:
		return "in " + w.first + "; check names all such cells"
	case w.cells == cells:
		return "in every cell"
	case w.cells == 1:
		return "in " + w.first
	}
	return fmt.Sprintf("in %s and %d more", w.first, w.cells-1)
}

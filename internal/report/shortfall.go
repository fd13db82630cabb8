package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/plan"
)

// unfinished says how far a study has come, and is empty once all is done.
func unfinished(progress []aggregate.Progress) string {
	var planned, missing float64
	for _, p := range progress {
		planned, missing = planned+float64(p.Planned), missing+float64(p.Missing())
	}
	if missing == 0 {
		return ""
	}
	// Rounding down keeps an unfinished study from showing 100%.
	done := min(math.Floor(1000*(planned-missing)/planned), 999) / 10
	return fmt.Sprintf("UNFINISHED: %.1f%% of the planned replications are done.", done)
}

// shortfall is one remark that holds for some methods of one cell.
type shortfall struct {
	cell    int
	methods []string
	text    string
}

// shortfalls gathers remarks, so that methods which fared alike share a line.
type shortfalls []shortfall

func (all *shortfalls) add(p aggregate.Progress, text string) {
	for i := len(*all) - 1; i >= 0 && (*all)[i].cell == p.Cell; i-- {
		if s := &(*all)[i]; s.text == text {
			s.methods = append(s.methods, p.Method)
			return
		}
	}
	*all = append(*all, shortfall{p.Cell, []string{p.Method}, text})
}

func (all shortfalls) lines(p *plan.Plan) []string {
	var lines []string
	for _, s := range all[:min(len(all), longestList)] {
		who := strings.Join(s.methods, ", ")
		if len(s.methods) > 1 && len(s.methods) == len(p.Cells[s.cell].Methods) {
			who = "all methods"
		}
		if label := p.Label(p.Cells[s.cell]); label != "" {
			who = label + ", " + who
		}
		lines = append(lines, who+": "+s.text)
	}
	return append(lines, unlisted(len(all))...)
}

// longestList bounds the items under one heading.
const longestList = 20

// unlisted is the line that ends a list of n items if some had no room.
func unlisted(n int) []string {
	if n <= longestList {
		return nil
	}
	return []string{fmt.Sprintf("and %s more, which 'coordinator report --format json' lists", count(n-longestList))}
}

const failuresHeading = "Failed replications, which the figures leave out"

// failures puts first each reason's first line, so that no reason is cut off.
func failures(pl *plan.Plan, progress []aggregate.Progress) []string {
	var all, first, later shortfalls
	reasons := map[string]string{}
	for _, p := range progress {
		for _, r := range p.Reasons {
			text := fmt.Sprintf("%s of %s failed, first in replication %d: %s", count(r.Count), count(p.Planned), r.First, r.Text)
			reasons[text] = r.Text
			all.add(p, text)
		}
	}
	seen := map[string]bool{}
	for _, s := range all {
		if reason := reasons[s.text]; seen[reason] {
			later = append(later, s)
		} else {
			seen[reason], first = true, append(first, s)
		}
	}
	return slices.Concat(first, later).lines(pl)
}

func missing(pl *plan.Plan, progress []aggregate.Progress) []string {
	var all shortfalls
	for _, p := range progress {
		if p.Missing() > 0 {
			all.add(p, fmt.Sprintf("%s of %s missing", count(p.Missing()), count(p.Planned)))
		}
	}
	return all.lines(pl)
}

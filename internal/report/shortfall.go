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
		s := &(*all)[i]
		if s.text == text {
			s.methods = append(s.methods, p.Method)
			return
		}
	}
	*all = append(*all, shortfall{cell: p.Cell, methods: []string{p.Method}, text: text})
}

func (all shortfalls) lines(p *plan.Plan) []string {
	var lines []string
	for _, s := range all[:min(len(all), longestList)] {
		who := strings.Join(s.methods, ", ")
		if len(s.methods) > 1 && len(s.methods) == len(p.Cells[s.cell].Methods) {
			who = "all methods"
		}
		label := p.Label(p.Cells[s.cell])
		if label != "" {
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
			share := count(r.Count) + " of " + count(p.Planned)
			text := fmt.Sprintf("%s failed, first in replication %d: %s", share, r.First, r.Text)
			reasons[text] = r.Text
			all.add(p, text)
		}
	}
	seen := map[string]bool{}
	for _, s := range all {
		reason := reasons[s.text]
		if seen[reason] {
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

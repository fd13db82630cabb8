package coordinate

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/go-hclog"

	"github.com/cointgrid/cointgrid/internal/aggregate/store"
	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// seriesNamed lists the series of the plan's methods with the given names.
func seriesNamed(p *plan.Plan, names []string) ([]plan.Series, error) {
	var series []plan.Series
	var known []string
	for _, cell := range p.Cells {
		for _, m := range cell.Methods {
			if !slices.Contains(known, m.Name) {
				known = append(known, m.Name)
			}
			if slices.Contains(names, m.Name) {
				series = append(series, m.Series)
			}
		}
	}
	for _, name := range names {
		if !slices.Contains(known, name) {
			return nil, cli.Usagef("--recompute: %w", setting.Unknown("method", name, known))
		}
	}
	return series, nil
}

// discard removes the series that are to be computed again, and says which other methods and runs lose them too.
func (r *run) discard(series []plan.Series, log hclog.Logger) error {
	if len(series) == 0 {
		return nil
	}
	names := strings.Join(r.options.Recompute, ", ")
	removed, err := r.Discard(series)
	if err != nil {
		return err
	}
	if len(removed) == 0 {
		log.Info("the store holds no outcomes of " + names + " to discard")
		return nil
	}
	log.Info("discarded " + counted(removed.Count(), "outcome") + " of " + names +
		"; if this run is stopped, resume it without --recompute")
	for _, name := range methodsUsing(r.plan, removed) {
		if !slices.Contains(r.options.Recompute, name) {
			log.Info(name + " has the same definition, so it is computed again too")
		}
	}
	return r.nameOtherRuns(removed, log)
}

// nameOtherRuns logs the store's other definitions that used the removed series.
func (r *run) nameOtherRuns(removed store.Holdings, log hclog.Logger) error {
	runs, err := r.Runs()
	if err != nil {
		return err
	}
	for _, other := range runs {
		if other.Number == r.number {
			continue
		}
		p, err := r.Plan(other.Number)
		if err != nil {
			return err
		}
		shared := methodsUsing(p, removed)
		if len(shared) > 0 {
			log.Info(fmt.Sprintf("run %d shares those of %s: it will show the new ones, and lack any left out here",
				other.Number, strings.Join(shared, ", ")))
		}
	}
	return nil
}

// methodsUsing names the methods of a plan that have one of the series.
func methodsUsing(p *plan.Plan, series store.Holdings) []string {
	var names []string
	for _, cell := range p.Cells {
		for _, m := range cell.Methods {
			if len(series[m.Series]) > 0 && !slices.Contains(names, m.Name) {
				names = append(names, m.Name)
			}
		}
	}
	return names
}

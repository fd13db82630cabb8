package empirical

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/estimators/system"
	"github.com/cointgrid/cointgrid/internal/inference/bootstrap"
	"github.com/cointgrid/cointgrid/internal/inference/dynamics"
	"github.com/cointgrid/cointgrid/internal/random"
	"github.com/cointgrid/cointgrid/internal/report/chart"
	"github.com/cointgrid/cointgrid/internal/sample"
)

// ResponseRequest asks for impulse responses.
type ResponseRequest struct {
	dynamics.Impulse
	// Of names the variables that respond and To those that are shocked. None stands for all.
	Of, To []string
	// Bootstrap has no draws if no intervals are wanted.
	Bootstrap bootstrap.Settings
	Interval  dynamics.Interval
	Level     float64
	Seed      uint64
	// Drawn says that a chart will be asked for.
	Drawn bool
}

// maxPanels keeps a chart of responses within what a viewer can open.
const maxPanels = 64

// Response is that of one variable to one shock, in the periods from 0.
type Response struct {
	Of       string    `json:"of"`
	To       string    `json:"to"`
	Estimate []float64 `json:"estimate"`
	Lower    []float64 `json:"lower,omitempty"`
	Upper    []float64 `json:"upper,omitempty"`
}

// Intervals says how the bounds of responses were made.
type Intervals struct {
	Kind   dynamics.Interval `json:"kind"`
	Level  float64           `json:"level"`
	Draws  int               `json:"draws"`
	Errors bootstrap.Scheme  `json:"errors"`
	Seed   uint64            `json:"seed"`
}

// Responses go variable by variable, and for each, shock by shock.
type Responses struct {
	Estimation
	Shock      dynamics.Shock `json:"shock"`
	Cumulative bool           `json:"cumulative"`
	Intervals  *Intervals     `json:"intervals,omitempty"`
	Responses  []Response     `json:"responses"`

	shocks int
}

// check refuses a request for some responses that cannot be met.
func (r ResponseRequest) check(responses int) error {
	draws := r.Bootstrap.Draws
	errHorizon := between("--horizon", r.Horizon, 0, dynamics.MaxHorizon)
	if err := cmp.Or(errHorizon, between("--draws", draws, 0, bootstrap.MaxDraws), checkLevel(r.Level)); err != nil {
		return err
	}
	if r.Drawn && responses > maxPanels {
		const tooMany = "--plot draws at most %d responses, and there are %d; choose some with --of and --to"
		return cli.Usagef(tooMany, maxPanels, responses)
	}
	least := math.Ceil(2/r.Level - 1 - 1e-9)
	if draws > 0 && float64(draws) < least {
		const tooFew = "a %s interval needs at least %.0f --draws; with 0 there is no interval"
		return cli.Usagef(tooFew, coverage(r.Level), least)
	}
	return nil
}

// Responses estimates impulse responses, with bootstrap intervals if there are draws.
func (s *Sample) Responses(method *system.Method, r ResponseRequest) (*Responses, error) {
	if err := s.RefuseExtended("irf"); err != nil {
		return nil, err
	}
	of, errOf := s.variables("--of", r.Of)
	shocks := r.Shock.Names(s.Model.Variables, method.Restriction.Rank)
	to, errTo := s.among("--to", "variable", r.To, shocks)
	byDelta := r.Interval == dynamics.Normal
	if byDelta {
		r.Bootstrap = bootstrap.Settings{}
		errTo = cmp.Or(errTo, cli.Usage(dynamics.CheckDelta(method)))
	}
	if err := cmp.Or(errOf, errTo, r.check(len(of)*len(to))); err != nil {
		return nil, err
	}
	window := sample.OfData(s.Data.Names, s.Data.Values, s.Model.Lags)
	intervals, err := dynamics.NewBootstrap(method, r.Impulse, r.Bootstrap, window)
	if err != nil {
		return nil, stated{}.blame(err)
	}
	result, err := method.Fit(s.Data.Values)
	if err == nil {
		_, err = s.roots(&result.Estimate)
	}
	if err != nil {
		return nil, advise(err)
	}
	d, err := intervals.Run(context.Background(), 0, random.NewKey("impulse response").Child(r.Seed))
	if err != nil {
		return nil, err
	}
	report := &Responses{Estimation: estimationOf(method), Shock: r.Shock, Cumulative: r.Cumulative, shocks: len(to)}
	bounds := func(h, i, j int) (lower, upper float64) {
		return r.Interval.Bounds(d.Responses[h].At(i, j), d.Draws(h, i, j), r.Level)
	}
	if byDelta {
		se, err := dynamics.ResponseErrors(method, s.Data.Values, r.Impulse)
		if err != nil {
			return nil, err
		}
		bounds = func(h, i, j int) (lower, upper float64) {
			margin := distuv.UnitNormal.Quantile(1-r.Level/2) * se[h].At(i, j)
			return d.Responses[h].At(i, j) - margin, d.Responses[h].At(i, j) + margin
		}
		report.Intervals = &Intervals{Kind: r.Interval, Level: r.Level}
	} else if r.Bootstrap.Draws > 0 {
		report.Intervals = &Intervals{
			Kind: r.Interval, Level: r.Level, Draws: r.Bootstrap.Draws, Errors: r.Bootstrap.Errors, Seed: r.Seed,
		}
	}
	for _, i := range of {
		for _, j := range to {
			one := Response{Of: s.Model.Variables[i], To: shocks[j]}
			for h, responses := range d.Responses {
				estimate := responses.At(i, j)
				lower, upper := estimate, estimate
				one.Estimate = append(one.Estimate, estimate)
				if report.Intervals != nil {
					lower, upper = bounds(h, i, j)
					one.Lower, one.Upper = append(one.Lower, lower), append(one.Upper, upper)
				}
				if err := finite(mat.NewDense(1, 3, []float64{estimate, lower, upper})); err != nil {
					return nil, err
				}
			}
			report.Responses = append(report.Responses, one)
		}
	}
	return report, nil
}

func (r *Responses) title() string {
	title := "Responses to "
	if r.Cumulative {
		title = "Cumulative responses to "
	}
	switch r.Shock {
	case dynamics.Orthogonal:
		return title + "an orthogonal shock of one standard deviation"
	case dynamics.Generalised:
		return title + "a generalised shock of one standard deviation"
	case dynamics.PermanentTransitory:
		return title + "a structural shock of one standard deviation"
	}
	return title + "a unit forecast error"
}

func (r *Responses) remark() (text string) {
	i := r.Intervals
	if i != nil && i.Kind == dynamics.Normal {
		text = fmt.Sprintf("The %s bounds are by the delta method, each for one period. ", coverage(i.Level))
	} else if i != nil {
		kinds := map[dynamics.Interval]string{dynamics.Hall: "Hall's percentile", dynamics.Percentile: "percentile"}
		const bounds = "The %s bounds are %s intervals, each for one period, from %d bootstrap draws (%s, seed %d). "
		text = fmt.Sprintf(bounds, coverage(i.Level), kinds[i.Kind], i.Draws, i.Errors, i.Seed)
	}
	return text + shockRemarks[r.Shock]
}

// Print writes a table for each shock.
func (r *Responses) Print(p *Page) {
	r.print(p)
	for shock, first := range r.Responses[:r.shocks] {
		var header []string
		var columns Rows
		for i := shock; i < len(r.Responses); i += r.shocks {
			one := r.Responses[i]
			header, columns = append(header, one.Of), append(columns, one.Estimate)
			if r.Intervals != nil {
				header = append(header, one.Of+" lower", one.Of+" upper")
				columns = append(columns, one.Lower, one.Upper)
			}
		}
		caption := fmt.Sprintf("%s in %s, by periods after it", r.title(), first.To)
		p.Matrix(caption, numbers(0, len(first.Estimate)), header, columns.transposed(), nil)
	}
	p.Text("%s", r.remark())
}

// Chart has a row of panels for each variable and a column for each shock.
func (r *Responses) Chart() *chart.Chart {
	var paths []chart.Path
	for _, one := range r.Responses {
		paths = append(paths, chart.Path{
			Title: "Shock in " + one.To, XLabel: "Periods after the shock", YLabel: "Response of " + one.Of, Zero: true,
			Lines: []chart.Line{
				{Name: estimatorNames[r.Estimator], Values: one.Estimate, Lower: one.Lower, Upper: one.Upper},
			},
		})
	}
	columns := r.shocks
	if columns == 1 {
		columns = 0
	}
	return chart.Paths(r.title(), r.remark(), columns, paths)
}

package empirical

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/replicate"
	"github.com/cointgrid/cointgrid/internal/study"
)

// Result is one thing that a method has made of the data.
type Result struct {
	Method string `json:"method"`
	// Quantity is the name of a coefficient or a detail, or else statistic, estimate or choice.
	Quantity string  `json:"quantity"`
	Value    float64 `json:"value"`
	// Class names the value of a choice.
	Class string   `json:"class,omitempty"`
	P     *float64 `json:"p_value,omitempty"`
	// SE is the asymptotic standard error of an estimate, or else the standard deviation of its bootstrap draws.
	SE       *float64             `json:"se,omitempty"`
	Tail     plan.Tail            `json:"tail,omitempty"`
	Critical []plan.CriticalValue `json:"critical_values,omitempty"`

	kind plan.Kind
}

// Results are those of any methods on the data.
type Results struct {
	Level   float64  `json:"level"`
	Seed    uint64   `json:"seed"`
	Results []Result `json:"results"`
}

// Apply computes the methods of a study on the data. The rank may be nil. A model is not fitted
// unless a method has one, and each method with lags makes its own choice of them.
func (s *Sample) Apply(ctx context.Context, a study.Application, rank *int, seed uint64) (*Results, error) {
	if !(a.Level > 0 && a.Level < 1) {
		return nil, cli.Usagef("--level must be between 0 and 1, as 0.05 is for 5%%, not %g", a.Level)
	}
	var err error
	a.Model, err = s.modelSection(rank, a.DefaultTerms)
	if err != nil {
		return nil, err
	}
	a.Hypothesis, a.Methods = s.quoteNames(a.Hypothesis), slices.Clone(a.Methods)
	for i, text := range a.Methods {
		a.Methods[i] = s.quoteNames(text)
	}
	data := replicate.OnData(s.Data.Names, s.Data.Values, seed)
	all, warnings, err := a.AddTo(data)
	if err != nil {
		return nil, cli.Usage(errors.New(inWordsOfData.Replace(err.Error())))
	}
	if err := data.StartCode(ctx, a.Code); err != nil {
		return nil, err
	}
	for _, warning := range warnings {
		s.Notef("%s", warning)
	}
	report := &Results{Level: a.Level, Seed: seed}
	for _, applied := range all {
		for _, warning := range data.Remarks(applied.Index).Warnings([]float64{a.Level}, !applied.HasOwnCritical) {
			s.Notef("%s: %s", applied.Name, warning)
		}
		outcome := data.Outcome(ctx, applied.Index, 1, nil)
		if err := cmp.Or(data.Lost(), outcome.Err); err != nil {
			return nil, fmt.Errorf("%s: %w", applied.Name, err)
		}
		for i, result := range outcome.Results {
			report.Results = append(report.Results, resultOf(applied.Name, applied.Quantities[i], result, a.Level))
		}
	}
	return report, nil
}

var inWordsOfData = strings.NewReplacer("dgp.observations leaves", "the data leave",
	", and this value must be the same for all cells", "; give it one value with --set")

// modelSection states the model's flags as the section of a study.
func (s *Sample) modelSection(rank *int, defaultTerms bool) (section formula.Value, err error) {
	settings := s.Settings(rank)
	settings.Lags, settings.LagChoice, settings.FirstSeason = s.input.Lags, s.input.LagChoice, s.firstSeason()
	if defaultTerms {
		settings.Deterministic = ""
	}
	raw, err := json.Marshal(settings)
	if err != nil {
		return section, err
	}
	return section, json.Unmarshal(raw, &section)
}

func resultOf(name string, q plan.Quantity, r *method.Result, level float64) Result {
	result := Result{Method: name, Quantity: q.Name, Value: r.Value, kind: q.Kind}
	unnamed := string(q.Kind)
	switch q.Kind {
	case plan.Test:
		unnamed, result.Tail, result.Critical = "statistic", q.Tail, q.Critical
		if q.HasP {
			result.P = new(r.P())
		}
		if q.Critical == nil && r.Limit.Distribution != nil {
			result.Critical = r.Limit.CriticalValues(q.Tail, level)
		}
	case plan.Estimate:
		result.SE = standardError(r)
	case plan.Choice:
		result.Class = q.Classes[int(r.Value)]
	default:
		result.Quantity = strings.TrimPrefix(q.Name+"."+string(q.Measure), ".")
	}
	if result.Quantity == "" {
		result.Quantity = unnamed
	}
	return result
}

func standardError(r *method.Result) *float64 {
	if r.HasSE {
		return new(r.SE)
	}
	if len(r.Draws) < 2 {
		return nil
	}
	n, mean, squares := float64(len(r.Draws)), 0.0, 0.0
	for _, draw := range r.Draws {
		mean += draw / n
	}
	for _, draw := range r.Draws {
		squares += (draw - mean) * (draw - mean)
	}
	return new(math.Sqrt(squares / (n - 1)))
}

// Print writes a table of the tests, one of the estimates, and one of the choices and details.
func (r *Results) Print(p *Page) {
	percent := fmt.Sprintf("%.4g%%", 100*r.Level)
	header := []string{"statistic", "tail", "critical " + percent, "p-value", "rejects"}
	r.printKinds(p, "Tests", header, r.testCells, plan.Test)
	r.printKinds(p, "Estimates", []string{"estimate", "standard error"}, estimateCells, plan.Estimate)
	r.printKinds(p, "Choices and details", []string{"value"}, detailCells, plan.Choice, plan.Event, plan.Number)
}

func (r *Results) printKinds(
	p *Page, caption string, header []string, cells func(Result) []string, kinds ...plan.Kind,
) {
	var rows [][]string
	for _, result := range r.Results {
		if !slices.Contains(kinds, result.kind) {
			continue
		}
		label := result.Method
		if !slices.Contains([]string{"statistic", "estimate", "choice"}, result.Quantity) {
			label += "  " + result.Quantity
		}
		rows = append(rows, append([]string{label}, cells(result)...))
	}
	if rows != nil {
		p.Table(caption, append([]string{"method"}, header...), rows)
	}
}

func (r *Results) testCells(test Result) []string {
	critical, rejects := "-", "-"
	if test.P != nil {
		rejects = yesOrNo(*test.P < r.Level)
	}
	for _, c := range test.Critical {
		if c.Level == r.Level {
			critical = significant(c.Value)
			rejects = yesOrNo(test.Tail.Evidence(test.Value) > test.Tail.Evidence(c.Value))
		}
	}
	return []string{significant(test.Value), string(test.Tail), critical, optional(test.P, PValue), rejects}
}

func estimateCells(estimate Result) []string {
	return []string{significant(estimate.Value), optional(estimate.SE, significant)}
}

func detailCells(detail Result) []string {
	switch detail.kind {
	case plan.Choice:
		return []string{detail.Class}
	case plan.Event:
		return []string{yesOrNo(detail.Value != 0)}
	}
	return []string{fmt.Sprintf("%.5g", detail.Value)}
}

func yesOrNo(is bool) string {
	if is {
		return "yes"
	}
	return "no"
}

// significant writes four decimals, or four significant digits of a number that is very small or large.
func significant(x float64) string {
	size := math.Abs(x)
	if size != 0 && (size < 0.01 || size >= 1e7) {
		return fmt.Sprintf("%#.4g", x)
	}
	return statistic(x + 0)
}

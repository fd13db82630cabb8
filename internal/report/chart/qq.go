package chart

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/plan"
)

// qq draws simulated quantiles against those of a reference distribution. A
// test's p-values are set against the uniform, on a log scale that spreads the
// tail in which it rejects. That serves any test, whatever its limit. Statistics
// without p-values and estimates are set against the normal, and with DF all
// statistics are set against that chi-square.
func (b *builder) qq() error {
	b.underNull()
	obstacle := "it has neither tests nor estimates"
	for subject, i := range b.quantities(plan.Test, plan.Estimate) {
		_, why := b.answerable(subject, i, plan.Quantile, []float64{0.5})
		if why != "" {
			obstacle = why
			continue
		}
		q := subject.Method.Quantities[i]
		draw, blank := b.valueQuantiles, panel{xLabel: "Quantile of the standard normal", yLabel: "Simulated quantile"}
		if q.Kind == plan.Test && b.DF != nil {
			blank.xLabel = fmt.Sprintf("Quantile of the chi-square with %v df", *b.DF)
		} else if q.Kind == plan.Test && q.HasP {
			draw = b.pValueQuantiles
			blank = panel{
				xLabel: "Uniform quantile, as -log10 p", yLabel: "Simulated quantile, as -log10 p", unitless: true,
			}
		}
		blank.title = b.title(subject.Cell, q.Name)
		p := b.panel(blank)
		if p == nil {
			continue
		}
		progress, err := b.study.Progress(subject.Cell, subject.Method)
		if err != nil {
			return err
		}
		n := float64(progress.Stored - progress.Failed)
		if n >= 3 {
			if err := draw(p, subject, i, n); err != nil {
				return err
			}
		}
		b.drawn = append(b.drawn, subject)
	}
	if len(b.panels) == 0 {
		return aggregate.Refusef("the study has no quantiles to plot: %s", obstacle)
	}
	b.Title = "Quantile-quantile plot"
	return nil
}

// probabilities are about evenly spaced in their logit, as far out as a few of
// the n replications lie. Each is that of an order statistic, since a value
// between two discrete p-values would show as a spike on the log scale.
func probabilities(n float64) []float64 {
	const steps = 30
	furthest := math.Log(max(n/3, 2))
	all := make([]float64, 2*steps+1)
	for i := range all {
		rank := math.Round((n - 1) / (1 + math.Exp(furthest*float64(steps-i)/steps)))
		all[i] = min(max(rank, 1), n-2) / (n - 1)
	}
	return slices.Compact(all)
}

func (b *builder) remark(text string) {
	if !slices.Contains(b.Remarks, text) {
		b.Remarks = append(b.Remarks, text)
	}
}

// exactBand is the quantile at u of an exact statistic, with its pointwise 95%
// band: an order statistic of n uniforms has a beta distribution.
func exactBand(u, n float64, quantile func(float64) float64) point {
	order := distuv.Beta{Alpha: 1 + u*(n-1), Beta: 1 + (1-u)*(n-1)}
	one, other := quantile(order.Quantile(0.025)), quantile(order.Quantile(0.975))
	return point{x: quantile(u), y: quantile(u), low: min(one, other), high: max(one, other)}
}

const bandRemark = "At each quantile, an exact test stays in the grey band 95% of the time."

func (b *builder) pValueQuantiles(p *panel, subject aggregate.Subject, quantity int, n float64) error {
	// Below smallest, p-values would squeeze the rest of the picture.
	const smallest = 1e-8
	scale := func(p float64) float64 { return -math.Log10(p) }
	us := probabilities(n)
	values, err := b.study.PValueQuantiles(subject, quantity, us)
	if err != nil {
		return err
	}
	c, guided := curve{method: subject.Method.Name, dense: true}, p.guide != nil
	for k, u := range us {
		if values[k] >= smallest {
			c.points = append(c.points, at(scale(u), scale(values[k])))
		} else {
			b.remark("A curve ends where its p-values fall to 0 or below 1e-8.")
		}
		if !guided {
			p.guide = append(p.guide, exactBand(u, n, scale))
		}
	}
	// A published rejection frequency r at level a says that the r-quantile of the p-values is a.
	for _, key := range b.printedOf(subject, quantity, plan.Rejection) {
		c.printed = append(c.printed, at(scale(b.printed[key]/100), scale(key.Level)))
	}
	p.add(c)
	b.remark(bandRemark)
	return nil
}

func (b *builder) valueQuantiles(p *panel, subject aggregate.Subject, quantity int, n float64) error {
	reference, known := distuv.UnitNormal.Quantile, b.DF != nil && subject.Method.Quantities[quantity].Kind == plan.Test
	if known {
		reference = distuv.ChiSquared{K: *b.DF}.Quantile
	}
	questions, _ := b.answerable(subject, quantity, plan.Quantile, probabilities(n))
	figures, err := b.study.Figures(subject.Cell, subject.Method, questions)
	if err != nil {
		return err
	}
	c, guided := curve{method: subject.Method.Name, dense: true}, p.guide != nil
	for _, f := range figures {
		c.points = append(c.points, at(reference(f.Level), f.Value))
		if known && !guided {
			p.guide = append(p.guide, exactBand(f.Level, n, reference))
		}
	}
	for _, key := range b.printedOf(subject, quantity, plan.Quantile) {
		c.printed = append(c.printed, at(reference(key.Level), b.printed[key]))
	}
	p.add(c)
	if known {
		b.remark(bandRemark)
	} else {
		b.remark("Against the normal, a normal distribution of any mean and variance gives a straight line.")
	}
	return nil
}

package chart

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"image/png"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	. "github.com/cointgrid/cointgrid/internal/aggregate/aggregatetest"
	"github.com/cointgrid/cointgrid/internal/plan"
)

const replications = 4000

// oversized has a statistic with 1.5 times the deviation that its p-values assume.
func oversized() Design {
	return Design{
		Plan: plan.Plan{Axes: []string{"shift", "T"}, Published: []plan.Published{
			{Cell: "shift=0", Method: "z", Measure: plan.Rejection, Level: 0.05, Value: 14},
			{Cell: "shift=3", Method: "z", Measure: plan.Rejection, Level: 0.05, Value: 82},
		}},
		Cells: [][]string{{"3", "50"}, {"0", "50"}}, Nulls: []int{1, 1}, Replications: replications,
		Methods: []Method{ZTest("z", 1.5, 3, 0)},
	}
}

func TestCurvesFollowTheirClosedForms(t *testing.T) {
	s, normal := oversized().Open(t), distuv.UnitNormal
	critical := func(percent float64) float64 { return normal.Quantile(1 - percent/100) }
	for _, c := range []struct {
		kind      Kind
		want      func(x float64) float64
		from, to  float64
		tolerance float64
		printed   point
	}{
		{
			kind: Power, from: 0, to: 3, tolerance: 2.5, printed: at(0, 14),
			want: func(x float64) float64 { return 100 * normal.Survival((critical(5)-x)/1.5) },
		},
		{
			kind: Discrepancy, from: 0, to: 25, tolerance: 3, printed: at(5, 9),
			want: func(x float64) float64 { return 100*normal.Survival(critical(x)/1.5) - x },
		},
		{
			kind: SizePower, from: 10, to: 100, tolerance: 4.5, printed: at(14, 82),
			want: func(x float64) float64 { return 100 * normal.Survival(critical(x)-2) },
		},
		{
			kind: QQ, from: 0, to: 1, tolerance: 0.2, printed: at(-math.Log10(0.14), -math.Log10(0.05)),
			want: func(x float64) float64 {
				return -math.Log10(normal.Survival(1.5 * critical(100*math.Pow(10, -x))))
			},
		},
	} {
		chart, err := New(s, Request{Kind: c.kind})
		Must(t, err)
		if len(chart.panels) != 1 || len(chart.Warnings) > 0 {
			t.Fatalf("%s: got %+v", c.kind, chart)
		}
		drawn, checked := chart.panels[0].curves[0], 0
		for _, p := range drawn.points {
			if p.x >= c.from && p.x <= c.to {
				checked++
				if math.Abs(p.y-c.want(p.x)) > c.tolerance {
					t.Errorf("%s at %v is %v, want %v", c.kind, p.x, p.y, c.want(p.x))
				}
			}
		}
		found := false
		for _, p := range drawn.printed {
			found = found || math.Hypot(p.x-c.printed.x, p.y-c.printed.y) < 1e-9
		}
		if checked < 2 || !found {
			t.Errorf("%s has %d points in range, and the published %v; want %v",
				c.kind, checked, drawn.printed, c.printed)
		}
	}
}

func TestAParameterThatMovesWithAnotherCutsNoCurve(t *testing.T) {
	d := Design{
		Plan:         plan.Plan{Axes: []string{"a", "b", "T"}},
		Cells:        [][]string{{"0", "9", "50"}, {"1", "8", "50"}, {"1", "7", "50"}, {"2", "6", "50"}},
		Replications: 20, Methods: []Method{Rejecting("lr", 1, 2, 3, 4)},
	}
	chart, err := New(d.Open(t), Request{Kind: Power})
	Must(t, err)
	first := chart.panels[0]
	if len(chart.panels) != 1 || first.title != "T=50" || first.xLabel != "b" || len(first.curves[0].points) != 4 {
		t.Errorf("the panels are %+v", chart.panels)
	}
	if !strings.Contains(fmt.Sprint(chart.Remarks), "a moves with b") {
		t.Errorf("the remarks are %q", chart.Remarks)
	}
}

func TestSizePowerSaysWhichNullItAssumed(t *testing.T) {
	d := oversized()
	d.Nulls, d.Replications = nil, 50
	chart, err := New(d.Open(t), Request{Kind: SizePower})
	Must(t, err)
	warned := strings.Contains(fmt.Sprint(chart.Warnings), "shift=0 is taken as the null")
	if chart.panels[0].title != "shift=3, T=50" || !warned {
		t.Errorf("got %q with the warnings %q", chart.panels[0].title, chart.Warnings)
	}
}

// Every kind either draws a store or refuses it with a reason, however odd the store.
func TestOddStores(t *testing.T) {
	only := func(q plan.Quantity, draw func(Sample) float64) []Method {
		column := func(s Sample) []float64 { return []float64{draw(s)} }
		return []Method{{Name: "<β>", Quantities: []plan.Quantity{q}, Draw: column}}
	}
	for name, c := range map[string]struct {
		change func(*Design)
		drawn  string
	}{
		"one cell": {func(d *Design) { d.Plan.Axes, d.Cells, d.Nulls = nil, nil, nil }, "power discrepancy qq"},
		"named cells": {func(d *Design) {
			d.Cells = [][]string{{"inf", "a"}, {"0", "b"}}
		}, "power discrepancy size-power qq"},
		"one replication": {func(d *Design) { d.Replications = 1 }, "power discrepancy size-power"},
		"summaries":       {func(d *Design) { d.Plan.Keep = plan.KeepSummaries }, "power discrepancy"},
		"nothing done":    {func(d *Design) { d.Missing = func(Sample) bool { return true } }, ""},
		"a constant": {func(d *Design) {
			d.Methods = only(plan.Quantity{Kind: plan.Estimate}, func(Sample) float64 { return 1e20 })
		}, "power qq"},
		"huge values": {func(d *Design) {
			huge := func(s Sample) float64 { return (2*s.Float64() - 1) * math.MaxFloat64 }
			d.Methods = only(plan.Quantity{Kind: plan.Estimate}, huge)
		}, "power qq"},
		"critical values": {func(d *Design) {
			test := plan.Quantity{Kind: plan.Test, Critical: []plan.CriticalValue{{Level: 0.05, Value: 1}}}
			d.Methods = only(test, func(s Sample) float64 { return s.NormFloat64() })
		}, "power discrepancy size-power qq"},
		"classes": {func(d *Design) {
			choice := plan.Quantity{Kind: plan.Choice, Classes: []string{"a", "b"}}
			d.Methods = only(choice, func(s Sample) float64 { return float64(s.IntN(2)) })
		}, "power"},
	} {
		d := oversized()
		d.Replications = 30
		c.change(&d)
		s := d.Open(t)
		var drawn []string
		for _, kind := range []Kind{Power, Discrepancy, SizePower, QQ} {
			chart, err := New(s, Request{Kind: kind})
			if aggregate.IsRefusal(err) {
				continue
			}
			Must(t, err)
			var image bytes.Buffer
			Must(t, chart.Write(&image, SVG))
			err = xml.Unmarshal(image.Bytes(), new(struct{}))
			if err != nil || strings.Contains(image.String(), "NaN") || strings.Contains(image.String(), "Inf") {
				t.Errorf("%s: the %s plot is no sound picture: %v", name, kind, err)
			}
			drawn = append(drawn, string(kind))
		}
		got := strings.Join(drawn, " ")
		if got != c.drawn {
			t.Errorf("%s: drew %q, want %q", name, got, c.drawn)
		}
	}
}

func TestFormats(t *testing.T) {
	d := oversized()
	d.Replications, d.Methods = 30, append(d.Methods, ZTest("Lütkepohl's β", 1, 3, 0))
	chart, err := New(d.Open(t), Request{Kind: Power})
	Must(t, err)
	var image bytes.Buffer
	Must(t, chart.Write(&image, PDF))
	if !bytes.HasPrefix(image.Bytes(), []byte("%PDF")) {
		t.Error("the PDF is none")
	}
	image.Reset()
	Must(t, chart.Write(&image, PNG))
	picture, err := png.Decode(&image)
	Must(t, err)
	second, inked := lookOf(1).color, 0
	for y := range picture.Bounds().Dy() {
		for x := range picture.Bounds().Dx() {
			r, g, b, _ := picture.At(x, y).RGBA()
			if uint8(r>>8) == second.R && uint8(g>>8) == second.G && uint8(b>>8) == second.B {
				inked++
			}
		}
	}
	if inked < 500 {
		t.Errorf("the second method's colour is on %d pixels", inked)
	}
}

package empirical

import (
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/report/chart"
	"github.com/cointgrid/cointgrid/internal/selection"
)

// Series are some results for each period of a sample.
type Series struct {
	Names []string
	// Values has a row for each period, from row First of the data.
	Values *mat.Dense
	First  int

	sample *Sample
}

// Residuals returns the errors of the equations.
func (e *Estimates) Residuals() Series {
	return Series{Names: e.model.Variables, Values: e.estimate.Residuals, First: e.model.Lags, sample: e.sample}
}

// Fitted returns the one-step predictions of the levels, which are the data less the residuals.
func (e *Estimates) Fitted() Series {
	fitted := e.Residuals()
	fitted.Values = &mat.Dense{}
	observed := e.sample.Data.Values.Slice(fitted.First, len(e.sample.Data.Lines), 0, e.model.P())
	fitted.Values.Sub(observed, e.estimate.Residuals)
	return fitted
}

// Relations returns beta' x[t] with the restricted terms, from the first row on. Each is
// the error that is corrected in period t + 1, so a restricted series has its value of
// that period, and the last row is left out if there is one.
func (e *Estimates) Relations() (Series, error) {
	if !e.Estimator.HasRank() || e.Rank == 0 {
		return Series{}, cli.Usagef("there are no relations to write or draw without a --rank of 1 or more")
	}
	m, data := e.model, e.sample.Data.Values
	rows := len(e.sample.Data.Lines) - min(len(m.Restricted), 1)
	weak := m.P() + len(m.Exogenous)
	restricted := weak + len(m.WeaklyExogenous)
	z1 := mat.NewDense(rows, m.Q(), nil)
	for i := range rows {
		now, next := data.RawRowView(i), data.RawRowView(min(i+1, len(e.sample.Data.Lines)-1))
		terms, _ := m.Terms(i + 1 - m.Lags)
		z1.SetRow(i, slices.Concat(now[:m.P()], now[weak:restricted], next[restricted:], terms))
	}
	relations := Series{Values: estimators.Product(z1, e.estimate.Beta), sample: e.sample}
	for j := range e.Rank {
		relations.Names = append(relations.Names, fmt.Sprint("relation", j+1))
	}
	return relations, nil
}

// WriteCSV writes a column of dates, or else of t, and the series with every digit.
func (s Series) WriteCSV(w io.Writer) error {
	records := [][]string{append([]string{"date"}, s.Names...)}
	if s.sample.Data.Dates == nil {
		records[0][0] = "t"
	}
	for i := range s.Values.RawMatrix().Rows {
		record := []string{s.sample.period(s.First + i)}
		for _, x := range s.Values.RawRowView(i) {
			record = append(record, strconv.FormatFloat(x, 'g', -1, 64))
		}
		records = append(records, record)
	}
	return csv.NewWriter(w).WriteAll(records)
}

// Chart draws each cointegrating relation. Call it only if Relations has no error.
func (e *Estimates) Chart() *chart.Chart {
	relations, _ := e.Relations()
	last := relations.Values.RawMatrix().Rows - 1
	xLabel := "t"
	if e.sample.Data.Dates != nil {
		xLabel = fmt.Sprintf("t, from %s to %s", e.sample.period(0), e.sample.period(last))
	}
	var paths []chart.Path
	for j := range e.Rank {
		paths = append(paths, chart.Path{
			Title: selection.Sum(mat.Col(nil, j, e.estimate.Beta), e.BetaRows, 3), XLabel: xLabel,
			YLabel: fmt.Sprint("Relation ", j+1),
			Lines: []chart.Line{
				{Name: estimatorNames[e.Estimator], First: 1, Values: mat.Col(nil, j, relations.Values)},
			},
		})
	}
	const remark = "A relation should look stationary, apart from any trend or season that the model leaves outside it."
	return chart.Paths("Cointegrating relations", remark, 0, paths)
}

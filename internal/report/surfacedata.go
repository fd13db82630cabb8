package report

import (
	"bytes"
	"strconv"

	"github.com/cointgrid/cointgrid/internal/aggregate/surfaces"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/surface"
)

// writeSurfacesCSV writes what [surface.Read] reads. A surface of a lower degree than others has zeros.
func writeSurfacesCSV(out *bytes.Buffer, all *surfaces.Surfaces) {
	degree := all.Degree()
	header := []string{"method", "quantity", "tail", "probability", "shortest"}
	for power := range degree + 1 {
		header = append(header, surface.Coefficient(power), surface.Coefficient(power)+"_se")
	}
	out.WriteString(fields(all.Axes, header, []string{"fit", "df", "p_value"}) + "\n")
	for _, statistic := range all.Statistics {
		labels := []string{statistic.Method, statistic.Quantity.Name, string(statistic.Quantity.Tail)}
		for _, q := range statistic.Quantiles {
			numbers := []string{exact(q.Probability), strconv.Itoa(statistic.Periods[0])}
			for power := range degree + 1 {
				if power < len(q.Surface) {
					numbers = append(numbers, exact(q.Surface[power]), exact(q.SE(power)))
				} else {
					numbers = append(numbers, "0", "")
				}
			}
			test := []string{exact(misfitOrNaN(q.Misfit)), strconv.Itoa(q.Misfit.DF), exact(q.Misfit.PValue())}
			out.WriteString(fields(statistic.Values, labels, numbers, test) + "\n")
		}
	}
}

type surfaceJSON struct {
	Cell        string            `json:"cell"`
	Parameters  map[string]string `json:"parameters"`
	Method      string            `json:"method"`
	Quantity    string            `json:"quantity"`
	Tail        plan.Tail         `json:"tail"`
	Probability float64           `json:"probability"`
	// Coefficients start with the limit.
	Coefficients []float64 `json:"coefficients"`
	SE           []float64 `json:"se"`
	misfitJSON
	Simulated []simulatedJSON `json:"simulated"`
}

type misfitJSON struct {
	Fit    optional `json:"fit"`
	DF     int      `json:"df"`
	PValue optional `json:"p_value"`
}

func misfitRecord(m surface.Misfit) misfitJSON {
	return misfitJSON{Fit: optional(misfitOrNaN(m)), DF: m.DF, PValue: optional(m.PValue())}
}

type simulatedJSON struct {
	Observations int     `json:"observations"`
	Value        float64 `json:"value"`
	SE           float64 `json:"se"`
	Fitted       float64 `json:"fitted"`
	Replications int64   `json:"replications"`
	Failed       int64   `json:"failed"`
}

type smoothedJSON struct {
	Statistics  string  `json:"statistics"`
	Probability float64 `json:"probability"`
	misfitJSON
}

func writeSurfacesJSON(out *bytes.Buffer, all *surfaces.Surfaces) error {
	records := struct {
		studyJSON
		Surfaces  []surfaceJSON      `json:"surfaces"`
		Smoothing list[smoothedJSON] `json:"smoothing"`
	}{studyJSON: describe(all.Study, unfinished(all.Progress) != "")}
	for _, statistic := range all.Statistics {
		for _, q := range statistic.Quantiles {
			records.Surfaces = append(records.Surfaces, surfaceRecord(all, statistic, q))
		}
	}
	for _, s := range all.Smoothed {
		record := smoothedJSON{Statistics: s.Name, Probability: s.Probability, misfitJSON: misfitRecord(s.Misfit)}
		records.Smoothing = append(records.Smoothing, record)
	}
	return indented(out).Encode(records)
}

func surfaceRecord(all *surfaces.Surfaces, statistic *surfaces.Statistic, q surfaces.Quantile) surfaceJSON {
	record := surfaceJSON{
		Cell: all.Cell(statistic), Parameters: map[string]string{},
		Method: statistic.Method, Quantity: statistic.Quantity.Name, Tail: statistic.Quantity.Tail,
		Probability: q.Probability, Coefficients: q.Surface, misfitJSON: misfitRecord(q.Misfit),
	}
	for i, axis := range all.Axes {
		record.Parameters[axis] = statistic.Values[i]
	}
	for power := range q.Surface {
		record.SE = append(record.SE, q.SE(power))
	}
	for i, f := range q.Simulated {
		T := statistic.Periods[i]
		record.Simulated = append(record.Simulated, simulatedJSON{
			Observations: T, Value: f.Value, SE: f.SE, Fitted: q.At(T), Replications: f.Replications, Failed: f.Failed,
		})
	}
	return record
}

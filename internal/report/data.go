package report

import (
	"bytes"
	"encoding/json"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/plan"
)

// field writes text as a CSV field. A spreadsheet would run a text that starts
// like a formula, so such a text gets an apostrophe; a number does not.
func field(text string) string {
	start := strings.TrimLeft(text, " \t\r\n")
	if start != "" && strings.Contains("=+-@", start[:1]) && !isNumber(start) {
		text = "'" + text
	}
	if strings.ContainsAny(text, ",\"\r\n") {
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}

func isNumber(text string) bool {
	_, err := strconv.ParseFloat(text, 64)
	return err == nil
}

// fields joins texts into a line of CSV, without its end.
func fields(lists ...[]string) string {
	texts := slices.Concat(lists...)
	for i, text := range texts {
		texts[i] = field(text)
	}
	return strings.Join(texts, ",")
}

func integer(n int64) string { return strconv.FormatInt(n, 10) }

// levelOrNaN turns the level of a measure that has none into a missing value.
func levelOrNaN(level float64) float64 {
	if level == 0 {
		return math.NaN()
	}
	return level
}

func (p *paper) writeCSV(out *bytes.Buffer) {
	pl := p.study.Plan
	columns := strings.Fields("method quantity measure level value se replications failed planned")
	out.WriteString(fields(pl.Axes, columns) + "\n")
	for _, f := range p.Figures {
		out.WriteString(fields(pl.Cells[f.Cell].Values, []string{
			f.Method, f.Quantity, string(f.Measure), exact(levelOrNaN(f.Level)), exact(f.Value), exact(f.SE),
			integer(f.Replications), integer(f.Failed), integer(f.Planned),
		}) + "\n")
	}
}

// optional is a number that is null in JSON where there is none.
type optional float64

func (x optional) MarshalJSON() ([]byte, error) {
	if math.IsNaN(float64(x)) || math.IsInf(float64(x), 0) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(x))
}

// list is a slice that is [] in JSON when it is empty.
type list[T any] []T

func (l list[T]) MarshalJSON() ([]byte, error) { return json.Marshal(append([]T{}, l...)) }

// studyJSON opens every JSON document.
type studyJSON struct {
	Study      string       `json:"study"`
	Title      string       `json:"title"`
	Overrides  list[string] `json:"overrides"`
	Seed       uint64       `json:"seed"`
	Run        int          `json:"run"`
	Build      string       `json:"build"`
	Builds     list[string] `json:"builds"`
	Unfinished bool         `json:"unfinished"`
}

func describe(s *aggregate.Study, unfinished bool) studyJSON {
	p := s.Plan
	return studyJSON{
		Study: p.Name, Title: p.Title, Overrides: p.Overrides, Seed: p.Seed, Run: s.Run.Number,
		Build: p.Build, Builds: s.BuildNames(), Unfinished: unfinished,
	}
}

type figureJSON struct {
	Cell         string            `json:"cell"`
	Parameters   map[string]string `json:"parameters"`
	Method       string            `json:"method"`
	Quantity     string            `json:"quantity"`
	Measure      plan.Measure      `json:"measure"`
	Level        optional          `json:"level"`
	Value        optional          `json:"value"`
	SE           optional          `json:"se"`
	Replications int64             `json:"replications"`
	Failed       int64             `json:"failed"`
	Planned      int64             `json:"planned"`
	Published    *float64          `json:"published,omitempty"`
}

type shortfallJSON struct {
	Cell    string                 `json:"cell"`
	Method  string                 `json:"method"`
	Failed  int64                  `json:"failed"`
	Missing int64                  `json:"missing"`
	Planned int64                  `json:"planned"`
	Reasons list[aggregate.Reason] `json:"reasons"`
}

func (p *paper) writeJSON(out *bytes.Buffer) error {
	pl := p.study.Plan
	all := struct {
		studyJSON
		Grid       list[string]        `json:"grid"`
		Figures    list[figureJSON]    `json:"figures"`
		Incomplete list[shortfallJSON] `json:"incomplete"`
		Precision  float64             `json:"precision,omitempty"`
		Capped     []cappedCell        `json:"capped,omitempty"`
		Omitted    list[string]        `json:"omitted"`
		Notes      list[string]        `json:"notes"`
		Remarks    list[string]        `json:"remarks"`
	}{
		studyJSON: describe(p.study, unfinished(p.Progress) != ""),
		Grid:      pl.Axes, Omitted: p.Omitted, Notes: pl.Notes, Remarks: p.Remarks,
	}
	if p.study.Stopping != nil {
		all.Precision, all.Capped = p.study.Stopping.Precision(), capped(p.study, p.Progress)
	}
	for _, f := range p.Figures {
		all.Figures = append(all.Figures, p.figureJSON(f))
	}
	for _, s := range p.Progress {
		if s.Failed+s.Missing() > 0 {
			all.Incomplete = append(all.Incomplete, shortfallJSON{
				Cell: pl.Label(pl.Cells[s.Cell]), Method: s.Method,
				Failed: s.Failed, Missing: s.Missing(), Planned: s.Planned, Reasons: s.Reasons,
			})
		}
	}
	return indented(out).Encode(all)
}

func (p *paper) figureJSON(f aggregate.Figure) figureJSON {
	pl := p.study.Plan
	cell := pl.Cells[f.Cell]
	j := figureJSON{
		Cell: pl.Label(cell), Parameters: map[string]string{}, Method: f.Method, Quantity: f.Quantity,
		Measure: f.Measure, Level: optional(levelOrNaN(f.Level)), Value: optional(f.Value), SE: optional(f.SE),
		Replications: f.Replications, Failed: f.Failed, Planned: f.Planned,
	}
	for i, axis := range pl.Axes {
		j.Parameters[axis] = cell.Values[i]
	}
	r, isPublished := p.published[f.Key]
	if isPublished {
		j.Published = &r.Printed.Value
	}
	return j
}

func indented(out *bytes.Buffer) *json.Encoder {
	encoder := json.NewEncoder(out)
	encoder.SetIndent("", "  ")
	return encoder
}

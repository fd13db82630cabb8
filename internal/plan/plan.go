// Package plan is the vocabulary that the statistical packages share with the
// grid, the store and the reports: what a study asks for, and what comes back.
// It holds no econometrics. Processes and methods are opaque definitions here.
package plan

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"strings"
)

// Plan is a study with every expression evaluated. The store keeps it as JSON,
// and reports need nothing else, so its field names are part of the store format.
type Plan struct {
	// Name is a shipped name such as omtzigt2003/table-4.2, or a file's base name.
	Name  string   `json:"name"`
	Title string   `json:"title,omitempty"`
	Notes []string `json:"notes,omitempty"`
	// Source is the study's text, and Overrides the flags that changed it.
	Source    string   `json:"source"`
	Overrides []string `json:"overrides,omitempty"`
	Seed      uint64   `json:"seed"`

	// Levels are the nominal levels of tests; an interval covers at 1 - level.
	Levels []float64 `json:"levels"`
	// Measures are those that a report shows unasked. Empty means each
	// quantity's usual ones.
	Measures []Measure `json:"measures,omitempty"`
	// Quantiles are the probabilities for the measure Quantile.
	Quantiles []float64 `json:"quantiles,omitempty"`
	Keep      Keep      `json:"keep"`
	// Precision is the standard error, in points, at which a cell's shares are exact enough for it to stop. Its
	// Replications are then a cap. It is 0 in a study that has none.
	Precision float64 `json:"precision,omitempty"`

	// Axes are the grid's parameters, in the study's order.
	Axes []string `json:"axes"`
	// Together lists the groups of Axes that move together, as a,b does in a grid.
	Together [][]string `json:"together,omitempty"`
	// Fixed holds the parameters that have one value in all cells, as text.
	Fixed     map[string]string `json:"fixed,omitempty"`
	Cells     []Cell            `json:"cells"`
	Published []Published       `json:"published,omitempty"`

	// Warnings name the settings of the study that are not used. They are not stored.
	Warnings []string `json:"-"`

	// Build names the program that made the plan. Arithmetic identifies the
	// bits that it computes.
	Build      string `json:"build"`
	Arithmetic string `json:"arithmetic"`
}

// Keep says how much of each replication the store holds.
type Keep string

// With KeepSummaries only counts and sums at the study's levels are stored.
const (
	KeepAll       Keep = "all"
	KeepSummaries Keep = "summaries"
)

// Choices lists the spellings that a study may use.
func (Keep) Choices() []string { return []string{string(KeepAll), string(KeepSummaries)} }

// Cell is one point of the grid.
type Cell struct {
	// Values has one text for each of the plan's Axes.
	Values       []string `json:"values"`
	Replications int64    `json:"replications"`
	// Null is the index of the cell in which the null hypothesis holds and all
	// else is as here: its own index for a size, another for a power, and
	// NoNull if the study names none.
	Null int `json:"null"`
	// Process defines the samples, their random stream included.
	Process json.RawMessage `json:"process"`
	Methods []Method        `json:"methods"`
}

// NoNull is the Null of a cell that has no null cell.
const NoNull = -1

// Method is one method in one cell.
type Method struct {
	Name string `json:"name"`
	// Definition holds everything that decides the method's numbers, and not its name.
	Definition json.RawMessage `json:"definition"`
	Quantities []Quantity      `json:"quantities"`
	// Series keys the outcomes. Methods that differ in name alone, in one cell
	// or in several, share a series, which is computed once.
	Series Series `json:"series"`
	// HasOwnCritical says that the study gives its critical values. It is not stored.
	HasOwnCritical bool `json:"-"`
}

// Series identifies the outcomes of one method on one process, for replications 1, 2, ...
type Series [16]byte

// SeriesOf derives a series from all that decides its stored bits, so that
// results of different definitions or arithmetic can never be mixed.
func (p *Plan) SeriesOf(process, definition json.RawMessage, quantities ...Quantity) Series {
	h := sha256.New()
	fmt.Fprintf(h, "%q %q %q", p.Arithmetic, []byte(process), []byte(definition))
	if p.Keep == KeepSummaries {
		fmt.Fprintf(h, " summaries %v", p.Levels)
		if p.Precision > 0 {
			// These summaries end at every Checkpoint, which others do not.
			fmt.Fprint(h, " checkpoints")
		}
		// A summary holds decisions, so it depends on the critical values too.
		for i, q := range quantities {
			if len(q.Critical) > 0 {
				fmt.Fprintf(h, " %d %v", i, q.Critical)
			}
		}
	}
	return Series(h.Sum(nil))
}

// MarshalText writes the series in hexadecimal.
func (s Series) MarshalText() ([]byte, error) { return hex.AppendEncode(nil, s[:]), nil }

// UnmarshalText reads what MarshalText wrote.
func (s *Series) UnmarshalText(text []byte) error {
	if hex.DecodedLen(len(text)) != len(s) {
		return fmt.Errorf("series %q is not %d bytes in hexadecimal", text, len(s))
	}
	_, err := hex.Decode(s[:], text)
	return err
}

// Label names a cell as published files and --cell do: T=100;b15=1.
func (p *Plan) Label(c Cell) string {
	parts := make([]string, len(p.Axes))
	for i, axis := range p.Axes {
		parts[i] = axis + "=" + c.Values[i]
	}
	return strings.Join(parts, ";")
}

// Published is one printed figure.
type Published struct {
	// Cell is a selector, as Select reads it.
	Cell   string `json:"cell"`
	Method string `json:"method"`
	// Quantity may be empty where the method has only one.
	Quantity string  `json:"quantity,omitempty"`
	Measure  Measure `json:"measure"`
	// Level is 0 where the measure has none.
	Level float64 `json:"level,omitempty"`
	Value float64 `json:"value"`
	// Decimals counts the digits printed after the point.
	Decimals int `json:"decimals"`
	// Replications is 0 where the source prints none.
	Replications int64 `json:"replications,omitempty"`
	// Note marks a known disagreement and gives its cause.
	Note string `json:"note,omitempty"`
}

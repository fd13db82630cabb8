package surface

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Table holds the surfaces of one statistic in one design.
type Table struct {
	// Labels tell the table from the others of its file. They have an entry for each
	// column before the column probability: grid parameters, method, quantity and tail.
	Labels map[string]string
	// Shortest is the least T that was simulated, or 0 if the file does not say.
	Shortest int
	// Probabilities rise, and each has its surface.
	Probabilities []float64
	Surfaces      []Surface
}

// Quantiles returns a quantile for each probability, in a sample of so many periods or with 0 in the limit.
func (t Table) Quantiles(periods int) []float64 {
	quantiles := make([]float64, len(t.Surfaces))
	for i, s := range t.Surfaces {
		quantiles[i] = s.At(periods)
	}
	return quantiles
}

// Coefficient names the column of the coefficient of 1/T to a power.
func Coefficient(power int) string {
	if power == 0 {
		return "limit"
	}
	return "b" + strconv.Itoa(power)
}

// Read returns the tables of a CSV file, in its order. After the labels the file needs the
// columns probability and limit. It may have shortest, b1, b2 and so on; others are passed over.
func Read(text string) ([]Table, error) {
	reader := csv.NewReader(strings.NewReader(strings.TrimPrefix(text, "\uFEFF")))
	header, err := reader.Read()
	if err != nil {
		return nil, errNoSurfaces
	}
	layout, err := layoutOf(header)
	if err != nil {
		return nil, err
	}
	var tables []Table
	indices := map[string]int{}
	for {
		row, err := reader.Read()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, err
		}
		key := strings.Join(row[:layout.probability], "\x00")
		i, known := indices[key]
		if !known {
			i, indices[key] = len(tables), len(tables)
			tables = append(tables, Table{Labels: layout.labels(row)})
		}
		if err := layout.add(&tables[i], row); err != nil {
			line, _ := reader.FieldPos(0)
			return nil, fmt.Errorf("line %d: %w", line, err)
		}
	}
	if len(tables) == 0 {
		return nil, errors.New("the file has no row below its header")
	}
	return tables, nil
}

var errNoSurfaces = errors.New("expected a CSV file with the columns probability and limit, " +
	"as 'coordinator surface --output FILE.csv' writes it")

// layout holds the indices of a file's columns.
type layout struct {
	header       []string
	probability  int
	coefficients []int
	// shortest is -1 if the file lacks that column.
	shortest int
}

// layoutOf looks for each name from the right, because a grid parameter may be called b1 too.
func layoutOf(header []string) (layout, error) {
	l := layout{header: header, probability: -1}
	for i, name := range header {
		if name == "probability" {
			l.probability = i
		}
	}
	if l.probability < 0 {
		return l, errNoSurfaces
	}
	find := func(name string) int {
		i := slices.Index(header[l.probability:], name)
		if i < 0 {
			return -1
		}
		return l.probability + i
	}
	l.shortest = find("shortest")
	for power := 0; find(Coefficient(power)) >= 0; power++ {
		l.coefficients = append(l.coefficients, find(Coefficient(power)))
	}
	if len(l.coefficients) == 0 {
		return l, errNoSurfaces
	}
	return l, nil
}

func (l layout) labels(row []string) map[string]string {
	labels := map[string]string{}
	for i, name := range l.header[:l.probability] {
		// A report puts an apostrophe before text that a spreadsheet would take for a formula.
		labels[name] = strings.TrimPrefix(row[i], "'")
	}
	return labels
}

func (l layout) number(row []string, column int) (float64, error) {
	x, err := strconv.ParseFloat(strings.TrimSpace(row[column]), 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, fmt.Errorf("%s is %q, which is not a number", l.header[column], row[column])
	}
	return x, nil
}

// add puts the surface of a row in its place among those of the table.
func (l layout) add(t *Table, row []string) error {
	p, err := l.number(row, l.probability)
	if err != nil {
		return err
	}
	if p <= 0 || p >= 1 {
		return fmt.Errorf("the probability must lie between 0 and 1, and %v does not", p)
	}
	place, repeated := slices.BinarySearch(t.Probabilities, p)
	if repeated {
		return fmt.Errorf("an earlier line has the same labels and the probability %v", p)
	}
	s := make(Surface, len(l.coefficients))
	for power, column := range l.coefficients {
		var wrong error
		s[power], wrong = l.number(row, column)
		err = cmp.Or(err, wrong)
	}
	if l.shortest >= 0 {
		shortest, wrong := l.number(row, l.shortest)
		t.Shortest = max(t.Shortest, int(min(shortest, math.MaxInt32)))
		err = cmp.Or(err, wrong)
	}
	t.Probabilities = slices.Insert(t.Probabilities, place, p)
	t.Surfaces = slices.Insert(t.Surfaces, place, s)
	return err
}

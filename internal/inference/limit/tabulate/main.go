// Command tabulate turns CSV reports of the study extensions/rank-limits into the
// tables of package limit. scripts/rank-tables calls it.
package main

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"log"
	"maps"
	"os"
	"slices"
	"strconv"
	"strings"
)

// cell is one statistic in one case, with n common trends, observed at every step-th point.
type cell struct {
	method  string
	n, step int
}

// study holds the simulated quantiles of each cell, at the same probabilities.
type study struct {
	probabilities []float64
	cells         map[cell][]float64
	// replications are by method, and then by the number of common trends.
	replications map[string]map[int]float64
}

func main() {
	log.SetFlags(0)
	s := study{cells: map[cell][]float64{}, replications: map[string]map[int]float64{}}
	for _, path := range os.Args[1:] {
		if err := s.read(path); err != nil {
			log.Fatalf("tabulate: %s: %v", path, err)
		}
	}
	table, err := s.table()
	if err == nil {
		_, err = os.Stdout.Write(table)
	}
	if err != nil {
		log.Fatal("tabulate: ", err)
	}
}

const reportHeader = "n,drift,step,method,quantity,measure,level,value,se,replications,failed,planned"

func (s *study) read(path string) error {
	raw, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	rows, err := csv.NewReader(bytes.NewReader(raw)).ReadAll()
	if err != nil || len(rows) == 0 || strings.Join(rows[0], ",") != reportHeader {
		return errors.Join(errors.New("this is no CSV report of extensions/rank-limits"), err)
	}
	for i, row := range rows[1:] {
		text := func(column string) string { return row[slices.Index(rows[0], column)] }
		number := func(column string) float64 {
			x, wrong := strconv.ParseFloat(text(column), 64)
			err = errors.Join(err, wrong)
			return x
		}
		if text("measure") != "quantile" {
			continue
		}
		c := cell{text("method"), int(number("n")), int(number("step"))}
		if s.cells[c] = append(s.cells[c], number("value")); len(s.cells[c]) > len(s.probabilities) {
			s.probabilities = append(s.probabilities, number("level"))
		}
		if s.replications[c.method] == nil {
			s.replications[c.method] = map[int]float64{}
		}
		s.replications[c.method][c.n] = number("replications")
		if err != nil || text("replications") != text("planned") {
			return errors.Join(fmt.Errorf("line %d is unfinished, or some of its replications failed", i+2), err)
		}
	}
	return nil
}

// table writes a row for each method and number of trends, and logs how well the smoothing fits.
func (s *study) table() ([]byte, error) {
	out := []byte("statistic,case,trends")
	for _, p := range s.probabilities {
		out = fmt.Append(out, ",", p)
	}
	for _, method := range slices.Sorted(maps.Keys(s.replications)) {
		limits := make([]curve, len(s.replications[method]))
		for i := range limits {
			var sizes [3][]float64
			for j, step := range []int{4, 2, 1} {
				if sizes[j] = s.cells[cell{method, i + 1, step}]; len(sizes[j]) != len(s.probabilities) {
					return nil, fmt.Errorf("%s has %d quantiles at n = %d and step = %d, and needs %d", method, len(sizes[j]), i+1, step, len(s.probabilities))
				}
			}
			limits[i] = extrapolate(s.probabilities, sizes, s.replications[method][i+1])
		}
		log.Printf("%-36s mean squared residual across n, in standard errors: %.2f", method, smooth(limits))
		for i, limit := range limits {
			quantiles := limit.quantiles()
			if !slices.IsSorted(quantiles) {
				return nil, fmt.Errorf("the quantiles of %s do not rise at n = %d; it needs more replications", method, i+1)
			}
			out = fmt.Appendf(out, "\n%s,%d", strings.Replace(method, " ", ",", 1), i+1)
			for _, x := range quantiles {
				out = fmt.Appendf(out, ",%.5g", x)
			}
		}
	}
	return append(out, '\n'), nil
}

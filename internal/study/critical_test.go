package study

import (
	"fmt"
	"io/fs"
	"strings"
	"testing"
)

func TestCriticalValuesFromSurfaces(t *testing.T) {
	const text = `
grid: {k: [1, 2]}
dgp: {observations: 50, equations: "x = x[-1] + normal()"}
methods: [{use: unit-root, critical_values: %s}]
`
	beside := func(name string) (string, []byte, error) {
		if name != "s.csv" {
			return name, nil, fs.ErrNotExist
		}
		return name, []byte("k,probability,limit,b1\n1,0.05,-3,-25\n2,0.05,-4,-50\n2,0.1,-2,0\n"), nil
	}
	for given, want := range map[string]string{
		"{surface: s.csv, where: {k: =k}}":   "[{0.05 -3.5}] [{0.05 -5} {0.1 -2}]",
		"{surface: s.csv, where: {k: =k+1}}": "critical_values: s.csv: no surface has k = 3",
		"s.csv":                              "there are surfaces for k = 1, 2; choose one, as in where: {k: 1}",
		"other.csv":                          "critical_values: file does not exist",
		"{where: {k: 1}}":                    "surface",
		"{0.05: -3}":                         "[{0.05 -3}] [{0.05 -3}]",
		"[1]":                                "expected a mapping",
	} {
		source := &Source{Name: "s", Path: "s.yaml", Text: fmt.Sprintf(text, given), Beside: beside}
		p, err := source.Plan(Overrides{})
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(p.Cells[0].Methods[0].Quantities[0].Critical, p.Cells[1].Methods[0].Quantities[0].Critical)
		}
		if !strings.Contains(got, want) {
			t.Errorf("%s: got %s, want %s", given, got, want)
		}
	}
}

package main

import (
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/cointgrid/cointgrid/internal/aggregate/aggregatetest"
	"github.com/cointgrid/cointgrid/internal/endtoend"
	"github.com/cointgrid/cointgrid/internal/reference"
	"github.com/cointgrid/cointgrid/internal/surface"
)

const surfaceStudy = `
replications: 5000
grid: {T: [20, 30, 50, 100]}
dgp: {observations: =T, equations: "x = x[-1] + normal()"}
methods: [unit-root]
`

// expect runs a command line, and returns what it printed.
func expect(t *testing.T, line string, code int, want string) string {
	t.Helper()
	got, text := call(t, strings.Fields(line)...)
	if got != code || !strings.Contains(text, want) {
		t.Fatalf("%s: exit %d, want %d and %q in:\n%.2000s", line, got, code, want, text)
	}
	return text
}

func TestSurface(t *testing.T) {
	t.Chdir(t.TempDir())
	aggregatetest.Must(t, os.WriteFile("df.yaml", []byte(surfaceStudy), 0o600))
	expect(t, "run df.yaml --threads 1", 0, "")
	expect(t, "surface df.db", 0, "limit + b1/T + b2/T^2")
	expect(t, "surface df.db --format markdown", 0, "| 5% ")
	expect(t, "surface df.db --format latex --standalone", 0, `\end{document}`)
	expect(t, "surface df.db --format html", 0, `src="data:image/svg`)
	expect(t, "surface df.db --degree 3", 0, "cannot be tested")
	expect(t, "surface df.db --plot fit.gif", 2, "--plot: fit.gif must end in")
	expect(t, "surface df.db --smooth-from 2", 2, "need --smooth")
	expect(t, "surface df.db --only T=20", 2, "needs 2 sample sizes")
	expect(t, "surface df.db --output df.csv --plot fit.svg", 0, "test of fit")

	image, err := os.ReadFile("fit.svg")
	if err != nil || !strings.Contains(string(image), "Quantile at 10%") {
		t.Errorf("the plot lacks a panel: %v", err)
	}
	text, err := os.ReadFile("df.csv")
	aggregatetest.Must(t, err)
	tables, err := surface.Read(string(text))
	aggregatetest.Must(t, err)
	var answer struct {
		Surfaces []struct{ Coefficients, SE []float64 }
	}
	aggregatetest.Must(t, json.Unmarshal([]byte(expect(t, "surface df.db --format json", 0, "")), &answer))
	// These are the limits of MacKinnon (2010).
	for i, want := range []float64{-3.43035, -2.86154, -2.56677} {
		got := answer.Surfaces[i]
		reference.Near(t, "limit", got.Coefficients[0], want, 4*got.SE[0])
		if fmt.Sprint(got.Coefficients) != fmt.Sprint(tables[0].Surfaces[i]) {
			t.Errorf("JSON has %v, and CSV has %v", got.Coefficients, tables[0].Surfaces[i])
		}
	}

	// Another study takes the surfaces, and must decide as it does with their values written out.
	second := strings.Replace(surfaceStudy, "[unit-root]", fmt.Sprintf(`
  - {use: unit-root, name: file, critical_values: df.csv}
  - {use: unit-root, name: listed, critical_values: {0.05: %v}}`, tables[0].Surfaces[1].At(40)), 1)
	aggregatetest.Must(t, os.WriteFile("use.yaml", []byte(second), 0o600))
	expect(t, "run use.yaml --threads 1 --set T=40", 0, "")
	expect(t, "report use.db --minus listed --format csv", 0, "file - listed,,rejection,0.05,0,0,")
	expect(t, "check use.yaml --set T=19", 2, "critical_values: df.csv: the surfaces hold from T = 20 on")

	expect(t, "run df.yaml --threads 1 --set T=20 --replications 10", 0, "")
	expect(t, "surface df.db", 2, "needs a grid over the sample size")
}

// The limits of the 5% point are those of Ericsson and MacKinnon (2002), Table 3, at second hand.
func TestSurfacesOfEricssonAndMacKinnon(t *testing.T) {
	endtoend.NeedFull(t, "it simulates 3.6 million samples")
	t.Chdir(t.TempDir())
	expect(t, "run extensions/ecm-surfaces --store ecm.db", 0, "")
	var answer struct {
		Surfaces []struct{ Coefficients, SE []float64 }
	}
	text := expect(t, "surface ecm.db --quantile 0.05 --format json", 0, "")
	aggregatetest.Must(t, json.Unmarshal([]byte(text), &answer))
	for i, want := range []float64{-3.2145, -3.5057, -3.7592} {
		got := answer.Surfaces[i]
		reference.Near(t, fmt.Sprint("limit for k = ", i+2), got.Coefficients[0], want, 3.5*got.SE[0])
	}
}

package study

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/goccy/go-yaml"
	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/cointgrid/cointgrid/internal/dgp"
	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/reference"
	"github.com/cointgrid/cointgrid/internal/replicate"
)

func labels(p *plan.Plan) string {
	var all []string
	for _, cell := range p.Cells {
		all = append(all, p.Label(cell))
	}
	return strings.Join(all, " ")
}

func TestGridAndFlagsChooseTheCells(t *testing.T) {
	text := strings.Replace(valid, "  T: [50, 100]", "  T: [50, 100]\n  n,y2: [[1, no], [2, yes]]", 1)
	for _, c := range []struct {
		extra string
		o     Overrides
		want  string
	}{
		{"", Overrides{}, "T=50;n=1;y2=no T=50;n=2;y2=yes T=100;n=1;y2=no T=100;n=2;y2=yes"},
		{"exclude: [{T: 50, n: [2, 3]}, =T > 50 and y2 == 'no']", Overrides{}, "T=50;n=1;y2=no T=100;n=2;y2=yes"},
		{"", Overrides{Set: []string{"T=1e3", "n=2"}}, "T=1000;n=2;y2=no T=1000;n=2;y2=yes"},
		{"", Overrides{Set: []string{"rho=[0, 0.9]"}, Only: []string{"T=50;n=1.0"}},
			"T=50;n=1;y2=no;rho=0 T=50;n=1;y2=no;rho=0.9"},
	} {
		got := labels(mustPlan(t, text+c.extra, c.o))
		if got != c.want {
			t.Errorf("%s %+v gives %s", c.extra, c.o, got)
		}
	}
	p := mustPlan(t, text+"null_cells: {T: 100}", Overrides{})
	got := fmt.Sprint(p.Cells[0].Null, p.Cells[1].Null, p.Cells[2].Null, p.Fixed)
	if got != "2 3 2 map[rho:0.5]" {
		t.Errorf("the null cells and fixed parameters are %s", got)
	}
}

func TestSeriesChangeOnlyWithWhatTheyDependOn(t *testing.T) {
	series := func(from, to string) [2]plan.Series {
		m := mustPlan(t, strings.Replace(valid, from, to, 1), Overrides{Only: []string{"T=100"}}).Cells[0].Methods
		return [2]plan.Series{m[0].Series, m[1].Series}
	}
	base := series("", "")
	for _, c := range []struct {
		from, to string
		same     [2]bool
	}{
		{"replications: 100", "replications: 1e5", [2]bool{true, true}},
		{"[50, 100]", "[100, 200]\n  unused: [1, 2]", [2]bool{true, true}},
		{"bootstrap]", "{use: bootstrap, name: other}, fdb1]", [2]bool{true, true}},
		{"draws: 19", "draws: 39", [2]bool{true, false}},
		{"rho: 0.5", "rho: 0.6", [2]bool{}},
		{"title", "seed: 2\ntitle", [2]bool{}},
		{"lags: 2", "lags: 3", [2]bool{}},
	} {
		got := series(c.from, c.to)
		if c.same != [2]bool{got[0] == base[0], got[1] == base[1]} {
			t.Errorf("%q: the series that stay the same are not %v", c.to, c.same)
		}
	}
}

func TestCellsAreIndependentUnlessTheyShareRandomNumbers(t *testing.T) {
	for extra, shared := range map[string]bool{"": false, "common_random_numbers: true": true} {
		var walks []float64
		for _, cell := range mustPlan(t, valid+extra, Overrides{}).Cells {
			single, _ := replicate.Replay(cell.Job())
			sample, _ := single.Sample(5)
			walks = append(walks, sample.At(20, 1))
		}
		if (walks[0] == walks[1]) != shared {
			t.Errorf("%q: x is %v in the two cells", extra, walks)
		}
	}
}

func TestStudiesAsPeopleSaveThem(t *testing.T) {
	crlf := strings.ReplaceAll(valid, "\n", "\r\n")
	wide := []byte{0xff, 0xfe}
	for _, unit := range utf16.Encode([]rune(crlf)) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	want := mustPlan(t, valid, Overrides{}).Cells
	for name, raw := range map[string]string{
		"mark":            "\ufeff" + valid,
		"crlf":            crlf,
		"utf-16":          string(wide),
		"no last newline": strings.TrimSpace(valid),
		"exponent":        strings.Replace(valid, "replications: 100", "replications: 1e2", 1),
		"document marks":  "---\n" + valid + "...\n",
		"code page":       strings.Replace(valid, "A study", "L\xfctkepohl", 1),
		"no-break spaces": strings.ReplaceAll(valid, " ", "\u00a0"),
	} {
		file := filepath.Join(t.TempDir(), "study.yaml")
		if err := os.WriteFile(file, []byte(raw), 0o600); err != nil {
			t.Fatal(err)
		}
		p, err := Load(file, Overrides{})
		if err != nil || !reflect.DeepEqual(p.Cells, want) {
			t.Errorf("%s gives other cells, or %v", name, err)
		}
	}
}

// Without its errors a fitted process must give the fitted values of the regression.
func TestAFittedProcessContinuesTheData(t *testing.T) {
	set := reference.Load(t, "denmark")
	data, err := os.ReadFile(reference.Path("denmark.csv"))
	if err != nil {
		t.Fatal(err)
	}
	for _, deterministic := range estimators.None.Choices() {
		p, err := sourceOf(`
dgp: {fitted: {data: d.csv, columns: [lrm, lry, ibo, ide], hypothesis: {alpha: [LRM, LRY]}}}
model: {lags: 2, rank: 1, seasons: 4, deterministic: `+deterministic+`}
hypothesis: {rank: 1}
methods: asymptotic`, map[string]string{"d.csv": string(data)}).Plan(Overrides{})
		if err != nil {
			t.Fatal(err)
		}
		var d dgp.Definition
		if err := json.Unmarshal(p.Cells[0].Process, &d); err != nil {
			t.Fatal(err)
		}
		model := estimators.Model{
			Variables:     set.Variables,
			Lags:          2,
			Seasons:       4,
			Deterministic: estimators.Deterministic(deterministic),
			Start:         3,
			Season:        2,
		}
		fit, _ := model.Fit(set.Data)
		e, _ := fit.ML(estimators.Restriction{Rank: 1, Alpha: reference.Rows{{1, 0}, {0, 1}, {0, 0}, {0, 0}}.Dense()})
		// The residuals go in as outliers, and the process's own errors are made negligible.
		for i := range fit.T {
			residual := dgp.Outlier{Kind: dgp.Innovational, At: i + 1, Size: e.Residuals.RawRowView(i)}
			d.Settings.Outliers = append(d.Settings.Outliers, residual)
		}
		for i, row := range d.Settings.VECM.Omega {
			reference.Near(t, "omega", row[0], e.Omega.At(i, 0), 1e-12)
			for j := range row {
				row[j] *= math.Ldexp(1, -100)
			}
		}
		process, err := dgp.New(d.Settings, formula.Values{})
		if err != nil {
			t.Fatal(err)
		}
		simulator := process.NewSimulator(d.Key())
		simulator.Run(1)
		for j := range set.Variables {
			got, want := simulator.At(j, fit.T)[0], set.Data.At(fit.T+1, j)
			reference.Near(t, deterministic+": the last observation", got, want, 1e-8)
		}
	}
}

func TestSchemaAgreesWithTheReader(t *testing.T) {
	var text bytes.Buffer
	if err := WriteSchema(&text); err != nil {
		t.Fatal(err)
	}
	raw, err := jsonschema.UnmarshalJSON(&text)
	compiler := jsonschema.NewCompiler()
	if err != nil || compiler.AddResource("study.json", raw) != nil {
		t.Fatal("the schema cannot be read", err)
	}
	schema := compiler.MustCompile("study.json")
	validate := func(study string) error {
		asJSON, err := yaml.YAMLToJSON([]byte(study))
		if err != nil {
			t.Fatal(err)
		}
		value, _ := jsonschema.UnmarshalJSON(bytes.NewReader(asJSON))
		return schema.Validate(value)
	}
	for _, name := range Shipped() {
		source, _ := Open(name)
		if err := validate(source.Text); err != nil {
			t.Errorf("%s: %.600v", name, err)
		}
	}
	for _, m := range mistakes {
		shape := regexp.MustCompile(`unknown (key|value|method)|expected a number|is missing`).MatchString(m[2]) &&
			!strings.Contains(m[1], "null_cells") &&
			!strings.Contains(m[2], "quotes") // the schema lets a number be text
		if shape && validate(strings.Replace(valid, m[0], m[1], 1)) == nil {
			t.Errorf("the schema accepts %q", m[1])
		}
	}
	if bytes.Contains(must(json.Marshal(raw)), []byte(`"description":""`)) {
		t.Error("some setting has no doc tag")
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

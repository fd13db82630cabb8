package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	. "github.com/cointgrid/cointgrid/internal/aggregate/aggregatetest"
	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/plan"
)

// call runs the command in this process, and returns its exit code and both its streams.
func call(t *testing.T, args ...string) (code int, text string) {
	t.Helper()
	streams, err := os.Create(filepath.Join(t.TempDir(), "streams"))
	Must(t, err)
	oldArgs, stdout, stderr := os.Args, os.Stdout, os.Stderr
	defer func() { os.Args, os.Stdout, os.Stderr = oldArgs, stdout, stderr }()
	os.Args, os.Stdout, os.Stderr = append([]string{"coordinator"}, args...), streams, streams
	code = cli.Main("coordinator", "", new(struct{}), commands...)
	Must(t, streams.Close())
	written, err := os.ReadFile(streams.Name())
	Must(t, err)
	return code, string(written)
}

func TestCommandsThatReadAStore(t *testing.T) {
	printed := plan.Published{Cell: "b=1", Method: "lr", Measure: plan.Rejection, Level: 0.05, Value: 5}
	d := Design{
		Plan:  plan.Plan{Axes: []string{"b"}, Published: []plan.Published{printed}},
		Cells: [][]string{{"1"}, {"0"}}, Replications: 200, Methods: []Method{Rejecting("lr", 10, 150)},
	}
	done := d.Store(t)
	d.Missing = func(s Sample) bool { return s.Replication > 150 }
	unfinished := d.Store(t)
	d.Plan.Published = nil
	stores := strings.NewReplacer("DONE", done, "UNFINISHED", unfinished, "UNPUBLISHED", d.Store(t))
	t.Chdir(t.TempDir())
	Must(t, os.WriteFile("study.yaml", []byte("seed: 1\n"), 0o600))
	Must(t, os.Symlink(done, "study.db"))
	Must(t, os.WriteFile("other.csv", []byte("cell,method,measure,level,value\nb=0,lr,rejection,0.05,20\n"), 0o600))
	for _, c := range []struct {
		line string
		code int
		want string
	}{
		{"report DONE", 0, "75.0 (3.1)"},
		{"report DONE --format csv --level 0.1 --only b=0", 0, "\n0,lr,,rejection,0.1,75,"},
		{"report DONE --measure size_adjusted --null b=1", 0, "Size-adjusted power"},
		{"report DONE --measure size_adjusted", 2, "--null NAME=VALUE"},
		{"report DONE --output table.tex", 0, ""},
		{"report DONE --output table.tex --level 5", 2, "write 5% as 0.05"},
		{"report DONE --output DONE", 2, "is the store itself"},
		{"report DONE --output table.pdf", 2, "cannot be written as .pdf"},
		{"export DONE --output study.yaml", 2, "is the name of a study"},
		{"report DONE --format csv --only b=0 --only b=1", 0, "\n1,lr,,rejection,0.05,5,"},
		{"report DONE --only b=0,c=1", 2, "join the conditions with semicolons"},
		{"report study.yaml", 2, "study.yaml is not a store; did you mean study.db?"},
		{"status study", 2, "there is no store study; did you mean study.db?"},
		{"run DONE", 2, "is a store"},
		{"report DONE --run 2", 2, "no run 2"},
		{"report DONE --decimals 99", 2, "--decimals"},
		{"report absent.db", 2, "no store absent.db"},
		{"export UNFINISHED", 0, "\n0,150,lr,,20,0.001,\nUNFINISHED"},
		{"compare DONE", 0, "1 in agreement"},
		{"compare UNFINISHED", 3, "unfinished"},
		{"compare UNPUBLISHED", 2, "no published values"},
		{"compare DONE --against other.csv", 1, "Of 1 reference value: 0 in agreement, 1 in disagreement"},
		{"plot DONE --kind qq", 0, "design-qq.svg"},
		{"plot DONE --output plot.gif", 2, ".svg, .pdf or .png"},
		{"plot DONE --df 2", 2, "--kind qq only"},
	} {
		args := strings.Fields(c.line)
		for i := range args {
			args[i] = stores.Replace(args[i])
		}
		code, text := call(t, args...)
		if code != c.code || !strings.Contains(text, c.want) {
			t.Errorf("%s: exit code %d with\n%s\nwant %d with %q", c.line, code, text, c.code, c.want)
		}
	}
	for file, want := range map[string]string{"table.tex": `\toprule`, "design-qq.svg": "<svg"} {
		text, _ := os.ReadFile(file)
		if !strings.Contains(string(text), want) {
			t.Errorf("%s lacks %s", file, want)
		}
	}
}

// The powers of Omtzigt's Table 4.5 need a drift, and compare must notice that it is gone.
func TestCompareFailsOnAWrongDesign(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, c := range []struct {
		drift string
		code  int
	}{{"drift=1", 0}, {"drift=0", 1}} {
		code, text := call(t, "run", "omtzigt2003/table-4.5", "--store=s.db", "--replications=200", "--set", c.drift)
		if code != 0 {
			t.Fatalf("run: exit code %d with\n%s", code, text)
		}
		code, text = call(t, "compare", "s.db")
		if code != c.code || strings.Contains(text, "DISAGREES") != (c.code == 1) {
			t.Errorf("%s: exit code %d, want %d, with\n%s", c.drift, code, c.code, text)
		}
	}
	code, text := call(t, "compare", "s.db", "--run", "1")
	if code != 0 {
		t.Errorf("the first definition: exit code %d with\n%s", code, text)
	}
}

package endtoend

import (
	"encoding/json"
	"math"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

func TestTable42AgreesWithThePublishedOne(t *testing.T) {
	dir, coordinator := t.TempDir(), Command(t, "coordinator")
	Run(t, dir, coordinator, "run", "omtzigt2003/table-4.2")
	var counts struct{ Agreeing, Noted, Disagreeing, Unsimulated int }
	compared := Run(t, dir, coordinator, "compare", "omtzigt2003-table-4.2.db", "--format", "json")
	if err := json.Unmarshal([]byte(compared), &counts); err != nil {
		t.Fatal(err)
	}
	if counts.Agreeing != 30 || counts.Noted+counts.Disagreeing+counts.Unsimulated != 0 {
		t.Errorf("of the 30 published values: %+v", counts)
	}
}

func TestVecmOnAReplayedSampleGivesTheSameStatistic(t *testing.T) {
	dir, coordinator := t.TempDir(), Command(t, "coordinator")
	Run(t, dir, coordinator, "run", "omtzigt2003/table-4.2", "--replications=20", "--only=r=2;s=1", "--store=s.db")
	replay := Run(t, dir, coordinator, "replay", "s.db", "--cell=b15=0.5", "--replication=19", "--data=sample.csv")
	statistic := regexp.MustCompile(`statistic: (\S+),`).FindStringSubmatch(replay)[1]
	row := "2,1,0.5,19,asymptotic,," + statistic + ","
	if !strings.Contains(Run(t, dir, coordinator, "export", "s.db"), row) {
		t.Errorf("the export has no row %s", row)
	}
	var got struct{ LR float64 }
	out := Run(t, dir, Command(t, "vecm"), "test", "sample.csv",
		"--lags", "2", "--deterministic", "restricted-trend", "--rank", "2",
		"--hypothesis", "{known: [x1 + x5 + 0.01*trend]}", "--format", "json")
	want, _ := strconv.ParseFloat(statistic, 64)
	err := json.Unmarshal([]byte(out), &got)
	if err != nil || math.Abs(got.LR-want) > 1e-7*want {
		t.Errorf("vecm gives %v, and the study %v (%v)", got.LR, want, err)
	}

	// The export of samples holds the same rows.
	samples := Run(t, dir, coordinator, "export", "s.db", "--samples", "--only", "b15=0.5")
	rows := strings.Split(strings.TrimSpace(Run(t, dir, "cat", "sample.csv")), "\n")[1:]
	wanted := "2,1,0.5,19," + strings.Join(rows, "\n2,1,0.5,19,") + "\n"
	if len(rows) != 102 || !strings.Contains(samples, wanted) {
		t.Errorf("export --samples lacks the %d rows of the replayed sample", len(rows))
	}
}

func TestNewCheckAndList(t *testing.T) {
	dir, coordinator := t.TempDir(), Command(t, "coordinator")
	list := Run(t, dir, coordinator, "list")
	if !regexp.MustCompile(`(?m)^omtzigt2003/table-4.2 +Omtzigt`).MatchString(list) {
		t.Errorf("the list lacks Table 4.2:\n%s", list)
	}
	Run(t, dir, coordinator, "new", "mine/fitted.yaml", "--from", "examples/fitted")
	Start(t, dir, coordinator, "new", "mine/fitted.yaml").Expect(2)
	for study, wanted := range map[string][]string{
		"mine/fitted.yaml": {"is valid: 1 cell", " 1 1 1 0.682 ", "core-hours", " MB"},
		"examples/near-i2": {"not I(1)", "(in g=1)"},
	} {
		out := Run(t, dir, coordinator, "check", study)
		for _, want := range wanted {
			if !strings.Contains(out, want) {
				t.Errorf("check %s does not say %q:\n%s", study, want, out)
			}
		}
	}
	Run(t, dir, "sh", "-c", `sed 's/draws: 199/draws: 19/' mine/fitted.yaml > mine/few.yaml`)
	out := Run(t, dir, coordinator, "check", "mine/few.yaml")
	if !strings.Contains(out, "19 draws are too few for the level 0.05") {
		t.Errorf("check does not warn of the draws:\n%s", out)
	}
	got := Run(t, dir, coordinator, "__complete", "run", "omtzigt2003/table-4.2")
	if got != "omtzigt2003/table-4.2\n" {
		t.Errorf("completion offers %q", got)
	}
}

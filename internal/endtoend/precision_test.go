package endtoend

import (
	"encoding/json"
	"os"
	"strings"
	"testing"
)

// For both values of draws the asymptotic test is the same series, and the cells must still stop apart.
const precisionStudy = `precision: 0.8
grid: {b: [1, 0.9, 0], draws: [19, 39]}
dgp: {observations: 30, vecm: {alpha: [[-0.6, 0]], beta: [x1 - b*x2]}}
model: {lags: 1, rank: 1}
hypothesis: {known: [x1 - x2]}
methods: [asymptotic, {use: bootstrap, draws: =draws, when: b == 1}]
`

type precisionReport struct {
	Unfinished bool
	Figures    []struct {
		Cell         string
		SE           float64
		Replications int64
	}
	Capped []struct{ Cell string }
}

func (l lab) reportText() string {
	return l.coordinator("report", "study.db", "--format=csv").Expect(0).Stdout()
}

func (l lab) precisionReport() (r precisionReport) {
	text := l.coordinator("report", "study.db", "--format=json").Expect(0).Stdout()
	if err := json.Unmarshal([]byte(text), &r); err != nil {
		l.Fatal(err)
	}
	return r
}

func TestPrecisionGivesTheSameTableHoweverItIsRun(t *testing.T) {
	quiet := newLab(t, precisionStudy)
	contains(t, quiet.run("--threads=1").Expect(0).Stdout(), "for a precision of 0.8")
	got := quiet.precisionReport()
	counts := map[int64]bool{}
	for _, f := range got.Figures {
		counts[f.Replications] = true
		if f.SE > 0.8 {
			t.Errorf("%+v is not precise enough", f)
		}
	}
	if got.Unfinished || len(got.Capped) > 0 || len(counts) < 3 || quiet.status().State != "finished" {
		t.Errorf("the report is %+v", got)
	}
	want := quiet.reportText()

	for _, keep := range []string{"all", "summaries"} {
		study := precisionStudy + "keep: " + keep + "\n"
		// This store has been through a low cap, a finer precision and a kill.
		l := newLab(t, study)
		contains(t, l.run("--replications=777").Expect(0).Stdout(), "Precision not reached", "b=0.9;draws=19: standard")
		l.write(strings.Replace(study, "0.8", "0.01", 1))
		fine := l.run("--threads=3", "--shard-size=37")
		Eventually(t, "the finer study runs", func() bool { return l.status().Run == 2 && l.status().Done > 6000 })
		fine.Signal(os.Kill)
		fine.Wait()
		if !l.precisionReport().Unfinished {
			t.Error("the killed study is not marked as unfinished")
		}
		l.write(study)
		l.run("--threads=2", "--shard-size=101").Expect(0)
		if l.reportText() != want {
			t.Errorf("keep: %s gives\n%s\nand a quiet run\n%s", keep, l.reportText(), want)
		}
		if keep == "all" && l.export() != quiet.export() {
			t.Error("the export has other replications than that of a quiet run")
		}
	}
}

func TestCheckExplainsAPrecision(t *testing.T) {
	l := newLab(t, precisionStudy)
	contains(t, l.coordinator("check", "study.yaml").Expect(0).Stdout(), "400 to 4000", "near 50%")
	for study, want := range map[string]string{
		strings.Replace(precisionStudy, "0.8", "0", 1): "study.yaml:1:12: precision: must be from",
		precisionStudy + "measures: [mean]\n":          "the study shows none",
	} {
		l.write(study)
		contains(t, l.coordinator("check", "study.yaml").Expect(2).Stderr(), want)
	}
}

package endtoend

import (
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/cointgrid/cointgrid/internal/aggregate/store"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/study"
)

// sameSeries reports whether this build continues the series in a store. It
// does not on another architecture, or once a method's revision has gone up.
func sameSeries(t *testing.T, dir, name string) bool {
	s, err := store.OpenReadOnly(filepath.Join(dir, name+".db"))
	if err != nil {
		t.Fatal(err)
	}
	old, errOld := s.Plan(1)
	now, errNow := study.Load(filepath.Join(dir, name+".yaml"), study.Overrides{})
	if err := errors.Join(errOld, errNow, s.Close()); err != nil {
		t.Fatal(err)
	}
	same := slices.EqualFunc(old.Cells, now.Cells, func(a, b plan.Cell) bool {
		return slices.EqualFunc(a.Methods, b.Methods, func(m, n plan.Method) bool { return m.Series == n.Series })
	})
	revision := regexp.MustCompile(`"revision":\d+`)
	revisions := func(p *plan.Plan) []string {
		text, _ := json.Marshal(p.Cells)
		return revision.FindAllString(string(text), -1)
	}
	if !same && old.Arithmetic == now.Arithmetic && slices.Equal(revisions(old), revisions(now)) {
		t.Error("the same study now has other definitions, so users would have to compute it again")
	}
	return same
}

func TestReleasedStoresOpenReportAndExtend(t *testing.T) {
	stores, _ := filepath.Glob("../../testdata/compatibility/*/*.db")
	if len(stores) < 3 {
		t.Fatalf("the fixtures are missing: %v", stores)
	}
	for _, path := range stores {
		name := strings.TrimSuffix(filepath.Base(path), ".db")
		t.Run(filepath.Base(filepath.Dir(path))+"/"+name, func(t *testing.T) {
			dir, coordinator := t.TempDir(), Command(t, "coordinator")
			if err := os.CopyFS(dir, os.DirFS(filepath.Dir(path))); err != nil {
				t.Fatal(err)
			}
			requireAsReleased := func(store string, flags ...string) {
				t.Helper()
				for command, extra := range map[string]string{"report": "--format=csv", "export": "--details"} {
					want, err := os.ReadFile(filepath.Join(dir, name+"."+command+".csv"))
					if command == "export" && errors.Is(err, fs.ErrNotExist) {
						continue // the study keeps summaries
					}
					if got := Run(t, dir, coordinator, append([]string{command, store, extra}, flags...)...); got != string(want) {
						t.Errorf("%s %s %v prints\n%.2000s", command, store, flags, got)
					}
				}
			}
			requireAsReleased(name + ".db")
			if sameSeries(t, dir, name) {
				// A change to the numbers without a new revision would mix two kinds of results.
				Run(t, dir, coordinator, "run", name+".yaml", "--store", "again.db")
				requireAsReleased("again.db")
			}
			Run(t, dir, coordinator, "run", name+".yaml", "--replications", "40")
			Run(t, dir, coordinator, "run", name+".yaml", "--replications", "40", "--store", "whole.db")
			if extended, whole := Run(t, dir, coordinator, "report", name+".db", "--format=csv"), Run(t, dir, coordinator, "report", "whole.db", "--format=csv"); extended != whole {
				t.Errorf("the extended store reports\n%s\nand a new one\n%s", extended, whole)
			}
			requireAsReleased(name+".db", "--run", "1")
		})
	}
}

package endtoend

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/cointgrid/cointgrid/internal/aggregate/store"
	"github.com/cointgrid/cointgrid/internal/study"
)

// corrected names the methods of each fixture whose results docs/upgrading.md lists as corrected. All others must
// keep their series and their digits.
var corrected = map[string][]string{"equations": {"own", "rank-choice"}}

// continuedMethods returns the methods of a fixture that are not corrected, and requires that this build continues
// their series.
func continuedMethods(t *testing.T, dir, name string) []string {
	s, err := store.OpenReadOnly(filepath.Join(dir, name+".db"))
	if err != nil {
		t.Fatal(err)
	}
	old, errOld := s.Plan(1)
	now, errNow := study.Load(filepath.Join(dir, name+".yaml"), study.Overrides{})
	if err := errors.Join(errOld, errNow, s.Close()); err != nil {
		t.Fatal(err)
	}
	var continued []string
	for i, cell := range old.Cells {
		for j, method := range cell.Methods {
			if slices.Contains(corrected[name], method.Name) {
				continue
			}
			if now.Cells[i].Methods[j].Series != method.Series {
				t.Errorf("%s has a new series in cell %d, so users would have to compute it again", method.Name, i)
			}
			if !slices.Contains(continued, method.Name) {
				continued = append(continued, method.Name)
			}
		}
	}
	return continued
}

// printed has the flags with which each command printed a fixture's CSV file.
var printed = map[string]string{"report": "--format=csv", "export": "--details"}

func TestReleasedStoresOpenReportAndExtend(t *testing.T) {
	stores, _ := filepath.Glob("../../testdata/compatibility/*/*.db")
	if len(stores) < 3 {
		t.Fatalf("the fixtures are missing: %v", stores)
	}
	for _, path := range stores {
		name := strings.TrimSuffix(filepath.Base(path), ".db")
		t.Run(filepath.Base(filepath.Dir(path))+"/"+name, func(t *testing.T) {
			dir := t.TempDir()
			if err := os.CopyFS(dir, os.DirFS(filepath.Dir(path))); err != nil {
				t.Fatal(err)
			}
			f := fixture{t: t, dir: dir, name: name, released: map[string]string{}}
			f.readReleased()
			f.requireAsReleased()
			if ReleasedArithmetic() {
				f.requireSameAgain()
			} else {
				t.Log("this is not amd64 as released, so the store is read and extended, but not computed again")
			}
			f.requireExtension()
			f.requireAsReleased("--run", "1")
		})
	}
}

// fixture is a copy of a released study and its store.
type fixture struct {
	t         *testing.T
	dir, name string
	// released has what each command printed then.
	released map[string]string
}

func (f fixture) coordinator(args ...string) string {
	f.t.Helper()
	return Run(f.t, f.dir, Command(f.t, "coordinator"), args...)
}

func (f fixture) readReleased() {
	for command := range printed {
		text, err := os.ReadFile(filepath.Join(f.dir, f.name+"."+command+".csv"))
		if command == "export" && errors.Is(err, fs.ErrNotExist) {
			continue // The study keeps summaries.
		}
		if err != nil {
			f.t.Fatal(err)
		}
		f.released[command] = string(text)
	}
}

func (f fixture) requireAsReleased(flags ...string) {
	for command, want := range f.released {
		got := f.coordinator(append([]string{command, f.name + ".db", printed[command]}, flags...)...)
		if got != want {
			f.t.Errorf("%s %v prints\n%.2000s", command, flags, got)
		}
	}
}

// requireSameAgain computes the study afresh. New numbers under an old key would mix two kinds of results.
func (f fixture) requireSameAgain() {
	continued := continuedMethods(f.t, f.dir, f.name)
	if len(continued) == 0 {
		return
	}
	f.coordinator("run", f.name+".yaml", "--store", "again.db")
	methods := "--methods=" + strings.Join(continued, ",")
	for command := range f.released {
		got := f.coordinator(command, "again.db", printed[command], methods)
		if got != f.coordinator(command, f.name+".db", printed[command], methods) {
			f.t.Errorf("%s of a new run prints\n%.2000s", command, got)
		}
	}
}

func (f fixture) requireExtension() {
	f.coordinator("run", f.name+".yaml", "--replications", "40")
	f.coordinator("run", f.name+".yaml", "--replications", "40", "--store", "whole.db")
	extended := f.coordinator("report", f.name+".db", "--format=csv")
	whole := f.coordinator("report", "whole.db", "--format=csv")
	if extended != whole {
		f.t.Errorf("the extended store reports\n%s\nand a new one\n%s", extended, whole)
	}
}

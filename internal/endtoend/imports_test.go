package endtoend

import (
	"slices"
	"strings"
	"testing"
)

const module = "github.com/cointgrid/cointgrid/"

// groups puts every package under internal in one, by the first folder of its path.
var groups = map[string]string{
	"base":       "build cli osfile plan setting datafile formula interpreter lanes random sample surface",
	"statistics": "dgp estimators inference statistic selection methods replicate",
	"results":    "aggregate report",
	"grid":       "grid coordinate slurm",
	"fronts":     "study inspect empirical",
	"tests":      "endtoend pins reference",
}

// mayImport says which other groups each may import.
var mayImport = map[string]string{
	"statistics": "base",
	"results":    "base",
	"grid":       "base results",
	"fronts":     "base statistics results",
}

// steps lists the statistical packages in the order in which they build on each other.
var steps = strings.Fields("estimators dgp inference statistic selection methods replicate")

// libraries names the only packages that may import each of these.
var libraries = map[string]string{
	"github.com/goccy/go-yaml":  "study/document",
	"github.com/expr-lang/expr": "formula",
	"github.com/xuri/excelize":  "datafile/workbook",
	"go.etcd.io/bbolt":          "aggregate/store",
	"google.golang.org/grpc":    "grid",
	"gonum.org/v1/plot":         "report/chart",
}

func groupOf(t *testing.T, path string) (group, folder string) {
	folder, _, _ = strings.Cut(path, "/")
	for group, folders := range groups {
		if slices.Contains(strings.Fields(folders), folder) {
			return group, folder
		}
	}
	t.Fatalf("internal/%s is in no group", path)
	return "", ""
}

func TestImportsRunOneWay(t *testing.T) {
	listing := Run(t, "..", "go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, "./...")
	if strings.Count(listing, "\n") < 30 {
		t.Fatalf("too few packages:\n%s", listing)
	}
	for line := range strings.Lines(listing) {
		paths := strings.Fields(line)
		from := strings.TrimPrefix(paths[0], module+"internal/")
		group, folder := groupOf(t, from)
		for _, path := range paths[1:] {
			for library, user := range libraries {
				if strings.HasPrefix(path, library) && !strings.HasPrefix(from, user) {
					t.Errorf("%s imports %s, which belongs to %s", from, path, user)
				}
			}
			to, internal := strings.CutPrefix(path, module+"internal/")
			if !internal {
				continue
			}
			other, otherFolder := groupOf(t, to)
			wrongGroup := other != group && !strings.Contains(mayImport[group], other)
			laterStep := group == "statistics" && slices.Index(steps, otherFolder) > slices.Index(steps, folder)
			if wrongGroup || laterStep {
				t.Errorf("%s imports %s, against the direction of docs/architecture.md", from, to)
			}
		}
	}
}

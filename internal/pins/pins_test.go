package pins

import (
	"encoding/json"
	"flag"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/cointgrid/cointgrid/internal/endtoend"
)

var (
	pinFlag        = flag.String("pin", "", "pin the values whose names match this `regexp`")
	correctionFlag = flag.String("correction", "", "with -pin, record changed values as the correction of this `name`")
	reasonFlag     = flag.String("reason", "", "with -correction, `words` from its line in docs/upgrading.md")
	commands       = flag.String("commands", "", "run the commands in this `folder`, and build none")
)

func TestMain(m *testing.M) { endtoend.Main(m) }

func TestPins(t *testing.T) {
	o := observe(t)
	if *pinFlag != "" {
		if !endtoend.ReleasedArithmetic() {
			t.Fatal("pins are made on amd64, with the compiler's default settings")
		}
		record(t, o.values)
	}
	p := readPins(t)
	t.Run("hold", func(t *testing.T) { checkValues(t, p.current(), o.values) })
	t.Run("corrections", func(t *testing.T) { checkCorrections(t, p, o) })
	t.Run("cover the methods", func(t *testing.T) { checkMethods(t, p, o) })
	t.Run("cover the processes and schemes", checkKeys)
	t.Run("cover vecm", func(t *testing.T) { checkCommands(t, p, o) })
}

// ofArithmetic matches the pins that mean nothing under another arithmetic: the keys, which hash it, and whatever
// comes from samples that are singular or nearly so.
var ofArithmetic = regexp.MustCompile(`^arithmetic$|/series$|^failures/fault=(collinear|explosive)`)

func checkValues(t *testing.T, pinned, observed values) {
	const shown = 25
	c := comparison{exact: endtoend.ReleasedArithmetic()}
	if !c.exact {
		t.Logf("this is not amd64 as released, so numbers are compared to %g, and keys are not", tolerance)
	}
	var broken []string
	for _, name := range pinned.names() {
		difference := c.difference(name, pinned[name], observed)
		if difference == "" || !c.exact && ofArithmetic.MatchString(name) {
			continue
		}
		broken = append(broken, name)
		if len(broken) <= shown {
			t.Errorf("%s %s", name, difference)
		}
	}
	if len(broken) > shown {
		t.Errorf("and so do\n%s", strings.Join(broken[shown:], "\n"))
	}
	if len(broken) > 0 {
		t.Errorf("%d of %d pins do not hold; see go doc ./internal/pins", len(broken), len(pinned))
	}
}

// checkCorrections requires that users are told of each correction, and that no store serves the outcomes before it.
func checkCorrections(t *testing.T, p pins, o *observation) {
	upgrading := strings.Join(strings.Fields(readFile(t, "../../docs/upgrading.md")), " ")
	outcome := regexp.MustCompile(`/(value|p_value|error)$`)
	current := p.current()
	for _, c := range p.corrections {
		if c.reason == "" || !strings.Contains(upgrading, c.reason) {
			t.Errorf("docs/upgrading.md lacks the reason of %s: %q", c.path, c.reason)
		}
		for subject := range o.methods {
			corrected := slices.ContainsFunc(c.values.names(), func(name string) bool {
				return strings.HasPrefix(name, subject+"/") && outcome.MatchString(name)
			})
			key := subject + "/series"
			if corrected && current[key] == p.released[key] {
				t.Errorf("%s changes the outcomes of %s, but not its key; raise its revision", c.path, subject)
			}
		}
	}
}

// schema is the part of a JSON Schema that names things.
type schema struct {
	Const       any
	Enum        []any
	AnyOf       []schema
	Properties  map[string]schema
	Definitions map[string]schema
}

func studySchema(t *testing.T) schema {
	var s schema
	if err := json.Unmarshal([]byte(endtoend.Run(t, ".", command(t, "coordinator"), "schema")), &s); err != nil {
		t.Fatal(err)
	}
	return s
}

// words lists the texts among a schema's constants and choices.
func (s schema) words() []string {
	var words []string
	for _, value := range append(s.Enum, s.Const) {
		word, isText := value.(string)
		if isText {
			words = append(words, word)
		}
	}
	for _, alternative := range s.AnyOf {
		words = append(words, alternative.words()...)
	}
	return words
}

func checkMethods(t *testing.T, p pins, o *observation) {
	pinned := map[string]bool{}
	for subject, method := range o.methods {
		pinned[method] = true
		if p.released[subject+"/series"] == "" {
			t.Errorf("%s has no pins; see go doc ./internal/pins", subject)
		}
	}
	methods := studySchema(t).Definitions["method-name"].words()
	if !slices.Contains(methods, "asymptotic") {
		t.Fatalf("the schema's methods were not found: %v", methods)
	}
	for _, method := range methods {
		if !pinned[method] {
			t.Errorf("no study in testdata/studies uses %s; see go doc ./internal/pins", method)
		}
	}
}

// checkKeys requires every key of the section dgp, and every bootstrap scheme, to stand in some study.
func checkKeys(t *testing.T) {
	var studies, wanted []string
	for _, path := range glob(t, "testdata/studies/*.yaml") {
		studies = append(studies, readFile(t, path))
	}
	for _, definition := range studySchema(t).Definitions {
		_, isProcess := definition.Properties["observations"]
		_, isBootstrap := definition.Properties["draws"]
		for key := range definition.Properties {
			// The numbers of a process in R or Python are that language's.
			if isProcess && key != "r" && key != "python" {
				wanted = append(wanted, key+":")
			}
		}
		if isBootstrap {
			wanted = append(wanted, definition.Properties["errors"].words()...)
		}
	}
	if !slices.Contains(wanted, "equations:") || !slices.Contains(wanted, "rademacher") {
		t.Fatalf("the schema's processes and schemes were not found: %v", wanted)
	}
	for _, word := range wanted {
		if !strings.Contains(strings.Join(studies, "\n"), word) {
			t.Errorf("no study in testdata/studies has %q; see go doc ./internal/pins", word)
		}
	}
}

func checkCommands(t *testing.T, p pins, o *observation) {
	pinned := map[string]bool{"help": true, "completion": true}
	for call, name := range o.calls {
		pinned[name] = true
		if p.released[call+"/text"] == "" {
			t.Errorf("%s has no pins; see go doc ./internal/pins", call)
		}
	}
	names := strings.Fields(endtoend.Run(t, ".", command(t, "vecm"), "__complete", ""))
	if !slices.Contains(names, "rank") {
		t.Fatalf("the commands were not found: %v", names)
	}
	for _, name := range names {
		if !pinned[name] {
			t.Errorf("testdata/vecm.txt does not call vecm %s; see go doc ./internal/pins", name)
		}
	}
}

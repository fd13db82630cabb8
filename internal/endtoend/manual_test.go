package endtoend

import (
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/datafile"
)

// TestManual follows each page in an empty folder. "Test the manual" in
// docs/architecture.md says what is done with each kind of block.
func TestManual(t *testing.T) {
	for _, p := range manual(t) {
		t.Run(p.name, func(t *testing.T) {
			if p.name != "docs/tutorial.md" {
				NeedFull(t, "runs shipped studies, the compiler and Slurm")
			}
			t.Parallel()
			r := reader{T: t, dir: t.TempDir(), sources: map[string]string{}}
			for i, b := range p.blocks {
				r.follow(b, p.blocks[i+1:])
			}
			if len(r.sources) > 0 {
				r.commands() // Go code must at least compile.
			}
		})
	}
}

// reader does what a page says.
type reader struct {
	*testing.T
	dir string
	// sources maps files of the clone to the page's versions of them.
	sources map[string]string
	built   string
	// output is what the commands have printed so far.
	output string
}

var fileComment = regexp.MustCompile(`^(?:#|//) (a line of )?([\w./-]+\.\w+)\n`)

func (r *reader) follow(b block, later []block) {
	for _, mark := range b.marks {
		if b.language != "sh" || !slices.Contains([]string{"slurm", "refused", "elsewhere"}, mark) {
			r.Fatalf("%s: unknown mark %q", b.place, mark)
		}
	}
	file := fileComment.FindStringSubmatch(b.text)
	switch {
	case b.language == "go" && file != nil:
		r.addSource(file[2], strings.TrimPrefix(b.text, file[0]), file[1] != "")
	case file != nil:
		writeFile(r.T, filepath.Join(r.dir, file[2]), b.text)
		if !slices.ContainsFunc(later, func(b block) bool { return strings.Contains(b.text, file[2]) }) {
			r.Errorf("%s: no later block uses %s", b.place, file[2])
		}
	case b.marked("elsewhere"): // TestCommandsThatAreNotRun parses it.
	case b.language == "sh":
		r.run(b, slices.ContainsFunc(later, func(b block) bool { return b.language == "text" }))
	case b.language == "text":
		line, ok := shows(r.output, b.text)
		if !ok {
			r.Errorf("%s: the commands did not print\n%s\nbut\n%s", b.place, line, r.output)
		}
	case b.language == "yaml":
		r.checkFragment(b)
	case b.language == "csv":
		_, err := datafile.ReadPublished(b.place, []byte(b.text))
		must(r.T, err)
	case b.language != "" && b.language != "math" || startsCommand.MatchString(b.text):
		r.Errorf("%s: this block would go untested; see \"Test the manual\" in docs/architecture.md", b.place)
	}
}

// addSource adds a file to the page's build, or a line to the table that ends a file.
func (r *reader) addSource(name, text string, line bool) {
	path := r.absolute(root, name)
	if line {
		text = strings.TrimSuffix(readFile(r.T, path), "}\n") + text + "}\n"
	}
	r.sources[path], r.built = filepath.Join(r.TempDir(), filepath.Base(name)), ""
	writeFile(r.T, r.sources[path], text)
}

// commands returns the folder of the commands. If the page has Go code, it
// holds a coordinator with that code.
func (r *reader) commands() string {
	if r.built != "" {
		return r.built
	}
	var flags []string
	if len(r.sources) > 0 {
		overlay, err := json.Marshal(struct{ Replace map[string]string }{r.sources})
		must(r.T, err)
		path := filepath.Join(r.TempDir(), "overlay.json")
		writeFile(r.T, path, string(overlay))
		flags = []string{"-overlay=" + path}
	}
	r.built = filepath.Dir(Command(r, "coordinator", flags...))
	return r.built
}

var (
	startsCommand = regexp.MustCompile(`(?m)^\s*(\$ )?((coordinator|vecm|go) [a-z]+ |worker --|scripts/\w)`)
	// development matches the tests, benchmarks and builds, which CI runs by itself.
	development = regexp.MustCompile(`(?m)^(\w+=\S+ )*(go (test|install|build|vet) |scripts/|\.ci/).*$`)
	goRun       = regexp.MustCompile(`go run \./cmd/`)
)

// run keeps shipped studies at their full size only if the page quotes output.
func (r *reader) run(b block, quoted bool) {
	script := goRun.ReplaceAllString(development.ReplaceAllString(strings.ReplaceAll(b.text, "\\\n", ""), ""), "")
	for _, word := range strings.Fields(script) {
		text, err := os.ReadFile(filepath.Join(root, word))
		if err == nil && strings.Contains(word, "/") && filepath.IsLocal(word) {
			writeFile(r.T, filepath.Join(r.dir, word), string(text))
		}
	}
	path := []string{r.absolute("testdata", "manual"), os.Getenv("PATH")}
	if regexp.MustCompile(`worker|vecm|submit`).MatchString(script) {
		Command(r, "vecm")
		path = slices.Insert(path, 1, filepath.Dir(Command(r, "worker")))
	}
	replications, code := "32", 0
	if quoted {
		replications = ""
	}
	if b.marked("refused") {
		code = cli.ExitUsage
	}
	args := []string{
		"PATH=" + strings.Join(path, ":"), "COLUMNS=120",
		"MANUAL_COMMANDS=" + r.commands(), "MANUAL_REPLICATIONS=" + replications,
		fmt.Sprint("MANUAL_SLURM=", b.marked("slurm")),
	}
	if b.marked("slurm") {
		args = append(args, r.absolute(root, "scripts/local-slurm"))
	}
	// Jobs in the background must succeed too, and end if the block fails.
	const endJobs = "trap 'kill $(jobs -p) 2>/dev/null || true' EXIT\n"
	const awaitJobs = "\nfor job in $(jobs -p); do wait $job; done"
	script = endJobs + script + awaitJobs
	shell := Start(r, r.dir, "env", append(args, "bash", "-euo", "pipefail", "-c", script)...)
	state := shell.Wait()
	if state.ExitCode() != code {
		r.Fatalf("%s: %v, want exit %d:\n%s%s%s", b.place, state, code, b.text, shell.Stdout(), shell.Stderr())
	}
	r.output += shell.Stderr() + shell.Stdout()
}

// shows reports whether output has the lines of quote in their order, and if
// not, the first that it lacks. Spacing is free, and "..." stands for any text.
func shows(output, quote string) (missing string, ok bool) {
	lines := strings.Split(output, "\n")
	for line := range strings.Lines(quote) {
		line = strings.Join(strings.Fields(line), " ")
		if line == "" || line == "..." {
			continue
		}
		pattern := regexp.MustCompile("^" + strings.ReplaceAll(regexp.QuoteMeta(line), `\.\.\.`, ".*") + "$")
		at := slices.IndexFunc(lines, func(s string) bool {
			return pattern.MatchString(strings.Join(strings.Fields(s), " "))
		})
		if at < 0 {
			return line, false
		}
		lines = lines[at+1:]
	}
	return "", true
}

// checkFragment gives a part of a study the sections that it lacks, from the base study.
func (r *reader) checkFragment(b block) {
	study := b.text
	for section := range strings.Lines(readFile(r.T, "testdata/manual/base.yaml")) {
		key, _, _ := strings.Cut(section, ":")
		if !strings.Contains("\n"+b.text, "\n"+key+":") {
			study += section
		}
	}
	writeFile(r.T, filepath.Join(r.dir, "fragment.yaml"), study)
	check := Start(r, r.dir, filepath.Join(r.commands(), "coordinator"), "check", "fragment.yaml", "--replications=2")
	if !check.Wait().Success() {
		r.Errorf("%s: %s\n%s", b.place, cmp.Or(check.Stderr(), check.Stdout()), study)
	}
}

func (r *reader) absolute(folder, name string) string {
	path, err := filepath.Abs(filepath.Join(folder, name))
	must(r.T, err)
	return path
}

func TestQuotedOutputIsHeldToTheRealOne(t *testing.T) {
	const output = "size   5.1 (0.7)\n\npower 80.2 (1.3)\ndone in 3 s\n"
	for quote, want := range map[string]bool{
		"size 5.1 (0.7)\n...\ndone in ... s\n": true,
		"size 5.2 (0.7)\n":                     false,
		"size 5.1\n":                           false,
		"done in 3 s\nsize 5.1 (0.7)\n":        false,
	} {
		_, got := shows(output, quote)
		if got != want {
			t.Errorf("%q: %v, want %v", quote, got, want)
		}
	}
}

package endtoend

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/cointgrid/cointgrid/internal/slurm"
	"github.com/cointgrid/cointgrid/internal/study"
)

var (
	call        = regexp.MustCompile(`(?:^|[\s/"])((?:coordinator|vecm) [a-z]+|worker --)((?:'[^']*'|[^"|&>\n])*)`)
	comment     = regexp.MustCompile(` # .*`)
	placeholder = regexp.MustCompile(` [A-Z]( |$)`)
	goTest      = regexp.MustCompile(`go test [^#\n]*`)
	script      = regexp.MustCompile(`(scripts|\.ci)/[\w./-]+`)
)

// TestCommandsThatAreNotRun covers what TestManual leaves out: commands within
// sentences, those that need another system, and the tests and scripts.
func TestCommandsThatAreNotRun(t *testing.T) {
	shipped := study.Shipped()
	for _, p := range manual(t) {
		if regexp.MustCompile(`(?m)^    (coordinator|vecm|worker) `).MatchString(p.prose) {
			t.Errorf("%s has an indented command; put it in an sh block", p.name)
		}
		parsed := p.spans()
		for _, b := range p.blocks {
			if b.marked("elsewhere") {
				parsed = append(parsed, comment.ReplaceAllString(strings.ReplaceAll(b.text, "\\\n", ""), ""))
			}
		}
		for _, match := range call.FindAllStringSubmatch(strings.Join(parsed, "\n|\n"), -1) {
			parseCall(t, p, match[1]+match[2])
		}
		code := strings.Join(p.code(), "\n")
		for _, command := range goTest.FindAllString(code, -1) {
			findTests(t, p, command)
		}
		for _, name := range script.FindAllString(code, -1) {
			if _, err := os.Stat(filepath.Join(root, name)); err != nil {
				t.Errorf("%s: there is no %s", p.name, name)
			}
		}
		for _, name := range regexp.MustCompile(`[\w./-]*\w`).FindAllString(code, -1) {
			author, _, _ := strings.Cut(name, "/")
			sameAuthor := slices.ContainsFunc(shipped, func(s string) bool { return strings.HasPrefix(s, author+"/") })
			_, err := os.Stat(filepath.Join(root, name))
			if err != nil && name != author && sameAuthor && !slices.Contains(shipped, name) {
				t.Errorf("%s: no shipped study is called %s", p.name, name)
			}
		}
	}
}

// parseCall relies on --help, which is obeyed only after the words before it have been parsed.
func parseCall(t *testing.T, p page, command string) {
	command, _, _ = strings.Cut(command, " -- ")
	args, err := slurm.Split(placeholder.ReplaceAllString(command, " 1$1"))
	must(t, err)
	help := Start(t, "", Command(t, args[0]), append(args[1:], "--help")...)
	if !help.Wait().Success() {
		t.Errorf("%s: %s\n%s", p.name, command, help.Stderr())
	}
}

// findTests requires that the patterns of a go test command match something in its packages.
func findTests(t *testing.T, p page, command string) {
	args, err := slurm.Split(strings.ReplaceAll(command, "=", " "))
	must(t, err)
	var sources string
	for _, arg := range args {
		if !strings.HasPrefix(arg, "./") {
			continue
		} else if strings.HasSuffix(arg, "...") {
			return
		}
		files, _ := filepath.Glob(filepath.Join(root, arg, "*_test.go"))
		if len(files) == 0 {
			t.Errorf("%s: %s has no tests", p.name, arg)
		}
		for _, file := range files {
			sources += readFile(t, file)
		}
	}
	for i, flag := range args[:len(args)-1] {
		prefix := map[string]string{"-run": "Test", "-bench": "Benchmark", "-fuzz": "Fuzz"}[flag]
		pattern, _, _ := strings.Cut(args[i+1], "/")
		if prefix == "" || pattern == "^$" {
			continue
		}
		functions := regexp.MustCompile(`\b`+prefix+`\w+`).FindAllString(sources, -1)
		if !slices.ContainsFunc(functions, regexp.MustCompile(pattern).MatchString) {
			t.Errorf("%s: nothing matches %s in %s", p.name, pattern, command)
		}
	}
}

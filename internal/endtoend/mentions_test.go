package endtoend

import (
	"bytes"
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/cointgrid/cointgrid/internal/methods"
	"github.com/cointgrid/cointgrid/internal/study"
)

// words is the set of names in some code.
func words(code []string) map[string]bool {
	set := map[string]bool{}
	for _, word := range regexp.MustCompile(`[\w-]+`).FindAllString(strings.Join(code, " "), -1) {
		set[word] = true
	}
	return set
}

func wordsOfManual(t *testing.T) map[string]bool {
	var code []string
	for _, p := range manual(t) {
		code = append(code, p.code()...)
	}
	return words(code)
}

var link = regexp.MustCompile(`\]\(([^)#\s]*)#?([^)\s]*)\)`)

func TestTheIndexLeadsToEveryMethod(t *testing.T) {
	rows := strings.Split(readPage(t, "docs/methods.md").prose, "\n")
	for _, method := range methods.Table {
		if method.Unlisted {
			continue
		}
		at := slices.IndexFunc(rows, func(row string) bool { return strings.HasPrefix(row, "| [`"+method.Name+"`](") })
		if at < 0 {
			t.Errorf("docs/methods.md has no row for %s", method.Name)
			continue
		}
		target := "docs/" + link.FindStringSubmatch(rows[at])[1]
		if !words(readPage(t, target).code())[method.Name] {
			t.Errorf("%s does not mention %s", target, method.Name)
		}
	}
}

func TestTheManualMentionsEveryKeyAndChoice(t *testing.T) {
	var text bytes.Buffer
	var schema any
	must(t, study.WriteSchema(&text))
	must(t, json.Unmarshal(text.Bytes(), &schema))
	names := map[string]bool{}
	collectNames(schema, names)
	if !names["burn_in"] || !names["rademacher"] {
		t.Fatalf("the schema's names were not found: %v", names)
	}
	mentioned := wordsOfManual(t)
	for _, name := range slices.Sorted(maps.Keys(names)) {
		if !mentioned[name] {
			t.Errorf("no page mentions `%s`", name)
		}
	}
}

// collectNames adds the keys and the choices of a JSON Schema.
func collectNames(schema any, names map[string]bool) {
	switch schema := schema.(type) {
	case []any:
		for _, part := range schema {
			collectNames(part, names)
		}
	case map[string]any:
		properties, _ := schema["properties"].(map[string]any)
		for key := range properties {
			names[key] = true
		}
		choices, _ := schema["enum"].([]any)
		for _, choice := range choices {
			name, ok := choice.(string)
			if ok {
				names[name] = true
			}
		}
		collectNames(slices.Collect(maps.Values(schema)), names)
	}
}

func TestLinksResolve(t *testing.T) {
	for _, p := range manual(t) {
		for _, match := range link.FindAllStringSubmatch(codeSpan.ReplaceAllString(p.prose, ""), -1) {
			target, anchor := p.name, match[2]
			if strings.Contains(match[1], "://") {
				continue
			} else if match[1] != "" {
				target = filepath.Join(filepath.Dir(p.name), match[1])
			}
			if _, err := os.Stat(filepath.Join(root, target)); err != nil {
				t.Errorf("%s links to %s, which does not exist", p.name, target)
			} else if anchor != "" && !slices.Contains(readPage(t, target).anchors(), anchor) {
				t.Errorf("%s links to %s#%s, which is no heading there", p.name, target, anchor)
			}
		}
	}
}

// anchors returns the names that GitHub gives the headings.
func (p page) anchors() (anchors []string) {
	punctuation := regexp.MustCompile(`[^\pL\pN_ -]`)
	for _, heading := range regexp.MustCompile(`(?m)^#+ (.*)$`).FindAllStringSubmatch(p.prose, -1) {
		plain := punctuation.ReplaceAllString(strings.ToLower(heading[1]), "")
		anchors = append(anchors, strings.ReplaceAll(plain, " ", "-"))
	}
	return anchors
}

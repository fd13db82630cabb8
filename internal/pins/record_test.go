package pins

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// dropped is the corrected value of a pin that is no longer computed, such as the reason of a failure that was mended.
const dropped = "(dropped)"

// pins are the values that the commands must give.
type pins struct {
	// released has each value as it was first pinned.
	released values
	// corrections are in the order in which they were made.
	corrections []correction
}

type correction struct {
	path, reason string
	values       values
}

func readPins(t *testing.T) pins {
	p := pins{released: values{}}
	for _, path := range glob(t, "testdata/pins/*.tsv") {
		_, read := readValues(t, path)
		maps.Copy(p.released, read)
	}
	for _, path := range glob(t, "testdata/corrections/*.tsv") {
		reason, read := readValues(t, path)
		p.corrections = append(p.corrections, correction{path: path, reason: reason, values: read})
	}
	return p
}

// current returns the released values with all corrections made.
func (p pins) current() values {
	current := maps.Clone(p.released)
	for _, c := range p.corrections {
		maps.Copy(current, c.values)
	}
	maps.DeleteFunc(current, func(_, value string) bool { return value == dropped })
	return current
}

// record does what the flags -pin and -correction ask for.
func record(t *testing.T, observed values) {
	chosen, err := regexp.Compile(*pinFlag)
	if err != nil {
		t.Fatalf("-pin: %v", err)
	}
	if *correctionFlag != "" {
		recordCorrection(t, observed, chosen)
		return
	}
	p := readPins(t)
	files := map[string]values{}
	for name, value := range observed {
		_, isPinned := p.released[name]
		if !isPinned && chosen.MatchString(name) {
			p.released[name] = value
		}
	}
	for name, value := range p.released {
		file, _, _ := strings.Cut(name, "/")
		if files[file] == nil {
			files[file] = values{}
		}
		files[file][name] = value
	}
	for file, pinned := range files {
		pinned.write(t, "testdata/pins/"+file+".tsv", "")
	}
}

// recordCorrection writes the chosen values that differ from their pins. It replaces a correction of the same name.
func recordCorrection(t *testing.T, observed values, chosen *regexp.Regexp) {
	if *reasonFlag == "" {
		t.Fatal("-correction needs -reason, with words from its line in docs/upgrading.md")
	}
	for _, path := range glob(t, "testdata/corrections/[0-9][0-9]-"+*correctionFlag+".tsv") {
		if err := os.Remove(path); err != nil {
			t.Fatal(err)
		}
	}
	p := readPins(t)
	changed := values{}
	for name, pinned := range p.current() {
		if !chosen.MatchString(name) || (comparison{exact: true}).difference(name, pinned, observed) == "" {
			continue
		}
		value, found := observed[name]
		if !found {
			value = dropped
		}
		changed[name] = value
	}
	if len(changed) == 0 {
		t.Fatalf("no pin that matches %q has changed", chosen)
	}
	last := 0
	for _, c := range p.corrections {
		if _, err := fmt.Sscanf(filepath.Base(c.path), "%d-", &last); err != nil {
			t.Fatalf("%s does not start with its number", c.path)
		}
	}
	if err := os.MkdirAll("testdata/corrections", 0o755); err != nil {
		t.Fatal(err)
	}
	changed.write(t, fmt.Sprintf("testdata/corrections/%02d-%s.tsv", last+1, *correctionFlag), *reasonFlag)
}

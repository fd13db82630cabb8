package endtoend

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// root is the top of the clone, from this package.
const root = "../.."

// page is the README or a file under docs.
type page struct {
	name   string // from the root
	prose  string // what is outside the blocks, with the lines where they were
	blocks []block
}

// block is a fenced block. The words after its language are its marks.
type block struct {
	place, language, text string
	marks                 []string
}

func (b block) marked(mark string) bool { return slices.Contains(b.marks, mark) }

func manual(t *testing.T) []page {
	pages := []page{readPage(t, "README.md")}
	must(t, fs.WalkDir(os.DirFS(root), "docs", func(name string, _ fs.DirEntry, err error) error {
		if strings.HasSuffix(name, ".md") {
			pages = append(pages, readPage(t, name))
		}
		return err
	}))
	return pages
}

func readPage(t *testing.T, name string) page {
	p := page{name: name}
	var open *block
	for i, line := range strings.SplitAfter(readFile(t, filepath.Join(root, name)), "\n") {
		info, fence := strings.CutPrefix(strings.TrimSpace(line), "```")
		switch {
		case open == nil && !fence:
			p.prose += line
			continue
		case open == nil:
			language, marks, _ := strings.Cut(info, " ")
			open = &block{place: fmt.Sprint(name, ":", i+1), language: language, marks: strings.Fields(marks)}
		case fence:
			p.blocks, open = append(p.blocks, *open), nil
		default:
			open.text += line
		}
		p.prose += "\n"
	}
	if open != nil {
		t.Fatalf("%s: the block is not closed", open.place)
	}
	return p
}

var codeSpan = regexp.MustCompile("`([^`]+)`")

// spans returns the code within the prose.
func (p page) spans() (spans []string) {
	for _, match := range codeSpan.FindAllStringSubmatch(p.prose, -1) {
		spans = append(spans, strings.ReplaceAll(match[1], "\n", " "))
	}
	return spans
}

// code returns the spans and the blocks.
func (p page) code() []string {
	code := p.spans()
	for _, b := range p.blocks {
		code = append(code, b.text)
	}
	return code
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	must(t, err)
	return string(text)
}

func writeFile(t *testing.T, path, text string) {
	t.Helper()
	must(t, os.MkdirAll(filepath.Dir(path), 0o777))
	must(t, os.WriteFile(path, []byte(text), 0o666))
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

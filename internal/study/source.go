package study

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cointgrid/cointgrid/examples"
	"github.com/cointgrid/cointgrid/experiments"
	"github.com/cointgrid/cointgrid/internal/datafile"
	"github.com/cointgrid/cointgrid/internal/setting"
	"github.com/cointgrid/cointgrid/internal/study/document"
)

// Source is the text of a study, with the files beside it.
type Source struct {
	// Name names the study and its store. Path is what messages show.
	Name, Path string
	Text       string
	// Beside reads a file that the study names, and returns its path for messages.
	Beside func(name string) (shown string, raw []byte, err error)
}

const examplesFolder = "examples/"

// Shipped lists the studies in the binary, such as omtzigt2003/table-4.2, and then the examples.
func Shipped() []string {
	names, _ := fs.Glob(experiments.Files, "*/*.yaml") // the patterns are valid
	short, _ := fs.Glob(examples.Files, "*.yaml")
	for _, name := range short {
		names = append(names, examplesFolder+name)
	}
	for i := range names {
		names[i] = strings.TrimSuffix(names[i], ".yaml")
	}
	return names
}

func readShipped(name string) ([]byte, error) {
	example, isExample := strings.CutPrefix(name, examplesFolder)
	if isExample {
		return examples.Files.ReadFile(example)
	}
	return experiments.Files.ReadFile(name)
}

// Title returns the study's title without checking the rest.
func (s *Source) Title() string {
	title := document.Read(s.Path, s.Text, &document.Faults{}).Get("title")
	if title != nil {
		return title.Text
	}
	return ""
}

// Open finds a study: a file, or else a shipped one.
func Open(name string) (*Source, error) {
	s := &Source{Name: strings.TrimSuffix(filepath.Base(name), filepath.Ext(name)), Path: name}
	s.Beside = func(other string) (string, []byte, error) {
		if !filepath.IsAbs(other) {
			other = filepath.Join(filepath.Dir(name), filepath.FromSlash(other))
		}
		raw, err := readFile(other, datafile.MaxBytes)
		return other, raw, err
	}
	if filepath.Ext(name) == ".db" {
		return nil, fmt.Errorf("%s is a store; give the study that made it, such as %s.yaml", name, s.Name)
	}
	raw, err := readFile(name, 4*document.MaxBytes)
	shipped := strings.TrimSuffix(name, ".yaml")
	if err != nil && slices.Contains(Shipped(), shipped) {
		s.Name, s.Path = shipped, shipped+".yaml"
		s.Beside = func(other string) (string, []byte, error) {
			other = path.Join(path.Dir(shipped), other)
			raw, err := readShipped(other)
			return other, raw, err
		}
		raw, err = readShipped(s.Path)
	}
	if errors.Is(err, fs.ErrNotExist) {
		return nil, notFound(name)
	}
	if err != nil {
		return nil, err
	}
	s.Text, err = datafile.Text(raw)
	if err != nil {
		return nil, fmt.Errorf("%s:1:1: %w", name, err)
	}
	return s, nil
}

func notFound(name string) error {
	candidates, _ := filepath.Glob("*.yaml") // the pattern is valid
	candidates = append(candidates, Shipped()...)
	near := setting.Nearest(name, candidates)
	i := slices.IndexFunc(candidates, func(c string) bool { return path.Base(c) == name })
	if i >= 0 {
		near = candidates[i]
	}
	if _, err := os.Stat(name + ".yaml"); err == nil {
		near = name + ".yaml"
	}
	if near != "" {
		return fmt.Errorf("%s is neither a file nor a shipped study; did you mean %s?", name, near)
	}
	return fmt.Errorf("%s is neither a file nor a shipped study; 'coordinator list' shows those", name)
}

func readFile(name string, limit int64) ([]byte, error) {
	f, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }() // nothing was written
	raw, err := io.ReadAll(io.LimitReader(f, limit+1))
	if int64(len(raw)) > limit {
		return nil, fmt.Errorf("%s:1:1: the file is larger than the limit of %d bytes", name, limit)
	}
	return raw, err
}

package study

import (
	"bytes"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/cointgrid/cointgrid/internal/cli"
)

// CopyTo writes the study to a new file, and beside it the files that it names.
// It replaces nothing, and returns the paths that it wrote.
func (s *Source) CopyTo(file string) (written []string, err error) {
	contents := map[string][]byte{}
	watched := *s
	watched.Beside = func(name string) (string, []byte, error) {
		shown, raw, err := s.Beside(name)
		if err == nil && filepath.IsLocal(name) {
			contents[filepath.Join(filepath.Dir(file), name)] = raw
		}
		return shown, raw, err
	}
	if _, err := watched.Plan(Overrides{listsFiles: true}); err != nil {
		return nil, cli.Usage(err)
	}
	_, err = os.Lstat(file)
	if err == nil || contents[filepath.Clean(file)] != nil {
		return nil, cli.Usagef("%s exists already, or is a file that the study names; choose another name", file)
	}
	written = []string{file}
	for _, name := range slices.Sorted(maps.Keys(contents)) {
		old, err := os.ReadFile(name)
		switch {
		case errors.Is(err, fs.ErrNotExist):
			written = append(written, name)
		case !bytes.Equal(old, contents[name]):
			return nil, cli.Usagef("the study needs %s, and another file has that name; choose another folder", name)
		}
	}
	contents[file] = []byte(s.Text)
	for _, name := range written {
		errFolder := os.MkdirAll(filepath.Dir(name), 0o777)
		if err := errors.Join(errFolder, os.WriteFile(name, contents[name], 0o666)); err != nil {
			return nil, err
		}
	}
	return written, nil
}

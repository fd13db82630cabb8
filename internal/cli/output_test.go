package cli

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestOutputReplacesAFileOnlyOnSuccess(t *testing.T) {
	dir := t.TempDir()
	path, link := filepath.Join(dir, "table.tex"), filepath.Join(dir, "link.tex")
	if err := errors.Join(os.WriteFile(path, []byte("old"), 0o640), os.Symlink(path, link)); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		failure error
		want    string
	}{{errors.New("midway"), "old"}, {nil, "new"}} {
		err := Output(link, func(w io.Writer) error {
			_, err := io.WriteString(w, "new")
			return errors.Join(err, c.failure)
		})
		text, _ := os.ReadFile(path)
		files, _ := os.ReadDir(dir)
		info, _ := os.Stat(path)
		if !errors.Is(err, c.failure) || string(text) != c.want || len(files) != 2 || info.Mode().Perm() != 0o640 {
			t.Errorf("with failure %v: got %v, text %q, mode %v, files %v", c.failure, err, text, info.Mode(), files)
		}
	}
	for _, path := range []string{dir, filepath.Join(dir, "absent", "table.tex")} {
		err := Output(path, nil)
		if err == nil || !strings.HasPrefix(err.Error(), "cannot write "+path+": ") {
			t.Errorf("%s: got %v", path, err)
		}
	}
}

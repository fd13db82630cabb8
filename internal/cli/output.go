package cli

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Output gives write the file at path, or standard output if path is empty or
// "-". A file that exists is replaced only once write has succeeded.
func Output(path string, write func(io.Writer) error) error {
	if path == "" || path == "-" {
		return write(os.Stdout)
	}
	old, err := os.Stat(path)
	exists := err == nil
	if exists {
		// Opening shows that the file may be written, which a rename would not ask.
		f, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return Usage(unwritable(path, err))
		}
		if !old.Mode().IsRegular() {
			return cmp.Or(write(f), f.Close())
		}
		if err := f.Close(); err != nil {
			return err
		}
	}
	target := path
	resolved, err := filepath.EvalSymlinks(path)
	if err == nil {
		target = resolved
	}
	temporary := filepath.Join(filepath.Dir(target), ".cointgrid-"+rand.Text())
	f, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return Usage(unwritable(path, err))
	}
	defer os.Remove(temporary) //nolint:errcheck // After the rename there is nothing to remove.
	err = cmp.Or(write(f), f.Close())
	if err == nil && exists {
		err = os.Chmod(temporary, old.Mode().Perm())
	}
	failure, isOfFile := errors.AsType[*fs.PathError](err)
	if isOfFile && failure.Path == temporary {
		return unwritable(path, err)
	}
	if err != nil {
		return err
	}
	return os.Rename(temporary, target)
}

func unwritable(path string, err error) error {
	return fmt.Errorf("cannot write %s: %w", path, errors.Unwrap(err))
}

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
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		target = resolved
	}
	f, err := os.OpenFile(filepath.Join(filepath.Dir(target), ".cointgrid-"+rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return Usage(unwritable(path, err))
	}
	defer os.Remove(f.Name()) //nolint:errcheck // After the rename there is nothing to remove.
	if err = cmp.Or(write(f), f.Close()); err == nil && exists {
		err = os.Chmod(f.Name(), old.Mode().Perm())
	}
	if failure, ok := errors.AsType[*fs.PathError](err); ok && failure.Path == f.Name() {
		return unwritable(path, err)
	} else if err != nil {
		return err
	}
	return os.Rename(f.Name(), target)
}

func unwritable(path string, err error) error {
	return fmt.Errorf("cannot write %s: %w", path, errors.Unwrap(err))
}

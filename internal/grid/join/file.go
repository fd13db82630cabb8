// Package join is the join file: where a coordinator listens, the certificate
// to expect there and the token to show. Whoever can read it can connect.
package join

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"time"

	"github.com/cointgrid/cointgrid/internal/osfile"
)

const (
	format  = "cointgrid join file"
	version = 1
	maxSize = 64 << 10
)

// State is what the coordinator last said of itself.
type State string

const (
	// Serving stays in the file of a coordinator that was killed.
	Serving State = "serving"
	// Interrupted tells workers to wait for the next coordinator.
	Interrupted State = "interrupted"
	// Finished means that every replication is stored.
	Finished State = "finished"
	// Cancelled means that the user ended the study.
	Cancelled State = "cancelled"
	// Abandoned means that only shards are left whose workers kept vanishing.
	Abandoned State = "abandoned"
	// Failed means that the coordinator stopped on an error.
	Failed State = "failed"
)

// Over reports whether workers have nothing left to wait for.
func (s State) Over() bool {
	return s == Finished || s == Cancelled || s == Abandoned || s == Failed
}

// Err is the error with which a worker exits when the study has ended in this
// state. It is nil unless the study has ended badly.
func (s State) Err() error {
	switch s {
	case Failed:
		return errors.New("the study has failed; the coordinator's log says why")
	case Abandoned:
		return errors.New("the study was left unfinished, because the workers of some shards kept vanishing")
	default:
		return nil
	}
}

// File is the content of a join file.
type File struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
	State   State  `json:"state"`
	// Written tells one statement of the state from the next. It is never compared with a clock.
	Written time.Time `json:"written,omitzero"`
	// Address is the one that workers dial first, and Others are those of the
	// host's interfaces. Local reaches the same listener from Host itself.
	Address string   `json:"address"`
	Others  []string `json:"other_addresses,omitempty"`
	Host    string   `json:"host"`
	Local   string   `json:"local"`
	// Certificate is in PEM. It and Token are new for each coordinator.
	Certificate string `json:"certificate"`
	Token       string `json:"token"`
}

// Same reports whether two readings found the file as one writer had left it.
func (f File) Same(other File) bool {
	return f.Token == other.Token && f.State == other.State && f.Written.Equal(other.Written)
}

var (
	// ErrForeign occurs when a path holds something other than a join file.
	ErrForeign = errors.New("not a join file")
	// ErrVersion occurs when a join file was written by another release.
	ErrVersion = errors.New("a join file of another version")
	// ErrUnwritten occurs when a file cannot be replaced, as on a full disk.
	ErrUnwritten = errors.New("cannot write")
)

// Read reads a join file.
func Read(path string) (File, error) {
	// Opening a pipe would block, and a device must never be replaced.
	info, err := os.Stat(path)
	if err == nil && !info.Mode().IsRegular() {
		return File{}, fmt.Errorf("%s is %w", path, ErrForeign)
	}
	in, err := osfile.Open(path)
	if err != nil {
		return File{}, err
	}
	text, err := io.ReadAll(io.LimitReader(in, maxSize))
	if err := errors.Join(err, in.Close()); err != nil {
		return File{}, err
	}
	return parse(path, text)
}

func parse(path string, text []byte) (File, error) {
	if len(text) == 0 {
		// As mktemp leaves it for a coordinator to fill.
		return File{}, fmt.Errorf("%s is empty: %w", path, fs.ErrNotExist)
	}
	var f File
	if json.Unmarshal(text, &f) != nil || f.Format != format {
		return File{}, fmt.Errorf("%s is %w", path, ErrForeign)
	}
	if f.Version != version {
		return File{}, fmt.Errorf("%s is %w: it has version %d, and this program reads version %d",
			path, ErrVersion, f.Version, version)
	}
	if f.State == Serving && (f.Address == "" || f.Certificate == "" || f.Token == "") {
		return File{}, fmt.Errorf("%s lacks an address, a certificate or a token", path)
	}
	return f, nil
}

// Write replaces the file at path.
func (f File) Write(path string) error {
	f.Format, f.Version, f.Written = format, version, time.Now().UTC()
	return WritePrivate(path, f)
}

// Mark records the state of f's coordinator at path, unless the file there
// already belongs to a successor.
func (f File) Mark(path string, state State) error {
	current, err := Read(path)
	if err == nil && current.Token != f.Token {
		return nil
	}
	f.State = state
	return f.Write(path)
}

// Reopen makes workers that start from now on wait for a coordinator, even if
// the last one declared the study over. A launcher calls it before it queues
// jobs that may start in any order.
func Reopen(path string) error {
	f, err := Read(path)
	if err == nil && f.State.Over() {
		return f.Mark(path, Interrupted)
	}
	return nil
}

// WritePrivate replaces path with a value's JSON, readable by its owner alone.
// Readers see the old file or the new one, even after a crash.
func WritePrivate[T any](path string, value T) error {
	text, err := json.MarshalIndent(value, "", "  ")
	if err != nil {
		return err
	}
	temp, err := osfile.CreatePrivate(path + "." + rand.Text()[:10] + ".tmp")
	if err == nil {
		_, err = temp.Write(append(text, '\n'))
		if err = errors.Join(err, temp.Sync(), temp.Close()); err == nil {
			err = osfile.Rename(temp.Name(), path)
		}
		if err != nil {
			_ = os.Remove(temp.Name())
		}
	}
	cause, ok := errors.AsType[*fs.PathError](err)
	if ok {
		err = cause.Err // The temporary name would only confuse.
	}
	if err != nil {
		return fmt.Errorf("%w %s: %w", ErrUnwritten, path, err)
	}
	return nil
}

package join

import (
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func identity(t testing.TB) File {
	f, _, err := NewIdentity()
	must(t, err)
	f.Format, f.Version, f.Address = format, version, "127.0.0.1:7000"
	return f
}

func TestStatesAndSuccessors(t *testing.T) {
	path := filepath.Join(t.TempDir(), "join")
	must(t, os.WriteFile(path, nil, 0o666))
	_, err := Read(path)
	if !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("an empty file: %v", err)
	}
	old, successor := identity(t), identity(t)
	check := func(want File, state State) {
		t.Helper()
		got, err := Read(path)
		want.State, want.Written = state, got.Written
		if err != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("read %+v, %v; want %+v", got, err, want)
		}
		info, err := os.Stat(path)
		must(t, err)
		if info.Mode().Perm() != 0o600 {
			t.Fatalf("the mode is %v", info.Mode())
		}
	}
	must(t, old.Write(path))
	must(t, Reopen(path))
	check(old, Serving)
	must(t, old.Mark(path, Finished))
	check(old, Finished)
	must(t, Reopen(path))
	check(old, Interrupted)
	must(t, successor.Write(path))
	must(t, old.Mark(path, Failed))
	check(successor, Serving)

	_, err = Read(filepath.Dir(path))
	if !errors.Is(err, ErrForeign) {
		t.Errorf("a folder: %v", err)
	}
	_, err = parse(path, []byte(`{"format": "cointgrid join file", "version": 2}`))
	if !errors.Is(err, ErrVersion) {
		t.Errorf("another version: %v", err)
	}
}

func FuzzParse(f *testing.F) {
	text, err := json.Marshal(identity(f))
	must(f, err)
	f.Add(text)
	f.Add(text[:len(text)/2])
	f.Add([]byte(`{"format": "cointgrid join file", "version": 1, "state": "serving"}`))
	f.Fuzz(func(t *testing.T, text []byte) {
		file, err := parse("join", text)
		if err != nil {
			return
		}
		again, err := json.Marshal(file)
		must(t, err)
		same, err := parse("join", again)
		if err != nil || !same.Same(file) || !slices.Equal(same.Others, file.Others) ||
			file.State == Serving && file.Token == "" {
			t.Errorf("%+v reads back as %+v, %v", file, same, err)
		}
	})
}

package join

import (
	"encoding/json"
	"errors"
	"io/fs"
	"net"
	"os"
	"path/filepath"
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
	if _, err := Read(path); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("an empty file: %v", err)
	}
	old, successor := identity(t), identity(t)
	check := func(want File, state State) {
		t.Helper()
		want.State = state
		if got, err := Read(path); err != nil || got != want {
			t.Fatalf("read %+v, %v; want %+v", got, err, want)
		}
		if info, err := os.Stat(path); err != nil || info.Mode().Perm() != 0o600 {
			t.Fatalf("the mode is %v, %v", info.Mode(), err)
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

	if _, err := Read(filepath.Dir(path)); !errors.Is(err, ErrForeign) {
		t.Errorf("a folder: %v", err)
	}
	if _, err := parse(path, []byte(`{"format": "cointgrid join file", "version": 2}`)); !errors.Is(err, ErrVersion) {
		t.Errorf("another version: %v", err)
	}
}

func TestAddresses(t *testing.T) {
	host, err := os.Hostname()
	must(t, err)
	everywhere, one := &net.TCPAddr{IP: net.IPv6unspecified, Port: 7000}, &net.TCPAddr{IP: net.IPv6loopback, Port: 7000}
	for _, c := range []struct {
		listener  *net.TCPAddr
		advertise string
		here      []string
		elsewhere string
	}{
		{everywhere, "", []string{"127.0.0.1:7000", host + ":7000"}, host + ":7000"},
		{everywhere, "node1-ib", []string{"node1-ib:7000", "127.0.0.1:7000"}, "node1-ib:7000"},
		{everywhere, "node1-ib:0", []string{"node1-ib:7000", "127.0.0.1:7000"}, "node1-ib:7000"},
		{one, "", []string{"[::1]:7000"}, "[::1]:7000"},
		{one, "[fd00::2]:9", []string{"[fd00::2]:9", "[::1]:7000"}, "[fd00::2]:9"},
		{one, "fd00::2", []string{"[fd00::2]:7000", "[::1]:7000"}, "[fd00::2]:7000"},
	} {
		var f File
		must(t, f.Locate(c.listener, c.advertise))
		here := f.Addresses()
		f.Host += "-other"
		if !slices.Equal(here, c.here) || !slices.Equal(f.Addresses(), []string{c.elsewhere}) {
			t.Errorf("%v as %q: %v here and %v elsewhere", c.listener, c.advertise, here, f.Addresses())
		}
	}
	for _, bad := range []string{"7000", "host:port", "host:", "host:70000", "host:-1", "a:b:c", "http://host:1", "two words"} {
		if _, _, err := SplitAddress(bad); err == nil {
			t.Errorf("%q was accepted", bad)
		}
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
		if same, err := parse("join", again); err != nil || same != file || file.State == Serving && file.Token == "" {
			t.Errorf("%+v reads back as %+v, %v", file, same, err)
		}
	})
}

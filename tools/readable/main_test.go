package main

import (
	"os"
	"path/filepath"
	"testing"
)

func TestRules(t *testing.T) {
	for statement, want := range map[string]int{
		"if err := f(); err != nil {}":     0,
		"if _, err := f(); err != nil {}":  0,
		"if x, err = f(); err != nil {}":   1,
		"if x := f(); x > 0 {}":            1,
		"if f(); x > 0 {}":                 1,
		"switch x := f(); x {}":            1,
		"switch x := x.(type) {}":          0,
		"_ = four{1, 2, 3, 4}":             1,
		"_ = four{a: 1, b: 2, c: 3, d: 4}": 0,
		"_ = list{1, 2, 3, 4}":             0,
	} {
		path := filepath.Join(t.TempDir(), "p.go")
		text := "package p\ntype four struct{ a, b, c, d int }\ntype list []int\nfunc g() { " + statement + " }"
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		breaches, err := check([]string{path})
		if err != nil || len(breaches) != want {
			t.Errorf("%s: got %q and error %v, want %d breaches", statement, breaches, err, want)
		}
	}
}

package number

import (
	"strconv"
	"strings"
	"testing"
)

// FuzzNumber holds Parse to the standard library wherever both read a text.
func FuzzNumber(f *testing.F) {
	for _, seed := range []string{"1.5", "-.5e-3", "1,234.5", "+7.", "1e400"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		n, ok := Parse(text, Point)
		want, err := strconv.ParseFloat(text, 64)
		if ok && err == nil && n.Value != want {
			t.Fatalf("%q: got %v, want %v", text, n.Value, want)
		}
		swapped := strings.NewReplacer(".", ",", ",", ".").Replace(text)
		m, fine := Parse(swapped, Comma)
		if fine && (!ok || m != n) {
			t.Fatalf("%q is %v, but %q is %v", swapped, m, text, n)
		}
	})
}

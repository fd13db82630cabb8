package cli

import (
	"errors"
	"strings"
	"testing"
)

func TestScreenReplacesWhatFitsAndFinishesWhole(t *testing.T) {
	const long = "one\ntwo\nthree\nfour\nfive\n"
	const cropped = "a line that is too lo\n\r\x1b[1A\x1b[Jone\ntwo\n... and 3 more lines\n\r\x1b[3A\x1b[J"
	for want, size := range map[string]func() (int, int){
		cropped + long: func() (int, int) { return 21, 4 },
		"a line that is too long\n\n" + long + "\n" + long: nil,
	} {
		var out strings.Builder
		s := &Screen{out: &out, size: size}
		err := errors.Join(s.Show("a line that is too long\n"), s.Show(long), s.Finish(long))
		if err != nil || out.String() != want {
			t.Errorf("got %q and %v, want %q", out.String(), err, want)
		}
	}
}

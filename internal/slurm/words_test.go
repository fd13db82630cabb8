package slurm

import (
	"os/exec"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestAShellReadsQuotedWordsAsTheyAre(t *testing.T) {
	word := rapid.StringOf(rapid.RuneFrom([]rune("ab é'\"\\$`(){}[]*?~#!;&|<>%=-\n\r\t")))
	words := []string{"", "$(echo x)", "a\r\nb", "~"}
	for seed := range 300 {
		words = append(words, word.Example(seed))
	}
	line := Quote(words...)
	out, err := exec.Command("sh", "-c", `printf '%s\0' `+line).Output()
	must(t, err)
	got := strings.Split(string(out), "\x00")
	if !slices.Equal(got[:len(got)-1], words) || strings.Contains(line, "\r\n") {
		t.Errorf("the shell read %q as %q", words, got)
	}
}

func TestSplit(t *testing.T) {
	for text, want := range map[string][]string{
		"  ":                       nil,
		"--mem=4G  -p long":        {"--mem=4G", "-p", "long"},
		`--comment="a 'b' \" \c"`:  {`--comment=a 'b' " \c`},
		`-C 'a|b' a\ b '' $HOME *`: {"-C", "a|b", "a b", "", "$HOME", "*"},
	} {
		got, err := Split(text)
		if err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: %q, %v", text, got, err)
		}
	}
	_, err := Split(`--comment='a`)
	if err == nil {
		t.Error("an open quote was accepted")
	}
}

func FuzzSplitUndoesQuote(f *testing.F) {
	f.Add(`a'b "c"`, "\\\r\n\xff")
	f.Fuzz(func(t *testing.T, a, b string) {
		_, _ = Split(a) // must not panic
		got, err := Split(Quote(a, b))
		if err != nil || !slices.Equal(got, []string{a, b}) {
			t.Errorf("%q, %v", got, err)
		}
	})
}

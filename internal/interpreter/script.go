// Package interpreter calls a user's R or Python function on batches of samples.
//
// A Script is the user's file. A Pool holds the running interpreters of a process, and only a
// command that was given --allow-code has one. A Session is one runner's use of the pool, and
// makes a Function for each thing that the runner calls. Nothing is executed before Session.Start
// or Function.Result, so a study can be prepared and read without its code.
//
// protocol.go describes the exchange with the two drivers, driver.R and driver.py.
package interpreter

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// MaxBytes bounds the text of a script, which every cell of a plan repeats.
const MaxBytes = 200_000

// Script is a user's file, as it travels in a plan.
type Script struct {
	Language Language `json:"language"`
	// File names it in messages.
	File string `json:"file"`
	Text string `json:"text"`
	// Versions are those that the study was planned with: the language's, and then those of the
	// packages that the text names, as in "R 4.2.2" and "urca 1.3.3".
	Versions []string `json:"versions,omitempty"`
}

// The reasons why a script is not run at all.
var (
	ErrNotAllowed    = errors.New("code in a study runs only with --allow-code; give that flag if you trust the file")
	ErrOtherVersions = errors.New("results of different versions are never mixed")
)

// Check finds what is wrong with a script, without running it.
func (s Script) Check() error {
	switch {
	case languages[s.Language] == nil:
		return fmt.Errorf("unknown language %q", s.Language)
	case len(s.Text) > MaxBytes:
		return fmt.Errorf("%s is larger than the limit of %d bytes; put the bulk of it in a package", s.File, MaxBytes)
	case strings.ContainsRune(s.Text, 0) || strings.ContainsAny(s.File, "\x00\n"):
		return fmt.Errorf("%q is not a text file", s.File)
	}
	return nil
}

var (
	word       = regexp.MustCompile(`[\pL_][\pL\d_]*`)
	dottedWord = regexp.MustCompile(`\pL[\pL\d]*(\.[\pL\d]+)+`)
)

// Words lists the names in the text, sorted and once each. They may stand for parameters or packages.
func (s Script) Words() []string {
	words := word.FindAllString(s.Text, -1)
	if s.Language == R {
		words = append(words, dottedWord.FindAllString(s.Text, -1)...)
	}
	slices.Sort(words)
	return slices.Compact(words)
}

// packages lists the names in Versions, without the language's.
func (s Script) packages() []string {
	var names []string
	for _, version := range s.Versions[min(1, len(s.Versions)):] {
		name, _, _ := strings.Cut(version, " ")
		names = append(names, name)
	}
	return names
}

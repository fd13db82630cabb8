// Package setting lets a process or a method say what is wrong with its
// settings, and where, without knowing what file or flag they came from.
package setting

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Mistake is a fault in one setting.
type Mistake struct {
	// Path leads to the setting by keys and list indices, such as
	// [hypothesis known 0].
	Path []string
	// Line and Column count from 1 within a setting that is text, or are 0.
	Line, Column int
	Cause        string
}

// Error gives the cause, after the dotted path if there is one.
func (m *Mistake) Error() string {
	if len(m.Path) == 0 {
		return m.Cause
	}
	return strings.Join(m.Path, ".") + ": " + m.Cause
}

// Wrong makes a mistake at a dotted path such as "model.rank".
func Wrong(path, format string, args ...any) error {
	return At(path, fmt.Errorf(format, args...))
}

// At places every mistake in err under a dotted path. It passes nil through.
func At(path string, err error) error {
	var keys []string
	if path != "" {
		keys = strings.Split(path, ".")
	}
	var placed []error
	for _, m := range Mistakes(err) {
		m.Path = slices.Concat(keys, m.Path)
		placed = append(placed, &m)
	}
	return errors.Join(placed...)
}

// Mistakes flattens an error that errors.Join may have made. An error of
// another type becomes a mistake without a path.
func Mistakes(err error) []Mistake {
	if err == nil {
		return nil
	}
	joined, isJoined := err.(interface{ Unwrap() []error })
	if isJoined {
		var all []Mistake
		for _, e := range joined.Unwrap() {
			all = append(all, Mistakes(e)...)
		}
		return all
	}
	m, isMistake := errors.AsType[*Mistake](err)
	if isMistake {
		return []Mistake{*m}
	}
	return []Mistake{{Cause: err.Error()}}
}

// Unknown says that name is none of the valid names of its sort, and offers
// the nearest one, or all of them if none is near.
func Unknown(sort, name string, valid []string) error {
	const listed = 96 // more than there are methods
	near := Nearest(name, valid)
	first, _, several := strings.Cut(name, ",")
	switch {
	case several && slices.Contains(valid, first):
		return fmt.Errorf("unknown %s %q; a list needs square brackets, as in [%[2]s]", sort, name)
	case near != "":
		return fmt.Errorf("unknown %s %q; did you mean %q?", sort, name, near)
	case len(valid) == 0:
		return fmt.Errorf("unknown %s %q; there are none", sort, name)
	case len(valid) > listed:
		valid = append(valid[:listed:listed], "...")
	}
	return fmt.Errorf("unknown %s %q; choose from %s", sort, name, strings.Join(valid, ", "))
}

// Nearest returns the valid name that name is most likely a slip for, or "".
func Nearest(name string, valid []string) string {
	const longest = 100
	if len(name) > longest {
		return ""
	}
	best, least := "", min(len(name), 2+len(name)/4)
	for _, v := range valid {
		a, b := strings.ToLower(name), strings.ToLower(v)
		d := levenshtein.ComputeDistance(a, b)
		if d == 2 && sorted(a) == sorted(b) {
			d = 1 // two letters changed places
		}
		if d < least {
			best, least = v, d
		}
	}
	return best
}

func sorted(s string) string { return string(slices.Sorted(slices.Values([]rune(s)))) }

// Between checks that the setting at a dotted path lies within bounds.
func Between[T int | int64 | float64](path string, value, least, most T) error {
	if value >= least && value <= most {
		return nil
	}
	return Wrong(path, "must be from %v to %v, not %v", least, most, value)
}

// Indices finds each of the names among the valid ones. A mistake is placed at
// the name's index in its list.
func Indices(sort string, names, valid []string) ([]int, error) {
	indices := make([]int, len(names))
	var mistakes []error
	for i, name := range names {
		indices[i] = slices.Index(valid, name)
		if indices[i] < 0 {
			mistakes = append(mistakes, At(strconv.Itoa(i), Unknown(sort, name, valid)))
		} else if slices.Index(names, name) < i {
			mistakes = append(mistakes, Wrong(strconv.Itoa(i), "%s is listed twice", name))
		}
	}
	return indices, errors.Join(mistakes...)
}

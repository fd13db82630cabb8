package document

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/cointgrid/cointgrid/internal/setting"
)

// Fault is a mistake at a place in a file.
type Fault struct {
	Place
	Cause string
}

// Error gives the fault as FILE:LINE:COLUMN: KEY: CAUSE, without the parts that it lacks.
func (f Fault) Error() string {
	where := f.File.Name
	if f.Line > 0 {
		where = fmt.Sprintf("%s:%d:%d", where, f.Line, f.Column)
	}
	if f.Key != "" {
		where += ": " + f.Key
	}
	return where + ": " + f.Cause
}

// Faults collects mistakes, so that all are reported at once.
type Faults []Fault

// maxShown keeps a file that is not a study at all from filling the screen.
const maxShown = 40

// Add records a mistake at a place.
func (fs *Faults) Add(at Place, format string, args ...any) {
	const longest = 800
	cause := fmt.Sprintf(format, args...)
	if len(cause) > longest {
		cause = strings.ToValidUTF8(cause[:longest], "") + "..."
	}
	f := Fault{Place: at, Cause: cause}
	if len(*fs) < 10*maxShown && !slices.Contains(*fs, f) {
		*fs = append(*fs, f)
	}
}

var itemOf = regexp.MustCompile(`(\.\d+)+$`)

// sameValue reports whether two keys are the same, or one names an item of the list that the other names.
func sameValue(a, b string) bool {
	return a == b || itemOf.ReplaceAllString(a, "") == b || a == itemOf.ReplaceAllString(b, "")
}

// Place records the setting.Mistakes in err, whose paths start at root. A value
// that could not be decoded is not blamed again for being absent.
func (fs *Faults) Place(root *Node, err error) {
	earlier := *fs
	for _, m := range setting.Mistakes(err) {
		node, rest := root.locate(m.Path)
		at := node.within(m.Line, m.Column)
		at.Key = strings.TrimPrefix(strings.Join(append([]string{at.Key}, rest...), "."), ".")
		isBlamed := slices.ContainsFunc(earlier, func(f Fault) bool {
			samePosition := f.Line == at.Line && f.Column == at.Column && len(rest) == 0
			return f.File == at.File && (sameValue(f.Key, at.Key) || samePosition)
		})
		if !isBlamed {
			fs.Add(at, "%s", m.Cause)
		}
	}
}

// Err returns the faults in the order of the file, or nil.
func (fs Faults) Err() error {
	if len(fs) == 0 {
		return nil
	}
	slices.SortStableFunc(fs, func(a, b Fault) int {
		return cmp.Or(a.Line-b.Line, a.Column-b.Column, strings.Compare(a.Cause, b.Cause))
	})
	var all []error
	if len(fs) > 1 {
		all = append(all, fmt.Errorf("%d mistakes:", len(fs))) //nolint:staticcheck // it heads a list
	}
	for _, f := range fs[:min(len(fs), maxShown)] {
		all = append(all, f)
	}
	if len(fs) > maxShown {
		all = append(all, errors.New("and more"))
	}
	return errors.Join(all...)
}

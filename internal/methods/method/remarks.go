package method

import (
	"fmt"
	"slices"
)

// Remarks are what a method says of its settings while it is prepared.
type Remarks struct {
	// Parts counts the changes to each table, inner method or other part that decides the
	// method's numbers. A part that has never changed is left out. The store's keys include them.
	Parts map[string]int
	// Ignored lists keys, such as model.rank, that the method takes and that play no part.
	Ignored []string

	doubts, limitDoubts []Doubt
}

// Doubt returns a warning about a study with the given nominal levels, or "" if there is no cause for one.
type Doubt func(levels []float64) string

// Warnings returns each warning once. Those about a limit distribution are left out for a test that uses none.
func (r *Remarks) Warnings(levels []float64, usesLimit bool) []string {
	doubts := r.doubts
	if usesLimit {
		doubts = slices.Concat(doubts, r.limitDoubts)
	}
	var warnings []string
	for _, doubt := range doubts {
		warning := doubt(levels)
		if warning != "" && !slices.Contains(warnings, warning) {
			warnings = append(warnings, warning)
		}
	}
	return warnings
}

// Doubt adds a warning that is worked out only if someone asks for it.
func (c *Cell) Doubt(d Doubt) { c.remarks.doubts = append(c.remarks.doubts, d) }

// Warnf adds a warning.
func (c *Cell) Warnf(format string, args ...any) {
	c.Doubt(func([]float64) string { return fmt.Sprintf(format, args...) })
}

// AtLevel makes the warnings of an inner test refer to one level, whatever those of the study are.
// Call it before that test is prepared, and call done afterwards.
func (c *Cell) AtLevel(level float64) (done func()) {
	first := len(c.remarks.doubts)
	return func() {
		for i, doubt := range c.remarks.doubts[first:] {
			c.remarks.doubts[first+i] = func([]float64) string { return doubt([]float64{level}) }
		}
	}
}

// Ignore says that some keys play no part with the method's other settings.
func (c *Cell) Ignore(keys ...string) { c.remarks.Ignored = append(c.remarks.Ignored, keys...) }

// Depend says that the method's numbers depend on a part, and how often that has changed since it was released.
func (c *Cell) Depend(part string, changes int) {
	if changes == 0 {
		return
	}
	if c.remarks.Parts == nil {
		c.remarks.Parts = map[string]int{}
	}
	c.remarks.Parts[part] = max(c.remarks.Parts[part], changes)
}

// RelyOn says that the method's numbers depend on a limit distribution.
// Prepare calls it for each test among the results.
func (c *Cell) RelyOn(l Limit) {
	c.Depend(l.Table, l.Changes)
	if l.Doubt != nil {
		c.remarks.limitDoubts = append(c.remarks.limitDoubts, l.Doubt)
	}
}

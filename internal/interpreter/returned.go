package interpreter

import (
	"fmt"
	"math"
	"slices"
)

// fields are the names that a statistic may return, in the order that the drivers have too.
var fields = []string{"statistic", "p_value", "estimate", "se"}

// Returned is the result of a Statistic. Its first number has a bit for each of the
// fields that the function named, and their values follow. A bare number has no bit, and comes second.
type Returned []float64

// Names lists the fields that the function named. It is empty for a bare number.
func (r Returned) Names() []string {
	var names []string
	for i, name := range fields {
		if int(r[0])>>i&1 == 1 {
			names = append(names, name)
		}
	}
	return names
}

// Number returns a field, or 0 if it was not named. A bare number is both the statistic and the estimate.
func (r Returned) Number(name string) float64 {
	if r[0] == 0 && name == "estimate" {
		return r[1]
	}
	return r[1+slices.Index(fields, name)]
}

// Check requires finite numbers, a standard error that is not negative, and a p-value from 0 to 1 if that is read.
func (r Returned) Check(readsP bool) error {
	for i, x := range r[1:] {
		name := fields[i]
		if r[0] == 0 {
			name = "result"
		}
		switch {
		case name == "p_value" && !readsP:
		case math.IsNaN(x):
			return fmt.Errorf("the %s is a missing value (NA or NaN)", name)
		case math.IsInf(x, 0):
			return fmt.Errorf("the %s is infinite", name)
		case name == "p_value" && (x < 0 || x > 1):
			return fmt.Errorf("the p_value is %g, which is no probability", x)
		case name == "se" && x < 0:
			return fmt.Errorf("the se is %g, and cannot be negative", x)
		}
	}
	return nil
}

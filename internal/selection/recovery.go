package selection

import "github.com/cointgrid/cointgrid/internal/estimators/identify"

// A Class says how the first-ranked model relates to the true one, as in
// Omtzigt's (2003) Table 3.1.
type Class int

// The classes a to g.
const (
	// TrueModel is the true model itself.
	TrueModel Class = iota
	// OneMissed and TwoMissed hold under the truth, but lack that many of its
	// restrictions.
	OneMissed
	TwoMissed
	// OneExtra and TwoExtra add that many restrictions to the true ones.
	OneExtra
	TwoExtra
	// OtherModel is any other.
	OtherModel
	// NoModel means that every hypothesis was rejected.
	NoModel
)

// Recovery classifies the result of a search, and gives the place of the true
// model among the best, from 1, or 0 if it is not there.
func (c *Catalog) Recovery(result Result, truth identify.Model) (class Class, place int) {
	class = NoModel
	for i, choice := range result.Best {
		model, _ := c.exact(choice.list)
		if i == 0 {
			class = classify(model, truth)
		}
		if model.Same(truth) {
			return class, i + 1
		}
	}
	return class, 0
}

func classify(chosen, truth identify.Model) Class {
	extra := chosen.DF() - truth.DF()
	switch {
	case extra == 0 && chosen.Implies(truth):
		return TrueModel
	case extra == -1 && truth.Implies(chosen):
		return OneMissed
	case extra == -2 && truth.Implies(chosen):
		return TwoMissed
	case extra == 1 && chosen.Implies(truth):
		return OneExtra
	case extra == 2 && chosen.Implies(truth):
		return TwoExtra
	}
	return OtherModel
}

package method

import (
	"errors"
	"slices"
	"strings"

	"github.com/cointgrid/cointgrid/internal/inference/dynamics"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// CheckHorizons refuses a list of horizons that is empty, repeats one, or leaves the range from least on.
func CheckHorizons(horizons []int, least int) error {
	distinct := slices.Compact(slices.Sorted(slices.Values(horizons)))
	if len(horizons) == 0 || len(distinct) < len(horizons) {
		return setting.Wrong("horizons", "list one or more horizons, each once")
	}
	return errors.Join(
		setting.Between("horizons", slices.Min(horizons), least, dynamics.MaxHorizon),
		setting.Between("horizons", max(least, slices.Max(horizons)), least, dynamics.MaxHorizon))
}

// SomeOf finds the names under a key among the valid ones. No names stand for all.
func SomeOf(key string, names, valid []string) ([]int, error) {
	if len(names) == 0 {
		names = valid
	}
	indices, err := setting.Indices("variable", names, valid)
	return indices, setting.At(key, err)
}

// Choose returns the indices of the names that the key coefficients asks for. A
// name that stops at a dot selects a group, and no names select all.
func Choose(groups, names []string) (chosen []int, err error) {
	for _, group := range groups {
		if !slices.ContainsFunc(names, func(name string) bool { return inGroup(name, group) }) {
			return nil, setting.At("coefficients", setting.Unknown("coefficient", group, names))
		}
	}
	for i, name := range names {
		if len(groups) == 0 || slices.ContainsFunc(groups, func(group string) bool { return inGroup(name, group) }) {
			chosen = append(chosen, i)
		}
	}
	return chosen, nil
}

func inGroup(name, group string) bool { return strings.HasPrefix(name+".", group+".") }

package impact

import (
	"fmt"
	"slices"

	"github.com/cointgrid/cointgrid/internal/estimators"
)

// StationaryNames names the elements of the state: x1, ..., then the lags x1_1,
// and so on. It also counts those before the lags.
func StationaryNames(m estimators.Model) (names []string, leading int) {
	return stateNames(m, "", m.Lags-1)
}

// I1Names is StationaryNames for dx1, ..., beta1, ..., dx1_1, ...
func I1Names(m estimators.Model, r int) (names []string, leading int) {
	return stateNames(m, "d", m.Lags-2, numbered("beta", r))
}

// I2Names is StationaryNames for d2x1, ..., dtau1, ..., multi1, ..., d2x1_1, ...
// The first r of the r + s columns of tau are beta, and multi stands for the
// multicointegrating relations.
func I2Names(m estimators.Model, r, s int) (names []string, leading int) {
	return stateNames(m, "d2", m.Lags-3, numbered("dtau", r+s), numbered("multi", r))
}

func stateNames(m estimators.Model, prefix string, lags int, relations ...[]string) (names []string, leading int) {
	for _, v := range m.Variables {
		names = append(names, prefix+v)
	}
	names = append(names, slices.Concat(relations...)...)
	leading = len(names)
	for lag := 1; lag <= lags; lag++ {
		for _, v := range m.Variables {
			names = append(names, fmt.Sprintf("%s%s_%d", prefix, v, lag))
		}
	}
	return names, leading
}

func numbered(name string, n int) (names []string) {
	for i := range n {
		names = append(names, fmt.Sprint(name, i+1))
	}
	return names
}

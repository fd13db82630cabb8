package plan

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/cointgrid/cointgrid/internal/setting"
)

// Select returns the indices of the cells that match a selector such as
// "T=100;b15=1". A name may be a grid or a fixed parameter, and a name that is
// left out matches any value. Numbers match by value, so 1.0 is 1.
func (p *Plan) Select(selector string) ([]int, error) {
	matches := make([]int, len(p.Cells))
	for i := range matches {
		matches[i] = i
	}
	for term := range strings.SplitSeq(selector, ";") {
		if strings.TrimSpace(term) == "" {
			continue
		}
		name, value, ok := strings.Cut(term, "=")
		if !ok {
			return nil, fmt.Errorf("%q is not NAME=VALUE; join several with semicolons, as in T=100;b15=1", term)
		}
		name, value = strings.TrimSpace(name), strings.TrimSpace(value)
		if joined.MatchString(value) {
			return nil, errors.New("join the conditions with semicolons, and put them in quotes, as in 'T=100;b15=1'")
		}
		axis := slices.Index(p.Axes, name)
		fixed, isFixed := p.Fixed[name]
		switch {
		case axis >= 0:
			matches = slices.DeleteFunc(matches, func(i int) bool { return !SameValue(p.Cells[i].Values[axis], value) })
		case !isFixed:
			return nil, setting.Unknown("parameter", name, append(slices.Sorted(maps.Keys(p.Fixed)), p.Axes...))
		case !SameValue(fixed, value):
			matches = nil
		}
	}
	return matches, nil
}

// joined matches a value that is followed by another condition.
var joined = regexp.MustCompile(`^[^,& ]+( and |[,& ]+)\w+ *=`)

// Only returns, in order, the cells that match any of the selectors, or all
// if there are none. It refuses a selector that matches no cell.
func (p *Plan) Only(selectors []string) ([]int, error) {
	if len(selectors) == 0 {
		return p.Select("")
	}
	var cells []int
	for _, selector := range selectors {
		matches, err := p.Select(selector)
		if err == nil && len(matches) == 0 {
			err = fmt.Errorf("no cell matches; the first is %s", p.Label(p.Cells[0]))
		}
		if err != nil {
			return nil, fmt.Errorf("--only %s: %w", selector, err)
		}
		cells = append(cells, matches...)
	}
	slices.Sort(cells)
	return slices.Compact(cells), nil
}

// SameValue reports whether two texts state the same value of a parameter.
func SameValue(a, b string) bool {
	x, errX := strconv.ParseFloat(a, 64)
	y, errY := strconv.ParseFloat(b, 64)
	if errX == nil && errY == nil {
		return x == y
	}
	return strings.ReplaceAll(a, " ", "") == strings.ReplaceAll(b, " ", "")
}

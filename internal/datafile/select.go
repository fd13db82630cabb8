package datafile

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/cointgrid/cointgrid/internal/datafile/derived"
	"github.com/cointgrid/cointgrid/internal/datafile/number"
)

// Request says which series to take from a Dataset, and over which periods.
//
// Each series is the name of a column in any letter case, or else an expression of
// package derived, perhaps named as in "real = log(m) - log(p)". A part of a name that
// several columns share, such as Close, stands for them all.
type Request struct {
	// Variables are by default all series that the other lists do not mention.
	Variables, Exogenous, Restricted []string
	// WeaklyExogenous series may be among the Variables too, and are taken out of them.
	WeaklyExogenous []string
	// From and Until are the first and the last period, each a date or a row from 1.
	From, Until string
	// CommonDays drops the days on which some of the series have no value.
	CommonDays bool
	// MaxSeries, unless it is 0, refuses a larger selection before any of it is read.
	MaxSeries int
}

// selection is a request on its way to Data.
type selection struct {
	Request
	dataset *Dataset
	series  []series
	// columns are those that the series read, and ofVariables those that the variables read.
	columns     []*column
	ofVariables map[*column]bool
	// marks remembers the decimal mark of each source.
	marks   map[*source]number.Mark
	notices notices
}

// series is one column of the result.
type series struct {
	name       string
	expression *derived.Expression
	// columns has the column for each name in the expression.
	columns map[string]*column
	// isColumn tells that the expression is a column as it stands.
	isColumn bool
}

// Select computes the requested series. It drops the periods at either end in which
// one of them has no value, so series that are used together must be selected together.
func (d *Dataset) Select(r Request) (*Data, error) {
	s := &selection{Request: r, dataset: d, ofVariables: map[*column]bool{}, marks: map[*source]number.Mark{}}
	for _, source := range d.sources {
		for _, notice := range source.notices {
			s.note(source, "%s", notice)
		}
	}
	variables, variablesErr := s.resolve(r.Variables)
	exogenous, exogenousErr := s.resolve(r.Exogenous)
	restricted, restrictedErr := s.resolve(r.Restricted)
	weak, weakErr := s.resolveAmong(variables, r.WeaklyExogenous)
	variables = slices.DeleteFunc(variables, func(v series) bool { return slices.ContainsFunc(weak, v.isSame) })
	err := errors.Join(variablesErr, exogenousErr, weakErr, restrictedErr)
	if err == nil && len(r.Variables) == 0 {
		variables, err = s.allBut(slices.Concat(exogenous, weak, restricted))
	}
	if err == nil && len(variables) == 0 {
		err = mistakeAt(d.name, cell{}, "every variable is weakly exogenous, so no equation is left")
	}
	if err != nil {
		return nil, err
	}
	if err := s.gather(slices.Concat(variables, exogenous, weak, restricted), len(variables)); err != nil {
		return nil, err
	}
	p, err := s.align()
	if err != nil {
		return nil, err
	}
	data, err := s.sample(p)
	if err != nil {
		return nil, err
	}
	data.Variables, data.Exogenous = namesOfSeries(variables), namesOfSeries(exogenous)
	data.WeaklyExogenous, data.Restricted = namesOfSeries(weak), namesOfSeries(restricted)
	if err := data.Require(2); err != nil {
		return nil, err
	}
	return data, nil
}

// note adds a notice about a source, with its name if there are several.
func (s *selection) note(about *source, format string, args ...any) {
	if len(s.dataset.sources) > 1 {
		s.notices.add("%s: %s", about.name, fmt.Sprintf(format, args...))
		return
	}
	s.notices.add(format, args...)
}

func (s *selection) resolve(items []string) ([]series, error) {
	var all []series
	var faults []error
	for _, item := range items {
		some, err := s.resolveOne(strings.TrimSpace(item))
		all, faults = append(all, some...), append(faults, err)
	}
	return all, errors.Join(faults...)
}

// resolveAmong is resolve for items that may also be the names of some other series.
func (s *selection) resolveAmong(others []series, items []string) ([]series, error) {
	var all []series
	for _, item := range items {
		i := slices.IndexFunc(others, func(other series) bool { return other.name == derived.Unquote(item) })
		if i >= 0 {
			all = append(all, others[i])
			continue
		}
		some, err := s.resolveOne(strings.TrimSpace(item))
		if err != nil {
			return nil, err
		}
		all = append(all, some...)
	}
	return all, nil
}

func (a series) isSame(b series) bool {
	return a.name == b.name || a.isColumn && b.isColumn && a.columns[a.name] == b.columns[b.name]
}

func namesOfSeries(all []series) []string {
	names := []string{}
	for _, one := range all {
		names = append(names, one.name)
	}
	return names
}

func seriesOf(name string, c *column) series {
	return series{name: name, expression: derived.Column(name), columns: map[string]*column{name: c}, isColumn: true}
}

// resolveOne finds what one item of a list means. A column's name always wins.
func (s *selection) resolveOne(item string) ([]series, error) {
	d := s.dataset
	if !d.Has(item) && d.Has(derived.Unquote(item)) {
		item = derived.Unquote(item)
	}
	m := d.lookUp(item)
	if m.columns == nil {
		one, err := d.derive(item)
		return []series{one}, err
	}
	if len(m.columns) > 1 && m.isGroup {
		var group []series
		for _, c := range m.columns {
			group = append(group, seriesOf(c.name, c))
		}
		s.notices.add("took %s for the columns %s", quote(item), quoteSome(namesOf(m.columns)))
		return group, nil
	}
	c, err := d.one(item)
	if err != nil {
		return nil, err
	}
	if !m.byParts {
		item = c.name
	}
	return []series{seriesOf(item, c)}, nil
}

// derive reads an expression, with its name if it has one.
func (d *Dataset) derive(item string) (series, error) {
	name, text := derived.CutName(item, d.Has)
	if name == "" {
		name = text
	}
	e, err := derived.Parse(text, d)
	if err != nil {
		// A mistyped name of several words is no expression, and is best told as a name.
		if !strings.ContainsAny(item, `+*/^()[]=<>"'`) && !strings.Contains(item, " - ") {
			return series{}, mistakeAt(d.name, cell{}, "%v", d.Unknown(item))
		}
		return series{}, mistakeAt(d.name, cell{}, "%s: %v", quote(item), err)
	}
	one := series{name: name, expression: e, columns: map[string]*column{}}
	for _, use := range e.Uses() {
		one.columns[use.Column], err = d.one(use.Column)
		if err != nil {
			return series{}, err
		}
	}
	return one, nil
}

// allBut returns the series of the dataset that some regressors do not read.
func (s *selection) allBut(regressors []series) ([]series, error) {
	d := s.dataset
	taken := map[*column]bool{}
	for _, regressor := range regressors {
		for _, c := range regressor.columns {
			taken[c] = true
		}
	}
	var rest []series
	seen := map[string]bool{}
	for _, c := range d.series() {
		if seen[c.name] {
			return nil, repeatedName(c)
		}
		seen[c.name] = true
		if !taken[c] {
			rest = append(rest, seriesOf(c.name, c))
		}
	}
	switch {
	case len(seen) == 0:
		return nil, mistakeAt(d.name, cell{}, "no named column holds a series of numbers")
	case rest == nil:
		return nil, mistakeAt(d.name, cell{},
			"every series is --exogenous or --restricted, so none is left for the model; "+
				"name the variables with --columns")
	}
	for _, source := range d.sources {
		for _, notice := range source.leftOut() {
			s.note(source, "%s", notice)
		}
	}
	return rest, nil
}

// gather lists the columns that the series read, of which the first are the variables.
func (s *selection) gather(all []series, variables int) error {
	if s.MaxSeries > 0 && len(all) > s.MaxSeries {
		const tooMany = "there are %d series, and the limit is %d; choose some with --columns, from %s"
		return mistakeAt(s.dataset.name, cell{}, tooMany, len(all), s.MaxSeries, quoteSome(namesOfSeries(all)))
	}
	s.series = all
	names, whole, listed := map[string]bool{}, map[*column]bool{}, map[*column]bool{}
	for i, one := range all {
		if names[one.name] || one.isColumn && whole[one.columns[one.name]] {
			return mistakeAt(s.dataset.name, cell{}, "column %s is asked for twice", quote(one.name))
		}
		names[one.name] = true
		for _, use := range one.expression.Uses() {
			c := one.columns[use.Column]
			if !listed[c] {
				s.columns = append(s.columns, c)
			}
			listed[c], whole[c] = true, whole[c] || one.isColumn
			s.ofVariables[c] = s.ofVariables[c] || i < variables
		}
	}
	if s.columns == nil {
		return mistakeAt(s.dataset.name, cell{}, "none of the series reads a column of the data")
	}
	return nil
}

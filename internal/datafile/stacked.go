package datafile

import (
	"slices"
	"strings"

	"github.com/cointgrid/cointgrid/internal/datafile/number"
)

// valueNames are what the one column of values is called among stacked series.
var valueNames = strings.Fields("obs_value observation_value value values valeur wert valor")

// leastRepeats is how many dates must come again to show stacked series, and not a slip.
const leastRepeats = 3

// unstack gives a table for each of the series that stand one below the other, or
// in turns, with columns that tell them apart:
//
//	item,geo,TIME_PERIOD,OBS_VALUE
//	long,RU,2001-Q1,5.06
//	short,RU,2001-Q1,4.01
//
// It returns nil for any other layout.
func (t *table) unstack() ([]*table, error) {
	if t.time == nil || !t.time.Understood() {
		return nil, nil
	}
	keys := t.findKeys()
	if keys == nil {
		return nil, nil
	}
	series := keys[0].groups
	var keyColumns []*column
	for _, k := range keys {
		series, keyColumns = series.within(k.groups), append(keyColumns, k.column)
	}
	names := namesOf(keyColumns)
	rows := make([][]int, series.count)
	for i, id := range series.ids {
		rows[id] = append(rows[id], i)
	}
	facts, values := t.factsAndValues(series, keyColumns)
	if values == nil {
		return nil, mistakeAt(t.source.name, keyColumns[0].at,
			"the series are stacked by %s, but no column holds their values",
			quoteSome(names))
	}
	t.source.notices.add("the dates repeat, so the rows were taken for %d stacked sets of series, told apart by %s, "+
		"with their values in %s", series.count, quoteSome(names), quoteSome(namesOf(values)))

	factRows := make([]row, series.count)
	for id := range factRows {
		for _, c := range facts {
			factRows[id] = append(factRows[id], c.cells[rows[id][0]])
		}
	}
	var tables []*table
	for id, h := range headingsOfKeys(factRows) {
		one := &table{source: t.source, labels: pick(t.labels, rows[id]), stacked: true}
		for _, c := range values {
			own := heading{name: h.name, parts: append(slices.Clone(h.parts), c.name), at: h.at}
			if len(values) > 1 {
				own.name += " " + c.name
			}
			one.add(own, pick(c.cells, rows[id]))
		}
		tables = append(tables, one)
	}
	return tables, nil
}

// key is a column that may tell stacked series apart, with its rows grouped by their text.
type key struct {
	column *column
	groups groups
}

// findKeys returns the few columns that, with the date, tell the rows apart. It tries
// words before codes. It returns nil if the dates do not repeat, or no columns say why.
func (t *table) findKeys() []key {
	distinct := groupsOf(t.labels)
	repeats := distinct.repeats()
	if repeats < leastRepeats {
		return nil
	}
	var keys []key
	for _, k := range []kind{textKind, numberKind} {
		candidates := t.possibleKeys(k)
		for distinct.repeats() > 0 {
			best, found := mostTelling(candidates, distinct)
			if !found {
				break
			}
			keys, distinct = append(keys, best), distinct.within(best.groups)
		}
	}
	if 2*distinct.repeats() > repeats {
		return nil
	}
	return keys
}

// possibleKeys lists the columns of words, or of codes, in which each text comes many times.
func (t *table) possibleKeys(k kind) []key {
	var keys []key
	for _, c := range t.columns {
		if c.isTime || c.kind != k || k == numberKind && !c.holdsCodes() {
			continue
		}
		g := groupsOf(c.cells)
		if g.count > 1 && leastRepeats*g.count <= len(c.cells) {
			keys = append(keys, key{column: c, groups: g})
		}
	}
	return keys
}

// mostTelling returns the key that parts the most rows which are still alike, if any parts more than a slip would.
func mostTelling(keys []key, distinct groups) (best key, found bool) {
	most := distinct.count + leastRepeats - 1
	for _, k := range keys {
		count := distinct.within(k.groups).count
		if count > most {
			best, found, most = k, true, count
		}
	}
	return best, found
}

// holdsCodes reports whether a column has only whole numbers, and is not that of the values.
func (c *column) holdsCodes() bool {
	isNoCode := func(x cell) bool { return x.text == "" || !number.AllDigits(x.text) }
	return !named(c.name, valueNames) && !slices.ContainsFunc(c.cells, isNoCode)
}

// factsAndValues sorts the columns into those that are fixed within each series, and
// those with its values.
func (t *table) factsAndValues(series groups, keys []*column) (facts, values []*column) {
	for _, c := range t.columns {
		switch {
		case c.isTime:
		case slices.Contains(keys, c), c.kind == textKind && series.fixes(c.cells):
			facts = append(facts, c)
		case c.isSeries() && !series.fixes(c.cells):
			values = append(values, c)
		}
	}
	i := slices.IndexFunc(values, func(c *column) bool { return named(c.name, valueNames) })
	if i >= 0 {
		values = values[i : i+1]
	}
	return facts, values
}

// setAsideAttributes leaves only the values of a single series in the format of SDMX,
// whose other numbers are decimals, multipliers and the like.
func (t *table) setAsideAttributes() {
	values := t.columnNamed("obs_value")
	for _, c := range t.columns {
		if values != nil && c != values && c.isSeries() {
			c.aside = "describes " + values.name
		}
	}
}

// groups numbers the rows, from 0 in the order of their first appearance, so that
// rows which are alike have one number.
type groups struct {
	ids   []int32
	count int
}

func groupBy[Key comparable](rows int, key func(row int) Key) groups {
	ids, seen := make([]int32, rows), map[Key]int32{}
	for i := range ids {
		id, known := seen[key(i)]
		if !known {
			id = int32(len(seen))
			seen[key(i)] = id
		}
		ids[i] = id
	}
	return groups{ids: ids, count: len(seen)}
}

func groupsOf(cells []cell) groups {
	return groupBy(len(cells), func(i int) string { return cells[i].text })
}

// repeats counts the rows that are like an earlier one.
func (g groups) repeats() int { return len(g.ids) - g.count }

// within groups the rows that are alike in both groupings.
func (g groups) within(other groups) groups {
	return groupBy(len(g.ids), func(i int) [2]int32 { return [2]int32{g.ids[i], other.ids[i]} })
}

// fixes reports whether some cells are the same within each group.
func (g groups) fixes(cells []cell) bool {
	var first []string
	for i, id := range g.ids {
		if int(id) == len(first) {
			first = append(first, cells[i].text)
		}
		if cells[i].text != first[id] {
			return false
		}
	}
	return true
}

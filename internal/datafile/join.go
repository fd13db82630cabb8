package datafile

import (
	"slices"

	"github.com/cointgrid/cointgrid/internal/datafile/calendar"
)

// panel is the columns in use over common rows, the oldest first.
type panel struct {
	// tables are those that the columns come from.
	tables  []*table
	columns []*column
	// cells has those of each column. A period that its table lacks has the line 0.
	cells map[*column][]cell
	// labels has a cell in each row, and time is nil without dates or an index.
	labels []cell
	time   *calendar.Timeline
}

// keep leaves some rows, in the order given.
func (p *panel) keep(rows []int) {
	p.labels = pick(p.labels, rows)
	for c, cells := range p.cells {
		p.cells[c] = pick(cells, rows)
	}
	if p.time != nil {
		p.time = p.time.Pick(rows)
	}
}

// drop removes the rows for which a condition holds, and returns their labels.
func (p *panel) drop(isDropped func(row int) bool) []string {
	var kept []int
	var dropped []string
	for i, label := range p.labels {
		if isDropped(i) {
			dropped = append(dropped, label.text)
		} else {
			kept = append(kept, i)
		}
	}
	if dropped != nil {
		p.keep(kept)
	}
	return dropped
}

// countValues counts the given columns that have a value in a row.
func (p *panel) countValues(columns []*column, row int) int {
	n := 0
	for _, c := range columns {
		if holdsValue(p.cells[c][row]) {
			n++
		}
	}
	return n
}

// align puts the columns of a selection on common rows.
func (s *selection) align() (*panel, error) {
	var panels []*panel
	ofTable := map[*table]*panel{}
	for _, c := range s.columns {
		t := c.table
		if ofTable[t] == nil {
			ofTable[t] = &panel{tables: []*table{t}, cells: map[*column][]cell{}, labels: t.labels, time: t.time}
			panels = append(panels, ofTable[t])
		}
		p := ofTable[t]
		p.columns, p.cells[c] = append(p.columns, c), c.cells
	}
	for _, p := range panels {
		s.putOldestFirst(p)
		s.dropHolidays(p)
	}
	p := panels[0]
	if len(panels) > 1 {
		if err := s.checkJoin(panels); err != nil {
			return nil, err
		}
		p = s.join(panels)
	}
	if s.CommonDays {
		return p, s.keepCommonDays(p)
	}
	return p, nil
}

// putOldestFirst reverses rows whose dates run backwards. A stacked series may come in
// any order, since its rows have no meaning as a sequence.
func (s *selection) putOldestFirst(p *panel) {
	t := p.tables[0]
	if t.stacked {
		p.time = calendar.Read(texts(p.labels), calendar.DatesOrCounts)
		order := p.time.Order()
		if p.time.AllRead() && !slices.IsSorted(order) {
			p.keep(order)
			p.time = calendar.Read(texts(p.labels), calendar.DatesOrCounts)
			s.note(t.source, "sorted the rows of each stacked series by their dates")
		}
	}
	if p.time == nil || !p.time.Backwards() {
		return
	}
	rows := make([]int, len(p.labels))
	for i := range rows {
		rows[i] = len(rows) - 1 - i
	}
	s.note(t.source, "the dates run backwards, from %s to %s, so the order was reversed",
		quote(p.labels[0].text), quote(p.labels[rows[0]].text))
	p.keep(rows)
}

// dropHolidays removes the days within daily data on which no variable has a value.
// A dummy may have one.
func (s *selection) dropHolidays(p *panel) {
	if p.time == nil || !p.time.Daily() {
		return
	}
	columns := slices.DeleteFunc(slices.Clone(p.columns), func(c *column) bool { return !s.ofVariables[c] })
	if len(columns) == 0 {
		columns = p.columns
	}
	first, last := 0, len(p.labels)-1
	for first < last && p.countValues(columns, first) == 0 {
		first++
	}
	for last > first && p.countValues(columns, last) == 0 {
		last--
	}
	holidays := p.drop(func(i int) bool { return first < i && i < last && p.countValues(columns, i) == 0 })
	if holidays != nil {
		s.note(p.tables[0].source, "took the days without any value for holidays, and dropped them: %s",
			quoteSome(holidays))
	}
}

// keepCommonDays removes the days within daily data on which any column has no value.
func (s *selection) keepCommonDays(p *panel) error {
	if p.time == nil || !p.time.Daily() {
		return mistakeAt(s.dataset.name, cell{}, "--common-days is for daily data; elsewhere a missing period is a gap")
	}
	dropped := p.drop(func(i int) bool { return p.countValues(p.columns, i) < len(p.columns) })
	if len(p.labels) == 0 {
		return mistakeAt(s.dataset.name, cell{}, "on no day do all of %s have values", quoteSome(namesOf(p.columns)))
	}
	if dropped != nil {
		s.notices.add("dropped the days on which not every series has a value: %s", quoteSome(dropped))
	}
	return nil
}

// checkJoin refuses tables that have no dates in order, or different frequencies.
func (s *selection) checkJoin(panels []*panel) error {
	found := mistakes{file: s.dataset.name, limit: shownMistakes}
	for _, p := range panels {
		file, name := p.tables[0].source.name, quote(p.columns[0].name)
		if len(p.labels) == 1 {
			return mistakeAt(file, p.labels[0], "the series %s has only this row", name)
		}
		if p.time == nil || !p.time.Understood() {
			return mistakeAt(file, cell{},
				"there are no dates by which to join %s to the other series; add a column of them", name)
		}
		for _, fault := range p.time.Faults(0, len(p.labels)-1) {
			if !fault.Gap {
				found.addIn(file, p.labels[fault.Row], "%s", fault.Cause)
			}
		}
		if found.list == nil && p.time.Frequency() != panels[0].time.Frequency() {
			return mistakeAt(file, p.labels[0], "%s is %s, but %s is %s; choose series of one frequency",
				name, p.time.Frequency(), quote(panels[0].columns[0].name), panels[0].time.Frequency())
		}
	}
	if found.err() != nil {
		return found.list[0] // stacked series share their faults
	}
	for _, p := range panels {
		first := panels[0]
		if !p.time.Overlaps(first.time) {
			return mistakeAt(p.tables[0].source.name, p.labels[0],
				"%s runs from %s to %s, and has no date in common with %s",
				quote(p.columns[0].name), quote(p.labels[0].text), quote(p.labels[len(p.labels)-1].text),
				quote(first.columns[0].name))
		}
	}
	return nil
}

// join matches the rows of several tables by their periods. Of daily data it keeps the
// days that all have. Of other data it keeps every period, so that a gap shows.
func (s *selection) join(panels []*panel) *panel {
	var timelines []*calendar.Timeline
	for _, p := range panels {
		timelines = append(timelines, p.time)
	}
	time, rows := calendar.Merge(timelines)
	joined := &panel{time: time, labels: make([]cell, len(time.Labels)), cells: map[*column][]cell{}}
	var files []string
	for k, p := range panels {
		joined.tables, joined.columns = append(joined.tables, p.tables...), append(joined.columns, p.columns...)
		for _, c := range p.columns {
			joined.cells[c] = spreadOver(rows[k], p.cells[c])
		}
		if !slices.Contains(files, p.tables[0].source.name) {
			files = append(files, p.tables[0].source.name)
		}
	}
	// Lines are those of the first table.
	for i, label := range spreadOver(rows[0], panels[0].labels) {
		label.text = time.Labels[i]
		joined.labels[i] = label
	}
	if len(files) > 1 {
		s.notices.add("joined %s on their dates", quoteSome(files))
	}
	if time.Daily() {
		isLacking := func(i int) bool { return slices.ContainsFunc(rows, func(r []int) bool { return r[i] < 0 }) }
		lacking := joined.drop(isLacking)
		if lacking != nil {
			s.notices.add("dropped the days that not every series has: %s", quoteSome(lacking))
		}
	}
	return joined
}

// spreadOver returns cell rows[i] for each period i, or an empty cell where that is -1.
func spreadOver(rows []int, cells []cell) []cell {
	spread := make([]cell, len(rows))
	for i, row := range rows {
		if row >= 0 {
			spread[i] = cells[row]
		}
	}
	return spread
}

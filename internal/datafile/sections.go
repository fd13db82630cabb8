package datafile

import "slices"

// separateFrequencies gives a table for each frequency in a column of dates that has
// several, such as years and then quarters. The frequency becomes a part of each name.
// It returns nil for any other layout.
func (t *table) separateFrequencies() []*table {
	if t.time == nil {
		return nil
	}
	var tables []*table
	var frequencies []string
	for _, rows := range t.time.Sections() {
		labels := pick(t.labels, rows)
		section := &table{source: t.source, labels: labels, time: t.time.Section(rows)}
		frequency := section.time.Frequency()
		for _, c := range t.columns {
			if c.isSeries() {
				h := heading{name: c.name + " " + frequency, parts: append(slices.Clone(c.parts), frequency), at: c.at}
				section.add(h, pick(c.cells, rows))
			}
		}
		tables, frequencies = append(tables, section), append(frequencies, frequency)
	}
	if tables != nil {
		t.source.notices.add("the dates have the frequencies %s, which became parts of the names; --columns %s takes "+
			"all series of one", quoteSome(frequencies), frequencies[len(frequencies)-1])
	}
	return tables
}

package datafile

import (
	"math"
	"slices"
	"strings"

	"github.com/cointgrid/cointgrid/internal/datafile/number"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/setting"
)

var (
	publishedColumns = []string{"cell", "method", "quantity", "measure", "level", "value", "replications", "note"}
	requiredColumns  = []string{"cell", "method", "measure", "value"}

	measuresWithLevel    = []plan.Measure{plan.Rejection, plan.Coverage, plan.Quantile}
	measuresWithoutLevel = []plan.Measure{plan.Mean, plan.Bias, plan.RMSE}
)

// ReadPublished reads a table of printed figures with the columns cell, method,
// measure and value, and optionally quantity, level, replications and note, in
// any order and letter case. The name is for messages. The error joins one
// *Mistake for each fault. Whether a cell or method exists is for the study to say.
func ReadPublished(name string, raw []byte) ([]plan.Published, error) {
	text, err := Text(raw)
	if err != nil {
		return nil, mistakeAt(name, cell{}, "%v", err)
	}
	p := publishedFile{found: mistakes{file: name, limit: 200}}
	var header int
	p.separator, header = findPublishedHeader(text)
	rows, err := split(text, p.separator)
	switch {
	case err != nil:
		return nil, mistakeAt(name, cell{}, "%v", err)
	case len(rows) == 0:
		return nil, mistakeAt(name, cell{}, "the file is empty")
	case header < 0:
		return nil, mistakeAt(name, rows[0][0],
			"no line names the columns; start with cell,method,measure,level,value,replications,note")
	}
	p.readHeader(rows[header])
	if len(p.found.list) > 0 {
		return nil, p.found.err()
	}
	if header == len(rows)-1 {
		return nil, mistakeAt(name, rows[header][0], "there are no figures below the header")
	}
	figures := p.readFigures(rows[header+1:])
	if err := p.found.err(); err != nil {
		return nil, err
	}
	return figures, nil
}

// findPublishedHeader returns the separator and the row that give the most
// known column names, or -1 for the row. Counting separators would mislead,
// because selectors are full of semicolons.
func findPublishedHeader(text string) (separator byte, header int) {
	separator, header = ',', -1
	most := 1
	for _, s := range separators {
		rows, err := split(opening(text), s)
		if err != nil {
			continue
		}
		for i, r := range rows {
			known := 0
			for _, name := range publishedColumns {
				if slices.ContainsFunc(r, func(c cell) bool { return strings.EqualFold(c.text, name) }) {
					known++
				}
			}
			if known > most {
				separator, header, most = s, i, known
			}
		}
	}
	return separator, header
}

type publishedFile struct {
	separator byte
	header    row
	index     map[string]int
	mark      number.Mark
	found     mistakes
}

// readHeader passes over columns of the user's own, unless one looks like a
// slip for a column that is absent.
func (p *publishedFile) readHeader(header row) {
	p.header, p.index = header, map[string]int{}
	for j, c := range header {
		name := strings.ToLower(c.text)
		if p.has(name) {
			p.found.add(c, "more than one column is called %s", quote(name))
		} else if slices.Contains(publishedColumns, name) {
			p.index[name] = j
		}
	}
	absent := slices.DeleteFunc(slices.Clone(publishedColumns), p.has)
	for _, c := range header {
		near := setting.Nearest(c.text, absent)
		if near != "" && !named(c.text, publishedColumns) {
			p.found.add(c, "%v", setting.Unknown("column", c.text, absent))
			absent = slices.DeleteFunc(absent, func(name string) bool { return name == near })
		}
	}
	for _, name := range absent {
		if slices.Contains(requiredColumns, name) {
			p.found.add(header[0], "the column %q is missing", name)
		}
	}
}

func (p *publishedFile) has(name string) bool {
	_, ok := p.index[name]
	return ok
}

// get returns a row's cell in a named column, or an empty one at the row's start.
func (p *publishedFile) get(r row, name string) cell {
	if !p.has(name) {
		return r.at(len(r))
	}
	return r.at(p.index[name])
}

func (p *publishedFile) readFigures(rows []row) []plan.Published {
	shortest := p.header.filled()
	if p.has("note") && p.index["note"] == shortest-1 {
		shortest-- // an empty note needs no separator
	}
	var whole []row
	var v number.Votes
	for _, r := range rows {
		r = p.rejoinSelector(r)
		if len(r) < shortest || r.filled() > p.header.filled() {
			p.found.add(r[min(len(r)-1, p.header.filled())], "%s", raggedRow(r, p.header, p.separator))
			continue
		}
		whole = append(whole, r)
		v.Add(p.get(r, "level").text)
		v.Add(p.get(r, "value").text)
	}
	p.mark = v.Majority()

	var figures []plan.Published
	lines := map[plan.Published]int{}
	for _, r := range whole {
		before := len(p.found.list)
		f := p.readFigure(r)
		if len(p.found.list) > before {
			continue
		}
		key := plan.Published{Cell: f.Cell, Method: f.Method, Quantity: f.Quantity, Measure: f.Measure, Level: f.Level}
		line, repeated := lines[key]
		if repeated {
			p.found.add(r[0], "line %d already gives the figure for this cell, method, measure and level", line)
			continue
		}
		lines[key] = r.line()
		figures = append(figures, f)
	}
	return figures
}

// rejoinSelector mends T=100;b15=1 where it stands unquoted between semicolons.
func (p *publishedFile) rejoinSelector(r row) row {
	j := p.index["cell"]
	if p.separator != ';' || j >= len(r) {
		return r
	}
	terms := []string{r[j].text}
	for _, c := range r[j+1:] {
		if !strings.Contains(c.text, "=") || len(r)-len(terms) < p.header.filled()-1 {
			break
		}
		terms = append(terms, c.text)
	}
	r[j].text = strings.Join(terms, ";")
	return slices.Delete(r, j+1, j+len(terms))
}

func (p *publishedFile) readFigure(r row) plan.Published {
	f := plan.Published{
		Cell:     p.get(r, "cell").text,
		Method:   p.get(r, "method").text,
		Quantity: p.get(r, "quantity").text,
		Measure:  plan.Measure(p.get(r, "measure").text),
		Note:     p.get(r, "note").text,
	}
	for term := range strings.SplitSeq(f.Cell, ";") {
		name, value, _ := strings.Cut(term, "=")
		if strings.TrimSpace(term) != "" && (strings.TrimSpace(name) == "" || strings.TrimSpace(value) == "") {
			p.found.add(p.get(r, "cell"),
				"cell: %s is not NAME=VALUE; join several with semicolons, as in T=100;b15=1", quote(term))
		}
	}
	if number.Is(f.Note) {
		p.found.add(p.get(r, "note"), "note: %s is a number, so the cells may have moved; "+
			"a decimal comma needs quotes or semicolons between the cells", quote(f.Note))
	}
	for _, name := range []string{"method", "measure"} {
		c := p.get(r, name)
		if c.text == "" {
			p.found.add(c, "%s: the name is missing", name)
		}
	}
	lower := plan.Measure(strings.ToLower(string(f.Measure)))
	if slices.Contains(measuresWithLevel, lower) || slices.Contains(measuresWithoutLevel, lower) {
		f.Measure = lower
	}
	f.Level = p.readLevel(p.get(r, "level"), f.Measure)
	f.Replications = p.readReplications(p.get(r, "replications"))

	c := p.get(r, "value")
	isShare := f.Measure == plan.Rejection || f.Measure == plan.Coverage
	if isShare {
		c.text, _ = cutPercent(c.text)
	}
	n, err := readNumber(c.text, p.mark, p.separator)
	if err != nil {
		p.found.add(c, "value: %v", err)
	} else if isShare && (n.Value < 0 || n.Value > 100) {
		p.found.add(c, "value: %s is not a percentage from 0 to 100", quote(c.text))
	}
	f.Value, f.Decimals = n.Value, n.Decimals
	return f
}

func cutPercent(text string) (string, bool) {
	text, percent := strings.CutSuffix(text, "%")
	return strings.TrimSpace(text), percent
}

func (p *publishedFile) readLevel(c cell, measure plan.Measure) float64 {
	switch {
	case number.IsMissing(c.text):
		if slices.Contains(measuresWithLevel, measure) {
			p.found.add(c, "level: the measure %s needs one, such as 0.05", measure)
		}
		return 0
	case slices.Contains(measuresWithoutLevel, measure):
		p.found.add(c, "level: the measure %s has none; leave it empty", measure)
		return 0
	}
	text, percent := cutPercent(c.text)
	if percent {
		text += "e-2" // a division would miss the number that 0.007 stands for
	}
	level, ok := number.Any(text)
	if !ok || level <= 0 || level >= 1 {
		p.found.add(c, "level: %s is not between 0 and 1; write 5%% as 0.05", quote(c.text))
	}
	return level
}

func (p *publishedFile) readReplications(c cell) int64 {
	if number.IsMissing(c.text) {
		return 0
	}
	// A count has no decimals, so 10,000 and 10.000 are both ten thousand.
	count, ok := number.Any(strings.ReplaceAll(c.text, ".", ","))
	if !ok {
		count, _ = number.Any(c.text)
	}
	if count < 1 || count > 1e15 || count != math.Trunc(count) {
		p.found.add(c, "replications: %s is not a positive whole number; leave it empty if the source prints none",
			quote(c.text))
		return 0
	}
	return int64(count)
}

package chart

import "slices"

// Path is one panel of a chart of estimates over time, such as an impulse response.
type Path struct {
	Title, XLabel, YLabel string
	Lines                 []Line
	// Zero draws a guide at zero.
	Zero bool
}

// Line has a value for each period from First on. Lower and Upper bound its band, or are nil.
type Line struct {
	Name                 string
	First                int
	Values, Lower, Upper []float64
}

// Paths lays panels out in rows of the given length. Lines of one name look alike.
func Paths(title, remark string, columns int, paths []Path) *Chart {
	c := &Chart{Title: title, Remarks: []string{remark}, columns: columns}
	for _, path := range paths {
		p := panel{title: path.Title, xLabel: path.XLabel, yLabel: path.YLabel, wholeX: true}
		if path.Zero {
			p.guide = []point{at(float64(path.Lines[0].First), 0)}
		}
		for _, line := range path.Lines {
			points := make([]point, len(line.Values))
			for i, y := range line.Values {
				points[i] = at(float64(line.First+i), y)
				if line.Lower != nil {
					points[i].low, points[i].high = line.Lower[i], line.Upper[i]
				}
			}
			p.add(curve{method: line.Name, points: points, dense: len(points) > 25})
			if !slices.Contains(c.methods, line.Name) {
				c.methods = append(c.methods, line.Name)
			}
		}
		c.panels = append(c.panels, p)
	}
	c.setRanges()
	return c
}

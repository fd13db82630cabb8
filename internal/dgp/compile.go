package dgp

import (
	"fmt"
	"slices"

	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/lanes"
	"github.com/cointgrid/cointgrid/internal/random"
)

// compiler turns the terms of a system into steps on lanes.
type compiler struct {
	*system
	sim *Simulator
	// steps run once in each period, after the draws.
	steps *lanes.Program
	draws []func(period int)
	// Normal numbers are drawn ahead by the refills, which is faster and gives the
	// same numbers. takeNormals puts those of one period in their places.
	refills     []func()
	takeNormals lanes.Program
	usesTime    bool
	// current has a row for each variable that needs no history.
	current, time lanes.Matrix
	equation      string
}

func (s *system) record(sim *Simulator) {
	c := &compiler{
		system:  s,
		sim:     sim,
		steps:   &sim.program,
		current: lanes.NewMatrix(len(s.names), 1),
		time:    lanes.NewMatrix(1, 1),
	}
	c.steps.Call(func(period int) {
		if c.usesTime {
			c.time.At(0, 0).Fill(float64(sim.time(period)))
		}
		c.drawNormals(period % drawnAhead)
		for _, draw := range c.draws {
			draw(period)
		}
	})
	var supplied map[string]lanes.Matrix
	if s.supply != nil {
		supplied = s.supply(c)
	}
	for _, variable := range s.order {
		c.equation = s.names[variable]
		place, isSupplied := supplied[c.equation]
		if isSupplied {
			c.steps.Copy(c.variable(c.equation, 0), place)
			continue
		}
		c.into(c.variable(c.equation, 0), s.right[variable])
	}
	sim.guard(c.current)
}

func (c *compiler) variable(name string, lag int) lanes.Matrix {
	if name == "t" {
		c.usesTime = true
		return c.time
	}
	row := slices.Index(c.sim.rows, c.index[name])
	if row >= 0 {
		return c.sim.history.Period(c.sim.depth - lag).Row(row)
	}
	return c.current.Row(c.index[name])
}

// operand returns the place where the value of v will stand.
func (c *compiler) operand(v formula.Value) lanes.Matrix {
	t := v.Term
	switch {
	case t == nil:
		return lanes.Constant(v.Number)
	case t.Op == "":
		return c.variable(t.Name, t.Lag)
	case t.Draw > 0 && t.Op != "bernoulli":
		return c.draw(t)
	}
	place := lanes.NewMatrix(1, 1)
	c.into(place, v)
	return place
}

var zero, one = lanes.Constant(0), lanes.Constant(1)

// into appends dst = v.
func (c *compiler) into(dst lanes.Matrix, v formula.Value) {
	t := v.Term
	if t == nil || t.Op == "" || t.Draw > 0 && t.Op != "bernoulli" {
		c.steps.Copy(dst, c.operand(v))
		return
	}
	a, last := c.operand(t.Args[0]), t.Args[len(t.Args)-1]
	if t.Op == "+" && last.Term != nil && last.Term.Op == "*" {
		factors := last.Term.Args
		c.steps.MulAdd(dst, a, c.operand(factors[0]), c.operand(factors[1]))
		return
	}
	b := a
	if len(t.Args) > 1 {
		b = c.operand(last)
	}
	switch {
	case t.Op == "+":
		c.steps.Add(dst, a, b)
	case t.Op == "-":
		c.steps.Sub(dst, a, b)
	case t.Op == "*":
		c.steps.Scale(dst, a, b)
	case t.Op == "/":
		c.steps.Div(dst, a, b)
	case t.Op == "^" && last.Term == nil && last.Number == 2:
		c.steps.Scale(dst, a, a)
	case t.Op == "sqrt":
		c.steps.Sqrt(dst, a)
	case t.Op == "bernoulli":
		c.steps.Sub(dst, a, c.draw(t))
		c.steps.Select(dst, dst, one, zero)
	case t.Op == "?":
		yes := c.operand(t.Args[1])
		c.steps.Scale(dst, a, a) // a negative condition is true too
		c.steps.Select(dst, dst, yes, b)
	default:
		c.steps.Map(dst, a, b, formula.Function(t.Op))
	}
}

// drawnAhead counts the periods whose normal numbers are drawn at once.
const drawnAhead = 50

func (c *compiler) drawNormals(i int) {
	if i == 0 {
		for _, refill := range c.refills {
			refill()
		}
	}
	c.takeNormals.RunPeriods(i, i+1)
}

// meanOf returns the mean of a draw. That of bernoulli is the uniform number's that decides it.
func meanOf(draw *formula.Term) float64 {
	switch draw.Op {
	case "normal", "student":
		return 0
	case "chisq":
		return draw.Args[0].Number
	}
	return 0.5
}

// draw gives each draw in the text a stream of its own, named after its
// equation, so that an edit elsewhere leaves its numbers as they were.
func (c *compiler) draw(t *formula.Term) lanes.Matrix {
	if c.sim.meansOnly {
		return lanes.Constant(meanOf(t))
	}
	place := lanes.NewMatrix(1, 1)
	dst, streams := place.At(0, 0), c.sim.streams(fmt.Sprint(c.equation, " ", t.Draw))
	each := func(next func(*random.Stream) float64) func(int) {
		return func(int) {
			for l := range dst {
				dst[l] = next(&streams[l])
			}
		}
	}
	draw := each((*random.Stream).Uniform)
	switch t.Op {
	case "normal":
		ahead := lanes.NewMatrix(1, drawnAhead)
		c.refills = append(c.refills, func() { streams.Normals(ahead.Vecs()) })
		c.takeNormals.Copy(place, ahead.Period(0))
		return place
	case "student":
		draw = each(func(s *random.Stream) float64 { return s.Student(t.Args[0].Number) })
	case "chisq":
		draw = each(func(s *random.Stream) float64 { return s.ChiSquared(t.Args[0].Number) })
	}
	c.draws = append(c.draws, draw)
	return place
}

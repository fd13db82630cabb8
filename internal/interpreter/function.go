package interpreter

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/lanes"
	"github.com/cointgrid/cointgrid/internal/random"
)

// Name is that of a function which a script may define.
type Name string

const (
	// Statistic is statistic(x, parameters). Its result is a Returned.
	Statistic Name = "statistic"
	// Generate is generate(n, parameters). Its result is the sample, column by column.
	Generate Name = "generate"
)

// Call says how a script's function is called for the samples in a batch.
type Call struct {
	Script     Script
	Name       Name
	Parameters formula.Values
	// Rows and Columns are those of the sample that the function gets or makes.
	Rows    int
	Columns []string
	// Seed returns the stream from which the language's generator is seeded for a lane.
	Seed func(lane int) random.Stream
	// Sample writes a lane's sample, column by column. It is nil for Generate.
	Sample func(lane int, into []float64)
}

// Function holds the results of a Call for one batch, and computes them as they are asked for.
type Function struct {
	Call
	session *Session
	loaded  *loaded
	// choice is the text of opChoose.
	choice string

	used int
	// values has width numbers for each lane.
	values   []float64
	width    int
	outcomes [lanes.Width]outcome
	// losses are the errors of the batch's lanes that are lost.
	losses []error
	// together is how many lanes are sent at once.
	together int

	message []byte
	sample  []float64
}

type outcome struct {
	isKnown bool
	err     error
	// isLost marks an error that is the interpreter's or the host's, and not the sample's.
	isLost bool
}

// exchangeTime is about the longest that several calls should take together. A slow function gains nothing
// from company, and would compute lanes that a short shard never asks for.
const exchangeTime = 200 * time.Millisecond

// Function readies a call. It runs no code.
func (s *Session) Function(c Call) *Function {
	f := &Function{Call: c, session: s, width: 1 + len(fields), together: 1}
	if c.Name == Generate {
		f.width = c.Rows * len(c.Columns)
	}
	s.functions = append(s.functions, f)
	return f
}

// Renew forgets the results, and says that the first used lanes hold new samples.
func (f *Function) Renew(used int) { f.used, f.outcomes, f.losses = used, [lanes.Width]outcome{}, nil }

// Result returns what the function gives for a lane, which is valid until Renew. The error is that of
// the user's code, unless the session has Lost the result.
func (f *Function) Result(lane int) ([]float64, error) {
	values, err := f.Peek(lane)
	if f.outcomes[lane].isLost {
		f.session.lost = err
	}
	return values, err
}

// Peek is Result for a lane that may never be used, so its loss does not count yet.
func (f *Function) Peek(lane int) ([]float64, error) {
	if !f.outcomes[lane].isKnown {
		if err := f.compute(lane); err != nil {
			f.outcomes[lane] = outcome{isKnown: true, err: err, isLost: true}
			f.losses = append(f.losses, err)
		}
	}
	if err := f.outcomes[lane].err; err != nil {
		return nil, err
	}
	return f.values[lane*f.width:][:f.width], nil
}

// compute finds the outcome of a lane, and of some after it. If the interpreter
// dies or hangs, the lane is tried again alone, since another may be the cause.
func (f *Function) compute(lane int) error {
	// A function that always hangs must not take the time limit for every lane.
	const mostLosses = 2
	if len(f.losses) >= mostLosses {
		return f.losses[0]
	}
	if err := f.bind(); err != nil {
		return err
	}
	ctx, count := f.session.context(), min(f.together, f.used-lane)
	err := f.exchange(lane, count)
	if err == nil || isFinal(ctx, err) {
		return err
	}
	f.together = 1
	if count > 1 || !errors.Is(err, errTimeLimit) {
		f.loaded.logLine(fmt.Sprintf("%v; starting it again", err))
		err = f.exchange(lane, 1)
	}
	if err != nil && !isFinal(ctx, err) {
		f.loaded.logLine(err.Error())
		return fmt.Errorf("%s: %w", f.Script.File, err)
	}
	return err
}

// bind does what waits for the first call.
func (f *Function) bind() error {
	if f.loaded != nil {
		return nil
	}
	if f.session.Pool == nil {
		return fmt.Errorf("%s: %w", f.Script.File, ErrNotAllowed)
	}
	if err := f.Script.Check(); err != nil {
		return err
	}
	names := slices.Sorted(maps.Keys(f.Parameters))
	items := make([]formula.Value, len(names))
	for i, name := range names {
		items[i] = f.Parameters[name]
	}
	parameters := languages[f.Script.Language].literal(formula.MappingOf(names, items))
	columns := make([]string, len(f.Columns))
	for j, name := range f.Columns {
		columns[j] = strings.Join(strings.Fields(name), " ") // A data file's names may hold tabs and newlines.
	}
	f.choice = strings.Join([]string{string(f.Name), strings.Join(columns, "\t"), parameters}, "\n")
	f.values = make([]float64, lanes.Width*f.width)
	if f.Name == Statistic {
		f.sample = make([]float64, f.Rows*len(f.Columns))
	}
	f.loaded = f.session.Pool.of(f.Script)
	return nil
}

// exchange calls the function for some lanes, and keeps their outcomes.
func (f *Function) exchange(first, count int) error {
	ctx := f.session.context()
	f.writeRequest(first, count)
	return f.loaded.with(ctx, func(p *process) error {
		if p.chosen != f.choice {
			if _, err := f.loaded.ask(ctx, p, request{op: opChoose, text: f.choice}); err != nil {
				return err
			}
			p.chosen = f.choice
		}
		start := time.Now()
		lines, err := p.exchange(ctx, f.loaded.pool.limit, f.message, count, f.values[first*f.width:][:count*f.width])
		elapsed := max(time.Since(start), 1)
		busy.Add(int64(elapsed))
		if err != nil {
			return err
		}
		f.together = int(max(1, min(lanes.Width, exchangeTime*time.Duration(count)/elapsed)))
		for i, line := range lines {
			if line[:1] == markMissing {
				return errorOf(line)
			}
			f.outcomes[first+i] = outcome{isKnown: true, err: errorOf(line)}
		}
		return nil
	})
}

func (f *Function) writeRequest(first, count int) {
	l := languages[f.Script.Language]
	f.message = request{op: opCall, count: count, rows: f.Rows, columns: len(f.Columns)}.start(f.message)
	f.message = l.appendHead(f.message, count)
	for lane := first; lane < first+count; lane++ {
		if f.Name == Statistic {
			f.Sample(lane, f.sample)
		}
		seed := f.Seed(lane)
		f.message = l.appendInput(f.message, &seed, f.sample)
	}
}

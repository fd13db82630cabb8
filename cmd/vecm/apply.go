package main

import (
	"context"

	"github.com/alecthomas/kong"

	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/empirical"
	"github.com/cointgrid/cointgrid/internal/interpreter"
	"github.com/cointgrid/cointgrid/internal/study"
)

func init() {
	register("apply", "Apply any method of a study to the data.", &applyCommand{})
}

type applyCommand struct {
	dataFlags
	Method []string `required:"" sep:"none" placeholder:"YAML" help:"A method as in a study. May be repeated."`

	Statistics string   `placeholder:"FILE" help:"A file with a section statistics, such as a study."`
	Set        []string `sep:"none" placeholder:"NAME=VALUE" help:"A value for one of that study's parameters."`
	interpreter.Flag

	Rank       *int    `placeholder:"R" help:"The cointegrating rank, for the methods that need one."`
	Hypothesis string  `placeholder:"YAML" help:"The null of the methods that take one, such as '{rank: 0}'."`
	Level      float64 `default:"0.05" placeholder:"A" help:"The level of critical values and choices. Default: 0.05."`
	Seed       uint64  `default:"1" placeholder:"N" help:"The seed of the draws. Default: 1."`
}

func (c *applyCommand) Run(line *kong.Context) error {
	ctx, stop := cli.Interruptible()
	defer stop()
	code, err := c.Interpreters()
	if err != nil {
		return err
	}
	defer code.Close()
	context.AfterFunc(ctx, code.Close) // An interrupt must end a function that hangs while it is tried.
	application := study.Application{Methods: c.Method, Hypothesis: c.Hypothesis, Level: c.Level, Code: code}
	application.Statistics, application.Set = c.Statistics, c.Set
	application.DefaultTerms = !isGiven(line, "deterministic")
	return c.runOn(empirical.Read, func(s *empirical.Sample) (empirical.Report, error) {
		return s.Apply(ctx, application, c.Rank, c.Seed)
	})
}

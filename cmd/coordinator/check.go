package main

import (
	"context"
	"io"

	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/inspect"
	"github.com/cointgrid/cointgrid/internal/replicate"
)

func init() {
	register("check", "Validate a study, list its cells, and estimate its core-hours and store size.", &checkCommand{})
}

type checkCommand struct{ studyFlags }

func (c *checkCommand) Run() error {
	code, err := c.Interpreters()
	if err != nil {
		return err
	}
	defer code.Close()
	p, err := c.load(code)
	if err != nil {
		return err
	}
	engine := replicate.Engine{Code: code}
	return cli.Output("", func(w io.Writer) error { return inspect.Check(context.Background(), w, p, engine) })
}

package main

import (
	"context"
	"io"

	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/inspect"
)

func init() {
	register("check", "Validate a study, list its cells, and estimate its core-hours and store size.", &checkCommand{})
}

type checkCommand struct{ studyFlags }

func (c *checkCommand) Run() error {
	p, err := c.load()
	if err != nil {
		return err
	}
	return cli.Output("", func(w io.Writer) error { return inspect.Check(context.Background(), w, p) })
}

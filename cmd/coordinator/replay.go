package main

import (
	"context"
	"io"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/inspect"
	"github.com/cointgrid/cointgrid/internal/interpreter"
)

func init() {
	register("replay", "Compute one replication again, and show what happens in it.", &replayCommand{})
}

type replayCommand struct {
	readFlags
	Cell        string `placeholder:"'T=100;b15=1'" help:"The cell. It may be left out if there is only one."`
	Replication int64  `required:"" placeholder:"N" help:"The replication, from 1."`
	Data        string `placeholder:"FILE.csv" help:"Also write the sample to this file."`
	interpreter.Flag
}

func (c *replayCommand) Run() error {
	if err := c.spare("--data", c.Data); err != nil {
		return err
	}
	code, err := c.Interpreters()
	if err != nil {
		return err
	}
	defer code.Close()
	return c.read("", func(w io.Writer, s *aggregate.Study) ([]string, error) {
		replay, err := inspect.NewReplay(s, c.Cell, c.Replication, code)
		if err == nil && c.Data != "" {
			err = cli.Output(c.Data, replay.WriteSample)
		}
		if err != nil {
			return nil, err
		}
		return nil, replay.Print(context.Background(), w)
	})
}

package main

import (
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/study"
)

func init() {
	register("new", "Start a study file from a commented template, or from a shipped study.", &newCommand{})
	register("schema", "Print the JSON Schema of study files, for an editor.", &schemaCommand{})
}

type newCommand struct {
	File string `arg:"" help:"The study file to write. An existing file is never replaced."`
	From string `default:"examples/template" placeholder:"NAME" suggest:"study" help:"The study to copy."`
}

func (c *newCommand) Run() error {
	source, err := study.Open(c.From)
	if err != nil {
		return cli.Usagef("--from: %w", err)
	}
	written, err := source.CopyTo(c.File)
	if err != nil {
		return err
	}
	files := strings.Join(written, " and ")
	fmt.Fprintf(os.Stderr, "Wrote %s. Edit the study, then try: coordinator check %s\n", files, c.File)
	return nil
}

type schemaCommand struct{}

func (*schemaCommand) Run() error {
	return cli.Output("", func(w io.Writer) error { return study.WriteSchema(w) })
}

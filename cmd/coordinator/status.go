package main

import (
	"encoding/json"
	"os"

	"github.com/alecthomas/kong"

	"github.com/cointgrid/cointgrid/internal/coordinate"
)

func init() {
	commands = append(commands, kong.DynamicCommand("status", "Show progress, rate, workers and failures. Works while the study runs.", "", &statusCommand{}))
}

type statusCommand struct {
	Store  string `arg:"" help:"The study's store."`
	Number int    `name:"run" placeholder:"N" help:"An earlier definition in the store. Default: the one that was run last."`
	Format string `enum:"table,json" default:"table" help:"One of ${enum}."`
}

func (c *statusCommand) Run() error {
	status, err := coordinate.ReadStatus(c.Store, c.Number)
	if err != nil {
		return err
	}
	if c.Format == "json" {
		encoder := json.NewEncoder(os.Stdout)
		encoder.SetIndent("", "  ")
		return encoder.Encode(status)
	}
	return status.Print(os.Stdout)
}

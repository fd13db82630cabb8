package main

import (
	"errors"
	"io"
	"os"

	"github.com/alecthomas/kong"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/datafile"
	"github.com/cointgrid/cointgrid/internal/report"
	"github.com/cointgrid/cointgrid/internal/report/compare"
)

func init() {
	commands = append(commands, kong.DynamicCommand("compare", "Judge the simulated figures against the published ones. Exits with 1 on a disagreement that has no note.", "", &compareCommand{}))
}

type compareCommand struct {
	readFlags
	styleFlags
	Against string `placeholder:"FILE.csv" help:"Compare with the figures in this file, and not with the study's published ones."`
}

func (c *compareCommand) Run() error {
	var judged report.Comparison
	err := c.read(c.Output, func(w io.Writer, s *aggregate.Study) (_ []string, err error) {
		if judged, err = c.judge(s); err != nil {
			return nil, err
		}
		return nil, judged.Write(w, c.style(w))
	})
	switch {
	case err != nil:
		return err
	case judged.Failure() != nil:
		return judged.Failure()
	case judged.Unfinished():
		return cli.Unfinished(errors.New("nothing disagrees so far, but the study is unfinished"))
	}
	return nil
}

func (c *compareCommand) judge(s *aggregate.Study) (report.Comparison, error) {
	printed, source := s.Plan.Published, "published"
	if c.Against != "" {
		raw, err := os.ReadFile(c.Against)
		if err == nil {
			printed, err = datafile.ReadPublished(c.Against, raw)
		}
		if source = "reference"; err != nil {
			return report.Comparison{}, cli.Usage(err)
		}
	} else if len(printed) == 0 {
		return report.Comparison{}, cli.Usagef("%s has no published values; give the study 'published: FILE.csv' and run it again, or use --against FILE.csv", s.Plan.Name)
	}
	judged, err := compare.Against(s, printed)
	return report.Comparison{Comparison: judged, Study: s, Source: source}, err
}

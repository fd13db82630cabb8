package main

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/datafile"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/report"
	"github.com/cointgrid/cointgrid/internal/report/compare"
)

func init() {
	register("compare", "Judge the figures against the published ones. Exits with 1 on a disagreement without a note.",
		&compareCommand{})
}

type compareCommand struct {
	readFlags
	styleFlags
	Against string `placeholder:"FILE.csv" help:"Compare with the figures in this file, in place of the study's."`
}

func (c *compareCommand) Run() error {
	var judged report.Comparison
	err := c.read(c.Output, func(w io.Writer, s *aggregate.Study) (_ []string, err error) {
		judged, err = c.judge(s)
		if err != nil {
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
	printed, source, err := c.printed(s.Plan)
	if err != nil {
		return report.Comparison{}, cli.Usage(err)
	}
	judged, err := compare.Against(s, printed)
	return report.Comparison{Comparison: judged, Study: s, Source: source}, err
}

// printed returns the figures to compare with, and what the report calls them.
func (c *compareCommand) printed(p *plan.Plan) (figures []plan.Published, source string, err error) {
	if c.Against == "" {
		if len(p.Published) == 0 {
			const advice = "give the study 'published: FILE.csv' and run it again, or use --against FILE.csv"
			return nil, "", fmt.Errorf("%s has no published values; %s", p.Name, advice)
		}
		return p.Published, "published", nil
	}
	raw, err := os.ReadFile(c.Against)
	if err != nil {
		return nil, "", err
	}
	figures, err = datafile.ReadPublished(c.Against, raw)
	return figures, "reference", err
}

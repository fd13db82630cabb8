package main

import (
	"errors"
	"io"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/aggregate/surfaces"
	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/report"
	"github.com/cointgrid/cointgrid/internal/report/chart"
)

func init() {
	register("surface", "Fit quantiles on powers of 1/T, for critical values at any sample size.", &surfaceCommand{})
}

type surfaceCommand struct {
	readFlags
	styleFlags
	Plot string `placeholder:"FILE" help:"Draw the fit too, in an .svg, .pdf or .png file."`
	scopeFlags
	Quantiles []float64 `name:"quantile" aliases:"quantiles" placeholder:"P" help:"Default: the study's quantiles."`

	Degree *int   `placeholder:"N" help:"The highest power of 1/T. Default: 2, or 1 for fewer than four sample sizes."`
	Over   string `placeholder:"NAME" help:"The grid parameter that changes T. Default: the one that equals it."`
	Smooth string `placeholder:"NAME" help:"Smooth the limits across this grid parameter."`

	SmoothFrom   *float64 `placeholder:"X" help:"The least value of that parameter that takes part. Default: 1."`
	SmoothDegree *int     `placeholder:"N" help:"The degree of the polynomial in its logarithm. Default: 3."`
}

func (c *surfaceCommand) Run() error {
	request, err := c.request()
	if err != nil {
		return cli.Usage(err)
	}
	format, err := c.plotFormat()
	if err != nil {
		return cli.Usage(err)
	}
	return c.read(c.Output, func(w io.Writer, s *aggregate.Study) ([]string, error) {
		all, err := surfaces.Fit(s, request)
		if err != nil {
			return nil, err
		}
		if c.Plot != "" {
			draw := func(image io.Writer) error { return chart.OfSurfaces(all).Write(image, format) }
			if err := cli.Output(c.Plot, draw); err != nil {
				return nil, err
			}
		}
		return report.WriteSurfaces(w, all, c.style(w))
	})
}

func (c *surfaceCommand) request() (surfaces.Request, error) {
	r := surfaces.Request{Scope: c.scope(), Over: c.Over, Probabilities: c.Quantiles, Degree: c.Degree}
	if c.Smooth == "" {
		if c.SmoothFrom != nil || c.SmoothDegree != nil {
			return r, errors.New("--smooth-from and --smooth-degree need --smooth NAME")
		}
		return r, nil
	}
	r.Smoothing = &surfaces.Smoothing{Across: c.Smooth, From: 1, Degree: 3}
	if c.SmoothFrom != nil {
		r.Smoothing.From = *c.SmoothFrom
	}
	if c.SmoothDegree != nil {
		r.Smoothing.Degree = *c.SmoothDegree
	}
	return r, nil
}

// plotFormat checks the name of the plot, if there is one, before anything is computed.
func (c *surfaceCommand) plotFormat() (chart.Format, error) {
	if c.Plot == "" {
		return "", nil
	}
	format, err := chart.FormatOf(c.Plot)
	if err != nil {
		return "", errors.New("--plot: " + c.Plot + " must end in .svg, .pdf or .png")
	}
	return format, c.spare("--plot", c.Plot)
}

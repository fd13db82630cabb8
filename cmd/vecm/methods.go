package main

import (
	"github.com/cointgrid/cointgrid/internal/empirical"
	"github.com/cointgrid/cointgrid/internal/inference"
	"github.com/cointgrid/cointgrid/internal/inference/bootstrap"
	"github.com/cointgrid/cointgrid/internal/methods/method"
)

// methodFlags say how a likelihood ratio is judged.
type methodFlags struct {
	Methods []string `placeholder:"A,B" help:"${methods}"`

	Draws      int `default:"499" placeholder:"B" help:"Bootstrap samples. Default: ${default}."`
	InnerDraws int `placeholder:"B" help:"Second-level draws of double for each first one. Default: half of --draws."`

	Errors string `enum:"${schemes}" default:"resample" placeholder:"SCHEME" help:"${errors}"`

	BlockLength int `placeholder:"L" help:"The length of a block. Default: the cube root of T, rounded up."`

	Seed uint64 `default:"1" placeholder:"N" help:"The seed of the draws. Default: 1."`

	WriteStudy string `placeholder:"FILE" help:"Also write a study of this test's size on data like these."`
}

func (f *methodFlags) methods(at inference.Estimates) empirical.Methods {
	settings := method.BootstrapSettings{
		Draws: f.Draws, Estimates: at, Errors: bootstrap.Scheme(f.Errors), BlockLength: f.BlockLength,
	}
	double := method.DoubleSettings{BootstrapSettings: settings, InnerDraws: f.InnerDraws}
	return empirical.Methods{Names: f.Methods, Bootstrap: double, Seed: f.Seed}
}

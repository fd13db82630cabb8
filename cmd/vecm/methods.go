package main

import (
	"github.com/cointgrid/cointgrid/internal/empirical"
	"github.com/cointgrid/cointgrid/internal/inference"
	"github.com/cointgrid/cointgrid/internal/inference/bootstrap"
	"github.com/cointgrid/cointgrid/internal/methods/method"
)

// methodFlags say how a likelihood ratio is judged.
type methodFlags struct {
	Methods     []string `group:"Methods" placeholder:"A,B" help:"Any of asymptotic, reinsel-ahn, bartlett, bootstrap, fdb1, fdb2, bootstrap-bartlett and double. Default: asymptotic."`
	Draws       int      `group:"Methods" default:"499" placeholder:"B" help:"Bootstrap samples. Default: ${default}."`
	InnerDraws  int      `group:"Methods" placeholder:"B" help:"Second-level draws of double for each first-level one. Default: half of --draws."`
	Errors      string   `group:"Methods" enum:"resample,gaussian,rademacher,mammen,wild-gaussian,block" default:"resample" placeholder:"SCHEME" help:"The bootstrap's errors: resample, gaussian, rademacher, mammen, wild-gaussian or block. Default: resample."`
	BlockLength int      `group:"Methods" placeholder:"L" help:"The length of a block. Default: the cube root of T, rounded up."`
	Seed        uint64   `group:"Methods" default:"1" placeholder:"N" help:"The seed of the draws. Default: 1."`
}

func (f *methodFlags) methods(at inference.Estimates) empirical.Methods {
	settings := method.BootstrapSettings{Draws: f.Draws, Estimates: at, Errors: bootstrap.Scheme(f.Errors), BlockLength: f.BlockLength}
	return empirical.Methods{Names: f.Methods, Bootstrap: method.DoubleSettings{BootstrapSettings: settings, InnerDraws: f.InnerDraws}, Seed: f.Seed}
}

// Package cli gives the three commands one way to parse flags, report errors and exit.
package cli

import (
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/alecthomas/kong"

	"github.com/cointgrid/cointgrid/internal/build"
)

// The exit codes other than success.
const (
	ExitFailure    = 1
	ExitUsage      = 2
	ExitUnfinished = 3
)

type exitError struct {
	error
	code int
}

func (e exitError) Unwrap() error { return e.error }

// Usage marks err as a wrong call or an invalid study. It passes nil through.
func Usage(err error) error { return withCode(err, ExitUsage) }

// Usagef is Usage of a formatted error.
func Usagef(format string, args ...any) error { return Usage(fmt.Errorf(format, args...)) }

// Unfinished marks err as the reason why a run stopped before its end.
func Unfinished(err error) error { return withCode(err, ExitUnfinished) }

func withCode(err error, code int) error {
	if err == nil {
		return nil
	}
	return exitError{err, code}
}

// Common holds the flags of every command. Embed it in the root of a grammar.
type Common struct {
	Version kong.VersionFlag `help:"Print the version and exit."`
}

// Main parses the command line into grammar, calls the Run method of the
// chosen command and returns the exit code.
func Main(name, description string, grammar any, options ...kong.Option) (code int) {
	defer func() {
		cause := recover()
		if cause != nil {
			fmt.Fprintf(os.Stderr, "%s: internal error: %v\n", name, cause)
			fmt.Fprintf(os.Stderr, "This is a fault in %s. Please report it with your command.\n", build.String())
			code = ExitFailure
		}
	}()
	parser := kong.Must(grammar, append(slices.Concat(options, numbers()),
		kong.Name(name), kong.Description(description),
		kong.Vars{"version": build.String()},
		kong.ConfigureHelp(kong.HelpOptions{Compact: true, WrapUpperBound: 100}))...)
	args := os.Args[1:]
	switch {
	case len(args) == 0:
		parser.Stdout = os.Stderr
		return usage(parser, nil, ExitUsage)
	case args[0] == "help":
		return usage(parser, args[1:], 0)
	case args[0] == completeCommand:
		fmt.Print(complete(parser.Model.Node, args[1:]))
		return 0
	}
	ctx, err := parser.Parse(args)
	if err != nil {
		cause := unknownLetter.ReplaceAllString(err.Error(), "$1; a flag's name takes two hyphens")
		fmt.Fprintf(os.Stderr, "%s: %s\nRun '%s --help' for usage.\n", name, cause, commandOf(name, err))
		return ExitUsage
	}
	if err := ctx.Run(); err != nil {
		fmt.Fprintf(os.Stderr, "%s: %v\n", name, err)
		exit, hasCode := errors.AsType[exitError](err)
		if hasCode {
			return exit.code
		}
		return ExitFailure
	}
	return 0
}

// unknownLetter matches what kong makes of -draws, for which it would suggest -h.
var unknownLetter = regexp.MustCompile(`^(unknown flag -\w)\b.*`)

// usage prints the help of the command that args lead to, and returns code.
func usage(parser *kong.Kong, args []string, code int) int {
	ctx, err := kong.Trace(parser, args)
	if err != nil || ctx.PrintUsage(false) != nil {
		return ExitFailure
	}
	return code
}

// commandOf names the command whose help answers a parse error.
func commandOf(name string, err error) string {
	parse, isParseError := errors.AsType[*kong.ParseError](err)
	if isParseError && parse.Context != nil && parse.Context.Selected() != nil {
		return strings.TrimSpace(name + " " + parse.Context.Selected().Path())
	}
	return name
}

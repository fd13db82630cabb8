package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

type countCommand struct {
	Draws *int
	Seed  uint64
	Level []float64
	Wait  time.Duration
	Kind  string `enum:"qq,power" default:"qq"`
}

func (c *countCommand) Run() error {
	if c.Draws != nil {
		fmt.Print(*c.Draws, " ")
	}
	fmt.Println(c.Seed, c.Level, c.Wait)
	return nil
}

func TestCalls(t *testing.T) {
	oldArgs, stdout, stderr := os.Args, os.Stdout, os.Stderr
	defer func() { os.Args, os.Stdout, os.Stderr = oldArgs, stdout, stderr }()
	for _, c := range []struct {
		line string
		code int
		want string
	}{
		{"count --draws 1e4 --seed 010 --level 0.01,.1 --wait 2h", 0, "10000 10 [0.01 0.1] 2h0m0s"},
		{"count --draws -3 --seed 18446744073709551615", 0, "-3 18446744073709551615"},
		{"count --draws 1.5", ExitUsage, `--draws: expected a whole number such as 12 or 1e4, not "1.5"`},
		{"count --draws 10,000", ExitUsage, "expected a whole number"},
		{"count --draws", ExitUsage, "expected a whole number"},
		{"count --seed -1", ExitUsage, "from 0 to"},
		{"count --level 5%", ExitUsage, "write 5% as 0.05"},
		{"count --level NaN", ExitUsage, "expected a number"},
		{"count --wait 10", ExitUsage, "with its unit"},
		{"count -draws 5", ExitUsage, "tool: unknown flag -d; a flag's name takes two hyphens\nRun 'tool count --"},
		{"", ExitUsage, "Counts things."},
		{"__complete count --kind = p", 0, "power\n"},
		{"__complete count --kind =", 0, "qq\npower\n"},
		{"help", 0, "Counts things."},
		{"help count", 0, "--draws"},
	} {
		streams, err := os.Create(filepath.Join(t.TempDir(), "streams"))
		if err != nil {
			t.Fatal(err)
		}
		os.Args, os.Stdout, os.Stderr = strings.Fields("tool "+c.line), streams, streams
		code := Main("tool", "", &struct {
			Count countCommand `cmd:"" help:"Counts things."`
		}{})
		_ = streams.Close() // The text is checked.
		text, _ := os.ReadFile(streams.Name())
		if code != c.code || !strings.Contains(string(text), c.want) {
			t.Errorf("%q: exit %d with\n%s\nwant %d with %q", c.line, code, text, c.code, c.want)
		}
	}
}

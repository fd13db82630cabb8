package main

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/study"
)

func init() {
	register("list", "List the shipped studies and examples.", &listCommand{})
	cli.Suggestions["study"] = study.Shipped
}

type listCommand struct{}

// The groups of the list.
const (
	exampleStudies   = "Examples to start from (coordinator new FILE --from NAME):"
	publishedStudies = "Published tables (coordinator run NAME sets the printed values beside the simulated ones):"
	furtherStudies   = "Further studies:"
)

func (*listCommand) Run() error {
	groups := map[string][]*study.Source{}
	for _, name := range study.Shipped() {
		source, err := study.Open(name)
		if err != nil {
			return err
		}
		groups[groupOf(source)] = append(groups[groupOf(source)], source)
	}
	return cli.Output("", func(w io.Writer) error {
		table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
		for i, heading := range []string{exampleStudies, publishedStudies, furtherStudies} {
			if i > 0 {
				fmt.Fprintln(table)
			}
			fmt.Fprintln(table, heading)
			for _, source := range groups[heading] {
				fmt.Fprintf(table, "%s\t%s\n", source.Name, source.Title())
			}
		}
		return table.Flush()
	})
}

func groupOf(source *study.Source) string {
	switch {
	case strings.HasPrefix(source.Name, "examples/"):
		return exampleStudies
	case strings.Contains(source.Text, "\npublished:"):
		return publishedStudies
	}
	return furtherStudies
}

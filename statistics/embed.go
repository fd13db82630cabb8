// Package statistics is the library of formulas. Each file defines the statistic that it is named after.
package statistics

import (
	"embed"
	"strings"
)

//go:embed *.yaml
var files embed.FS

// Names lists the statistics of the library, in alphabetical order.
func Names() []string {
	entries, _ := files.ReadDir(".") // the folder is part of the build
	var names []string
	for _, entry := range entries {
		names = append(names, strings.TrimSuffix(entry.Name(), ".yaml"))
	}
	return names
}

// Text returns the file of a statistic, or "" if the library has none of that name.
func Text(name string) string {
	text, _ := files.ReadFile(name + ".yaml")
	return string(text)
}

// Package experiments holds the shipped studies, with their published values.
package experiments

import (
	"embed"
	"io/fs"
	"strings"
)

// Files has NAME.yaml for each study, and the files that it names beside it.
//
//go:embed */*
var Files embed.FS

// Names lists the shipped studies, such as omtzigt2003/table-4.2.
func Names() []string {
	names, _ := fs.Glob(Files, "*/*.yaml") // the pattern is valid
	for i := range names {
		names[i] = strings.TrimSuffix(names[i], ".yaml")
	}
	return names
}

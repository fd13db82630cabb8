// Package experiments holds the shipped studies, with their published values.
package experiments

import "embed"

// Files has AUTHOR/NAME.yaml for each study, and beside it the files that it names.
//
//go:embed */*
var Files embed.FS

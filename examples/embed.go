// Package examples holds short studies to start from.
package examples

import "embed"

// Files has the studies, and the data and code that they name.
//
//go:embed *.yaml *.csv *.R *.py
var Files embed.FS

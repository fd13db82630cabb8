// Package examples holds short studies to start from.
package examples

import "embed"

// Files has the studies, and the data that they name.
//
//go:embed *.yaml *.csv
var Files embed.FS

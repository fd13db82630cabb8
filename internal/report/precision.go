package report

import (
	"fmt"
	"math"

	"github.com/cointgrid/cointgrid/internal/aggregate"
)

// cappedCell is a cell that used all its replications without reaching the study's precision.
type cappedCell struct {
	Cell         string `json:"cell"`
	Replications int64  `json:"replications"`
	// SE is the largest standard error of a share.
	SE optional `json:"se"`
}

// capped lists such cells among those that have progress.
func capped(s *aggregate.Study, progress []aggregate.Progress) []cappedCell {
	if s.Stopping == nil {
		return nil
	}
	var cells []cappedCell
	for i, p := range progress {
		if !s.Stopping.Capped(p.Cell) || i > 0 && progress[i-1].Cell == p.Cell {
			continue
		}
		stop := s.Stopping.Stops[p.Cell]
		label := s.Plan.Label(s.Plan.Cells[p.Cell])
		cells = append(cells, cappedCell{Cell: label, Replications: stop.Replications, SE: optional(stop.SE)})
	}
	return cells
}

const cappedHeading = "Precision not reached; raise replications to go on"

func cappedLines(cells []cappedCell) []string {
	var lines []string
	for _, c := range cells[:min(len(cells), longestList)] {
		line := fmt.Sprintf("standard errors of up to %.2g points", c.SE)
		if c.SE >= 10 {
			line = fmt.Sprintf("standard errors of up to %.0f points", c.SE)
		}
		if math.IsInf(float64(c.SE), 1) {
			line = "a method has no replication that did not fail"
		}
		line += " at the cap of " + counted(c.Replications, "replication")
		if c.Cell != "" {
			line = c.Cell + ": " + line
		}
		lines = append(lines, line)
	}
	return append(lines, unlisted(len(cells))...)
}

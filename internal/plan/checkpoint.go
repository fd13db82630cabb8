package plan

// checkpointSteps divide a power of ten into steps of about 12%.
var checkpointSteps = []int64{
	100, 110, 125, 140, 160, 180, 200, 225, 250, 280, 320, 360, 400, 450, 500, 560, 630, 710, 800, 900,
}

// Checkpoint returns the least count of replications, not below n, at which a study with a precision may stop.
// The counts are 100, 110, 125, ..., 900, 1000, 1100, 1250 and so on. Reports find a cell's end from them, so they
// are part of the store's format.
func Checkpoint(n float64) int64 {
	const largest = 1e17
	for scale := int64(1); ; scale *= 10 {
		for _, step := range checkpointSteps {
			if float64(step*scale) >= min(n, largest) {
				return step * scale
			}
		}
	}
}

// MostNeeded is a count of replications that gives any share a standard error of at most precision points, if none
// of them fails. A share of 50% has the largest error, 50/√n.
func MostNeeded(precision float64) int64 { return Checkpoint(50 * 50 / (precision * precision)) }

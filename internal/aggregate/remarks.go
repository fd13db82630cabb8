package aggregate

import (
	"fmt"
	"slices"
	"strings"
)

// BuildNames lists the releases that have computed for the store, each once.
func (s *Study) BuildNames() []string {
	var names []string
	for _, b := range s.Builds {
		names = appendNew(names, b.Name)
	}
	return names
}

// remarks are what a reader of the figures should know about how they were computed.
func (s *Study) remarks(figures []Figure) []string {
	var remarks []string
	var worst float64
	for _, f := range figures {
		worst = max(worst, f.RelativeError)
	}
	if worst > 0 {
		// Two digits may round down by a twentieth, and a bound must not.
		remarks = append(remarks, fmt.Sprintf("Quantiles are read from histograms. "+
			"Each is within %.2g%% of the sample's own, "+
			"and far closer where the distribution is smooth.", 105*worst))
	}
	names := s.BuildNames()
	if slices.ContainsFunc(names, func(name string) bool { return name != s.Plan.Build }) {
		remarks = append(remarks, "The store was computed by "+strings.Join(names, ", and by ")+".")
	}
	return remarks
}

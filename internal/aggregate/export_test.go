package aggregate

// Hold lets tests reach with few replications the paths that millions take.
func (s *Study) Hold(outcomes int64) { s.held = outcomes }

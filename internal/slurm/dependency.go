package slurm

import "strings"

// dependencyIn returns the value of the last --dependency among sbatch options, in any of its spellings.
func dependencyIn(options []string) (value string) {
	for i, option := range options {
		name, attached, hasValue := strings.Cut(option, "=")
		long := len(name) >= len("--dep") && strings.HasPrefix("--dependency", name)
		switch {
		case long && hasValue:
			value = attached
		case (long || option == "-d") && i+1 < len(options):
			value = options[i+1]
		case strings.HasPrefix(option, "-d"):
			value = strings.TrimPrefix(option, "-d")
		}
	}
	return value
}

// dependency is what a batch waits for: what the user asks, and what the study
// needs. A coordinator waits for its predecessor's end, and workers for its start.
func (r Request) dependency(b batch) string {
	var own string
	if b.role == coordinator {
		own = "singleton"
	} else if b.after != "" {
		own = "after:" + b.after
	}
	users := dependencyIn(r.optionsFor(b.role))
	switch {
	case users == "":
		return own
	case own == "":
		return users
	case !strings.Contains(users, "?"):
		return users + "," + own
	}
	// Slurm cannot mix "?", for "or", with ",". Workers can leave the user's
	// condition to a coordinator that has the same one.
	if b.role == worker && !b.added && users == dependencyIn(r.optionsFor(coordinator)) {
		return own
	}
	return users
}

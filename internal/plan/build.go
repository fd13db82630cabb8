package plan

// Build identifies a program.
type Build struct {
	// Name is what --version prints.
	Name string `json:"build"`
	// Program is the start of the executable's SHA-256, or empty if that is not known.
	Program string `json:"program,omitempty"`
}

// String gives the name of the build, and the digest of its program if that is known.
func (b Build) String() string {
	if b.Program == "" {
		return b.Name
	}
	return b.Name + ", program " + b.Program
}

// Contribution is what one build has computed for a store.
type Contribution struct {
	Build
	// Outcomes counts one for each method in each replication. It is 0 for the
	// coordinators of a release that did not record its workers.
	Outcomes int64 `json:"outcomes"`
}

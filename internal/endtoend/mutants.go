package endtoend

import (
	"math/rand/v2"
	"strings"
)

// Mutants returns the seeds of a fuzz test with seeded variants of them, in which
// pieces are cut, repeated or taken from another seed. Added to the corpus, they
// make a short run that is the same every time.
func Mutants(seeds ...string) []string {
	count := 150
	if Full() {
		count = 3000
	}
	rng, all := rand.New(rand.NewPCG(1, 1)), append([]string{}, seeds...)
	marks := strings.Split("[ ] { } ( ) : , - = ' \" # * & ? 0 9 . e \n \t \xff", " ")
	piece := func(text string) (from, to int) {
		from = rng.IntN(len(text) + 1)
		return from, min(from+rng.IntN(12), len(text))
	}
	for range count {
		text := seeds[rng.IntN(len(seeds))]
		for range 1 + rng.IntN(3) {
			other := seeds[rng.IntN(len(seeds))]
			a, b := piece(other)
			from, to := piece(text)
			part := text[from:to]
			replacements := []string{"", part + part, other[a:b], marks[rng.IntN(len(marks))] + part}
			text = text[:from] + replacements[rng.IntN(len(replacements))] + text[to:]
		}
		all = append(all, text)
	}
	return all
}

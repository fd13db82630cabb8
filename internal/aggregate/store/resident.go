package store

import bolt "go.etcd.io/bbolt"

// Pages read through bbolt's mapping stay in the resident set, where Slurm
// counts them against a job's memory. residency lets them go now and then.
type residency struct{ touched int }

const (
	maxTouched = 4 << 20
	// seekCost allows for the neighbours that the kernel maps along with a page.
	seekCost = 64 << 10
)

func (r *residency) touch(tx *bolt.Tx, bytes int) {
	r.touched += bytes
	if r.touched >= maxTouched {
		r.touched = 0
		dropPages(tx.DB().Info().Data, uintptr(tx.Size()))
	}
}

// Package sample holds the samples that methods read, whether a process, a data
// file or a bootstrap made them. A Batch has one sample in each lane, and a
// Window is the part of it that one method reads.
package sample

import (
	"github.com/cointgrid/cointgrid/internal/lanes"
	"github.com/cointgrid/cointgrid/internal/random"
)

// Batch holds up to lanes.Width samples of all observed variables. Its owner
// overwrites the values in place, so a program may be recorded on views of them.
type Batch struct {
	// Values has a row for each variable and a column for each period from 1 - Before on.
	Values lanes.Matrix
	// Before counts the periods that come before t = 1.
	Before int
	// Used counts the leading lanes that hold samples.
	Used int

	key      random.Key
	first    uint64
	renewals int
}

// Renew announces that the first used lanes hold new samples. They are those
// with the numbers first, first + 1 and so on, among the samples under a key.
func (b *Batch) Renew(key random.Key, first uint64, used int) {
	b.key, b.first, b.Used = key, first, used
	b.renewals++
}

// Key returns the random key that belongs to one sample and one purpose.
func (b *Batch) Key(lane int, purpose string) random.Key {
	return b.key.For("method " + purpose).Child(b.first + uint64(lane))
}

// Last is the time t of the last period.
func (b *Batch) Last() int { return b.Values.Cols - b.Before }

// Series views n periods of a variable, from time t on, as a row.
func (b *Batch) Series(variable, t, n int) lanes.Matrix {
	return b.Values.Block(variable, b.Before+t-1, 1, n)
}

// Once does some work once for each renewal of a batch. The zero value has done none.
type Once struct{ done int }

// Do calls work, unless it has been called since the batch was last renewed.
func (o *Once) Do(b *Batch, work func()) {
	if o.done == b.renewals {
		return
	}
	// Work that panics leaves the results of neither the old samples nor the new.
	o.done = -1
	work()
	o.done = b.renewals
}

package store

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"time"

	bolt "go.etcd.io/bbolt"

	"github.com/cointgrid/cointgrid/internal/plan"
)

// definition heads the record of a plan, so that runs can be listed and
// compared without unpacking one.
type definition struct {
	Number    int      `json:"number"`
	Name      string   `json:"name"`
	Overrides []string `json:"overrides,omitempty"`
	Build     string   `json:"build"`
	Digest    []byte   `json:"digest"`
}

// lastRun says when a definition was last run. Turn gives the order, since the
// clocks of two nodes may not.
type lastRun struct {
	Number int       `json:"number"`
	Turn   int       `json:"turn"`
	Time   time.Time `json:"time"`
}

var formatFrame = frame{kindFormat, []byte("cointgrid store")}

// noteRun enters a frame of the runs bucket. It returns the frame's key, or nil
// if the catalog already has that record or a newer one.
func (c catalog) noteRun(fr frame) (key []byte, err error) {
	switch fr.kind {
	case kindFormat:
		return runKey(kindFormat, 0), nil
	case kindDefinition:
		var d definition
		head, _, _ := bytes.Cut(fr.body, []byte("\n"))
		if json.Unmarshal(head, &d) != nil || d.Number < 1 {
			break
		}
		_, known := c.definitions[d.Number]
		if known {
			return nil, nil
		}
		c.definitions[d.Number] = d
		return runKey(kindDefinition, d.Number), nil
	case kindLastRun:
		var l lastRun
		if json.Unmarshal(fr.body, &l) != nil {
			break
		}
		if c.lastRuns[l.Number].Turn >= l.Turn {
			return nil, nil
		}
		c.lastRuns[l.Number] = l
		return runKey(kindLastRun, l.Number), nil
	}
	return nil, damagef("the record of a run cannot be read")
}

// Begin records a definition, or finds an identical earlier one, and marks it
// as the one that was run last. Commit then accepts its series.
func (s *Store) Begin(p *plan.Plan) (run int, err error) {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	// Series are derived from the very bytes of processes and methods.
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(p); err != nil {
		return 0, explain(s.name, err)
	}
	digest := sha256.Sum256(text.Bytes())

	s.mu.Lock()
	defer s.mu.Unlock()
	if err := s.noteEarlierBuilds(); err != nil {
		return 0, explain(s.name, err)
	}
	d := definition{Number: 1, Name: p.Name, Overrides: slices.Clone(p.Overrides), Build: p.Build, Digest: digest[:]}
	known := false
	for _, number := range slices.Sorted(maps.Keys(s.definitions)) {
		known = bytes.Equal(s.definitions[number].Digest, d.Digest)
		if known {
			d.Number = number
			break
		}
		d.Number = number + 1
	}
	last := lastRun{Number: d.Number, Turn: 1, Time: time.Now().UTC()}
	for _, other := range s.lastRuns {
		last.Turn = max(last.Turn, other.Turn+1)
	}
	err = s.update(func(tx *bolt.Tx) error {
		if !known {
			if err := putDefinition(tx, d, text.Bytes()); err != nil {
				return err
			}
		}
		body, err := json.Marshal(last)
		if err != nil {
			return err
		}
		return tx.Bucket(runsBucket).Put(runKey(kindLastRun, d.Number), frame{kindLastRun, body}.seal())
	})
	if err != nil {
		return 0, explain(s.name, err)
	}
	s.definitions[d.Number], s.lastRuns[d.Number] = d, last
	s.accept(p)
	return d.Number, nil
}

// putDefinition writes the head as a line of JSON, and then the plan compressed.
func putDefinition(tx *bolt.Tx, d definition, text []byte) error {
	var body bytes.Buffer
	if err := json.NewEncoder(&body).Encode(d); err != nil {
		return err
	}
	packer := gzip.NewWriter(&body)
	if _, err := packer.Write(text); err != nil {
		return err
	}
	if err := packer.Close(); err != nil {
		return err
	}
	return tx.Bucket(runsBucket).Put(runKey(kindDefinition, d.Number), frame{kindDefinition, body.Bytes()}.seal())
}

// Runs lists the definitions, the one that was run last at the end.
func (s *Store) Runs() ([]plan.Run, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	var runs []plan.Run
	for _, d := range s.definitions {
		runs = append(runs, plan.Run{
			Number: d.Number, LastRun: s.lastRuns[d.Number].Time,
			Name: d.Name, Overrides: slices.Clone(d.Overrides), Build: d.Build,
		})
	}
	slices.SortFunc(runs, func(a, b plan.Run) int {
		byTurn := cmp.Compare(s.lastRuns[a.Number].Turn, s.lastRuns[b.Number].Turn)
		return cmp.Or(byTurn, cmp.Compare(a.Number, b.Number))
	})
	return runs, explain(s.name, s.unusable)
}

// Plan returns the definition with that number.
func (s *Store) Plan(run int) (*plan.Plan, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	_, known := s.definitions[run]
	if !known {
		numbers := slices.Sorted(maps.Keys(s.definitions))
		return nil, explain(s.name, fmt.Errorf("there is no run %d; the runs are %v", run, numbers))
	}
	p := new(plan.Plan)
	err := s.view(func(tx *bolt.Tx) error {
		fr, err := unseal(tx.Bucket(runsBucket).Get(runKey(kindDefinition, run)))
		if err != nil {
			return err
		}
		_, packed, _ := bytes.Cut(fr.body, []byte("\n"))
		text, err := gzip.NewReader(bytes.NewReader(packed))
		if err != nil {
			return err
		}
		return json.NewDecoder(text).Decode(p)
	})
	if err != nil {
		return nil, explain(s.name, err)
	}
	return p, nil
}

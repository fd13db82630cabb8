// Package replicate turns replications into outcomes. It holds the table of
// methods, and the engine that a worker runs.
package replicate

import (
	"bytes"
	"encoding/json"
	"fmt"
	"reflect"

	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// Method turns one sample into a p-value, a choice or an estimate.
//
// It is a pointer to a struct whose fields are the method's settings: a json
// tag gives the key and a doc tag its meaning. A field called model or
// hypothesis, or named like a key of the bootstrap section, gets the study's
// value unless the method is given its own. One with the tag default:"level"
// gets the first of the study's levels.
type Method interface {
	// Prepare checks the settings against a cell, and returns mistakes made by
	// setting.Wrong. It is also called just to list the quantities, so heavy
	// work waits for the first Compute.
	Prepare(c *Cell) (Analysis, error)
}

// Analysis is a method that is ready for one cell and one thread.
type Analysis struct {
	Quantities []plan.Quantity
	// Compute fills out with each quantity's value and then, if it has one, its
	// p-value. An error fails this replication of this method, with that reason.
	Compute func(r *Replication, out []float64) error
	// Warnings are shown by coordinator check.
	Warnings func(levels []float64) []string
}

// Entry is one line of the table of methods.
type Entry struct {
	Name string
	// Revision goes up when a change alters the method's numbers, so that
	// stored results of the old and the new are never mixed.
	Revision int
	// New returns the method with its default settings.
	New func() Method
	Doc string
}

// Find looks a method up by the name under which studies use it.
func Find(name string) (Entry, error) {
	var names []string
	for _, e := range Methods {
		if e.Name == name {
			return e, nil
		}
		names = append(names, e.Name)
	}
	return Entry{}, setting.Unknown("method", name, names)
}

// definition is a method as it travels to the workers.
type definition struct {
	Use      string          `json:"use"`
	Revision int             `json:"revision"`
	Settings json.RawMessage `json:"settings"`
}

// Define writes down a method that e.New made, with its settings.
func (e Entry) Define(m Method) (json.RawMessage, error) {
	settings, err := json.Marshal(m)
	if err != nil {
		return nil, err
	}
	return json.Marshal(definition{e.Name, e.Revision, settings})
}

func methodOf(raw json.RawMessage) (Method, error) {
	var d definition
	if err := readStrictly(raw, &d); err != nil {
		return nil, err
	}
	e, err := Find(d.Use)
	if err != nil {
		return nil, err
	}
	if d.Revision != e.Revision {
		return nil, fmt.Errorf("the study was planned with revision %d of %s, and this program has revision %d", d.Revision, e.Name, e.Revision)
	}
	// Defaults are in the definition already, and must not return where a zero was left out.
	m := blank(e.New())
	return m, readStrictly(d.Settings, &m)
}

func readStrictly[T any](raw json.RawMessage, into *T) error {
	decoder := json.NewDecoder(bytes.NewReader(raw))
	decoder.DisallowUnknownFields()
	return decoder.Decode(into)
}

// blank clears a method's settings, and keeps its other fields.
func blank(m Method) Method {
	value := reflect.ValueOf(m).Elem()
	for _, field := range reflect.VisibleFields(value.Type()) {
		if field.Tag.Get("json") != "" {
			value.FieldByIndex(field.Index).SetZero()
		}
	}
	return m
}

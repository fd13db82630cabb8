// Package method is what a method is written against. A Method is a struct of settings.
// Its Prepare checks them against a Cell, and returns an Analysis: some named Results,
// and a function that computes them for one Replication.
//
// A method reads its samples through the cell, and so runs alike on a simulated process,
// on a user's data and on bootstrap samples. A test whose Result has a Null can be
// bootstrapped. The methods themselves are in the folders beside this one.
package method

import (
	"bytes"
	"encoding/json"
	"reflect"

	"github.com/cointgrid/cointgrid/internal/setting"
)

// Method turns one sample into a test, a choice or an estimate.
//
// It is a pointer to a struct whose fields are the method's settings: a json
// tag gives the key and a doc tag its meaning. A field called model or
// hypothesis, or named like a key of the bootstrap section, gets the study's
// value unless the method is given its own. One with the tag default:"level"
// gets the first of the study's levels.
type Method interface {
	// Prepare checks the settings against a cell, and returns mistakes made by
	// setting.Wrong. It is also called just to list the results, so heavy
	// work waits for the first Compute.
	Prepare(c *Cell) (Analysis, error)
}

// Entry is one line of the table of methods.
type Entry struct {
	Name string
	// Revision starts at 1, and goes up when a change alters the method's
	// numbers, so that stored results of the old and the new are never mixed.
	Revision int
	// New returns the method with its default settings.
	New func() Method
	Doc string
	// Unlisted marks a method that a study reaches through its statistics, and not by this name.
	Unlisted bool
}

// Table lists the methods that a program has.
type Table []Entry

// Names lists the names under which studies use methods.
func (t Table) Names() []string {
	var names []string
	for _, e := range t {
		if !e.Unlisted {
			names = append(names, e.Name)
		}
	}
	return names
}

// Find looks a method up by its name.
func (t Table) Find(name string) (Entry, error) {
	for _, e := range t {
		if e.Name == name {
			return e, nil
		}
	}
	return Entry{}, setting.Unknown("method", name, t.Names())
}

// Other is the type of a setting whose value is another method, in its short or
// long form. The method itself stands in the definition's Others, under the setting's key.
type Other string

// Definition is a method with its settings, as it travels to the workers and rests in a store.
type Definition struct {
	Use      string          `json:"use"`
	Revision int             `json:"revision"`
	Settings json.RawMessage `json:"settings"`
	// Others are the methods that this one is built on, by the names that it knows them under.
	Others map[string]*Definition `json:"others,omitempty"`
	// Parts are those of Remarks.
	Parts map[string]int `json:"parts,omitempty"`
	// Written is a user's text as it was typed, for messages. It decides no number.
	Written string `json:"written,omitempty"`
}

// Define writes down a method that e.New made.
func (e Entry) Define(m Method) (*Definition, error) {
	settings, err := json.Marshal(m)
	return &Definition{Use: e.Name, Revision: e.Revision, Settings: settings}, err
}

// Define returns the method with a name, and with those of the given settings that it has.
func Define[Settings any](table Table, name string, settings Settings) (*Definition, error) {
	entry, err := table.Find(name)
	if err != nil {
		return nil, err
	}
	raw, err := json.Marshal(settings)
	if err != nil {
		return nil, err
	}
	m := entry.New()
	if err := json.Unmarshal(raw, m); err != nil {
		return nil, err
	}
	return entry.Define(m)
}

// Meaning returns all that decides the method's numbers, by which a store keys them.
func (d *Definition) Meaning() json.RawMessage {
	raw, _ := json.Marshal(d.withoutText()) // the settings have been marshalled before
	return raw
}

func (d *Definition) withoutText() *Definition {
	bare := *d
	bare.Written, bare.Others = "", map[string]*Definition{}
	for name, other := range d.Others {
		bare.Others[name] = other.withoutText()
	}
	return &bare
}

// Read returns the method that a definition states, in this program's revision.
func (t Table) Read(d *Definition) (Method, error) {
	e, err := t.Find(d.Use)
	if err != nil {
		return nil, err
	}
	// Defaults are in the definition already, and must not return where a zero was left out.
	m := e.New()
	value := reflect.ValueOf(m).Elem()
	for _, field := range reflect.VisibleFields(value.Type()) {
		tag := field.Tag.Get("json")
		if tag != "" && tag != "-" {
			value.FieldByIndex(field.Index).SetZero()
		}
	}
	return m, ReadStrictly(d.Settings, &m)
}

// ReadStrictly decodes JSON, and refuses a key that this program does not know.
func ReadStrictly[T any](raw json.RawMessage, into *T) error {
	decoder := json.NewDecoder(bytes.NewReader(raw))
	decoder.DisallowUnknownFields()
	return decoder.Decode(into)
}

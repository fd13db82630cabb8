// Package document is the YAML edge. It reads a file into nodes that know their
// place, and decodes them into typed settings, evaluating expressions on the way.
package document

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/cointgrid/cointgrid/internal/formula"
)

// Place is where something stands in a file. Line and Column count from 1.
type Place struct {
	File         *File
	Line, Column int
	// Key is the dotted path from the top of the file.
	Key string
}

// File is a text with its name.
type File struct {
	Name  string
	lines []string
}

// Node is a scalar, a list or a mapping.
type Node struct {
	Place
	// Kind is that of Scalar, or List or Mapping.
	Kind   formula.Kind
	Scalar formula.Value
	// Text is a scalar as it was written.
	Text string
	// Quoted marks a text that cannot be a slip for something else: it has quotes, or was computed.
	Quoted bool
	// Items are those of a list, or the values that a mapping has for its Keys.
	Items, Keys []*Node

	// block marks a text whose lines start below the node's own.
	block bool
	// evaluated marks the result of an expression, which is never evaluated again.
	evaluated bool
	parsed    *formula.Expression
	// misspelt is a key as it was written, if Respell has changed it.
	misspelt string
}

// Get returns the value of a key, or nil. The node may be nil.
func (n *Node) Get(key string) *Node {
	if n == nil {
		return nil
	}
	i := slices.IndexFunc(n.Keys, func(k *Node) bool { return k.Text == key })
	if i >= 0 {
		return n.Items[i]
	}
	i, err := strconv.Atoi(key)
	if err == nil && n.Kind == formula.List && i >= 0 && i < len(n.Items) {
		return n.Items[i]
	}
	return nil
}

// Empty reports whether the node is missing, or has no value.
func (n *Node) Empty() bool { return n == nil || n.Kind == formula.Nothing }

// Filter returns a mapping with those of n's keys that keep accepts. The node may be nil.
func (n *Node) Filter(keep func(key string) bool) *Node {
	if n == nil || n.Kind != formula.Mapping {
		return n
	}
	kept := &Node{Place: n.Place, Kind: formula.Mapping}
	for i, key := range n.Keys {
		if keep(key.Text) {
			kept.Keys, kept.Items = append(kept.Keys, key), append(kept.Items, n.Items[i])
		}
	}
	return kept
}

// Over returns the mapping n, with the keys of defaults that it lacks. Either may be nil.
func (n *Node) Over(defaults *Node) *Node {
	if n == nil || defaults == nil || n.Kind != formula.Mapping {
		return cmp.Or(n, defaults)
	}
	rest := defaults.Filter(func(key string) bool { return n.Get(key) == nil })
	if rest.Kind != formula.Mapping {
		return n
	}
	keys, items := slices.Concat(n.Keys, rest.Keys), slices.Concat(n.Items, rest.Items)
	return &Node{Place: n.Place, Kind: formula.Mapping, Keys: keys, Items: items}
}

// With returns the mapping n with a value for one key, in place of any that it has. A nil value changes nothing.
func (n *Node) With(key string, value *Node) *Node {
	if value == nil {
		return n
	}
	return n.Filter(func(other string) bool { return other != key }).Over(value.Under(key))
}

// Under returns the mapping of one key to n, or nil if n is.
func (n *Node) Under(key string) *Node {
	if n == nil {
		return nil
	}
	name := &Node{Place: n.Place, Kind: formula.Text, Text: key}
	return &Node{Place: n.Place, Kind: formula.Mapping, Keys: []*Node{name}, Items: []*Node{n}}
}

// NodeOf makes nodes of a computed value, all at one place.
func NodeOf(v formula.Value, at Place) *Node {
	n := &Node{Place: at, Kind: v.Kind, Quoted: true, evaluated: true}
	if v.Kind != formula.List && v.Kind != formula.Mapping {
		n.Scalar, n.Text = v, v.String()
	}
	for _, key := range v.Keys {
		n.Keys = append(n.Keys, NodeOf(formula.TextOf(key), at))
	}
	for _, item := range v.Items {
		n.Items = append(n.Items, NodeOf(item, at))
	}
	return n
}

// locate follows a path as far as it leads.
func (n *Node) locate(path []string) (at *Node, rest []string) {
	// A key such as 0.05 has been cut in two.
	for length := min(len(path), 2); length > 0; length-- {
		child := n.Get(strings.Join(path[:length], "."))
		if child != nil {
			return child.locate(path[length:])
		}
	}
	return n, path
}

// within returns the place of a line and column of the node's text.
func (n *Node) within(line, column int) Place {
	at, lines := n.Place, strings.Split(n.Text, "\n")
	number, from := n.Line+line-1, max(n.Column-1, 0)
	if n.block {
		number++
	}
	if n.block || line > 1 {
		from = 0
	}
	if n.evaluated || line < 1 || line > len(lines) || number < 1 || number > len(n.File.lines) {
		return at
	}
	source := []rune(n.File.lines[number-1])
	rest := string(source[min(from, len(source)):])
	i := strings.Index(rest, lines[line-1])
	if i >= 0 {
		at.Line, at.Column = number, from+utf8.RuneCountInString(rest[:i])+column
	}
	return at
}

var number = regexp.MustCompile(`^[-+]?(\d[\d_]*\.?\d*|\.\d+)([eE][-+]?\d+)?$`)

// plain types a scalar without quotes. Only true and false are truths, so n, y
// and no are text; 1e5 is a number; 010 is ten.
func plain(text string) formula.Value {
	switch strings.ToLower(text) {
	case "", "~", "null":
		return formula.Value{}
	case "true":
		return formula.TruthOf(true)
	case "false":
		return formula.TruthOf(false)
	}
	x, err := strconv.ParseFloat(strings.ReplaceAll(text, "_", ""), 64)
	if err == nil && number.MatchString(text) {
		return formula.NumberOf(x + 0)
	}
	return formula.TextOf(text)
}

// Package formula evaluates the expressions of a study: those after an equals
// sign, the right sides of equations, and vectors written as sums of names.
//
// The formula of a statistic is a Script in the same language.
//
// What can be computed from the parameters is computed at once. In an equation, what depends on
// a variable or a draw is left as a Term. In a script, what depends on the data is left to a Domain.
package formula

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Kind is the type of a value.
type Kind int

// A Truth counts as 1 or 0 in arithmetic. Nothing, written nil, leaves a setting out.
const (
	Nothing Kind = iota
	Number
	Truth
	Text
	List
	Mapping
	Symbolic
	// Computed is an object of a Domain.
	Computed
)

// String describes the kind for a message, such as "a number".
func (k Kind) String() string {
	return [...]string{
		Nothing: "nothing", Number: "a number", Truth: "true or false", Text: "text",
		List: "a list", Mapping: "a mapping", Symbolic: "a variable", Computed: "a value that depends on the data",
	}[k]
}

// Describe says what a value is, with an article.
func (v Value) Describe() string {
	if v.Kind == Computed {
		return v.Object.Describe()
	}
	return v.Kind.String()
}

// Value is what an expression yields, or a parameter holds.
type Value struct {
	Kind   Kind
	Number float64
	Text   string
	// Items are those of a List, or the values that a Mapping has for its Keys.
	Items  []Value
	Keys   []string
	Term   *Term
	Object Object

	// inside counts the items at all depths.
	inside int
}

// NumberOf makes a Number.
func NumberOf(x float64) Value { return Value{Kind: Number, Number: x} }

// TextOf makes a Text.
func TextOf(s string) Value { return Value{Kind: Text, Text: s} }

// TruthOf makes a Truth.
func TruthOf(b bool) Value { return Value{Kind: Truth, Number: indicator(b)} }

// ListOf makes a List.
func ListOf(items ...Value) Value {
	v := Value{Kind: List, Items: items}
	for _, item := range items {
		v.inside += item.Size()
	}
	return v
}

// MappingOf makes a Mapping.
func MappingOf(keys []string, items []Value) Value {
	v := ListOf(items...)
	v.Kind, v.Keys = Mapping, keys
	return v
}

// Size counts the value and all that it holds.
func (v Value) Size() int { return 1 + v.inside + len(v.Text)/16 }

func indicator(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

func (v Value) numeric() bool { return v.Kind == Number || v.Kind == Truth }

func (v Value) holdsVariable() bool {
	return v.Kind == Symbolic || slices.ContainsFunc(v.Items, Value.holdsVariable)
}

// String writes a value as the label of a cell does.
func (v Value) String() string {
	switch v.Kind {
	case Number:
		size := math.Abs(v.Number)
		if size == 0 || size >= 1e-6 && size < 1e15 {
			return strconv.FormatFloat(v.Number+0, 'f', -1, 64)
		}
		return strconv.FormatFloat(v.Number, 'g', -1, 64)
	case Truth:
		return strconv.FormatBool(v.Number != 0)
	case Text:
		return v.Text
	case Computed:
		return v.Describe()
	case List, Mapping:
		parts := make([]string, len(v.Items))
		for i, item := range v.Items {
			parts[i] = item.String()
			if v.Kind == Mapping {
				parts[i] = v.Keys[i] + ":" + parts[i]
			}
		}
		return "[" + strings.Join(parts, ",") + "]"
	}
	return "nil"
}

// MarshalJSON writes the plain JSON value.
func (v Value) MarshalJSON() ([]byte, error) {
	switch v.Kind {
	case Number, Truth:
		return []byte(v.String()), nil
	case Text:
		return json.Marshal(v.Text)
	case List:
		return json.Marshal(append([]Value{}, v.Items...))
	case Mapping:
		object := map[string]Value{}
		for i, key := range v.Keys {
			object[key] = v.Items[i]
		}
		return json.Marshal(object)
	}
	return []byte("null"), nil
}

// UnmarshalJSON reads what MarshalJSON wrote.
func (v *Value) UnmarshalJSON(raw []byte) (err error) {
	switch raw[0] {
	case 'n':
		*v = Value{}
	case 't', 'f':
		*v = TruthOf(raw[0] == 't')
	case '"':
		*v = TextOf("")
		err = json.Unmarshal(raw, &v.Text)
	case '[':
		var items []Value
		err = json.Unmarshal(raw, &items)
		*v = ListOf(items...)
	case '{':
		var object map[string]Value
		err = json.Unmarshal(raw, &object)
		keys, items := slices.Sorted(maps.Keys(object)), []Value(nil)
		for _, key := range keys {
			items = append(items, object[key])
		}
		*v = MappingOf(keys, items)
	default:
		*v = NumberOf(0)
		err = json.Unmarshal(raw, &v.Number)
	}
	return err
}

// Term is what is left of an expression that depends on variables or draws.
type Term struct {
	// Op is an operator, a function, a draw, "?" for a choice, or empty for a variable.
	Op   string
	Args []Value
	// Name and Lag identify a variable.
	Name string
	Lag  int
	// Draw counts a draw among those of its expression, from 1, in the order of the text.
	Draw int
}

func symbolic(t Term) Value { return Value{Kind: Symbolic, Term: &t} }

// Walk visits every term in v, arguments first.
func (v Value) Walk(visit func(*Term)) {
	if v.Term == nil {
		return
	}
	for _, arg := range v.Term.Args {
		arg.Walk(visit)
	}
	visit(v.Term)
}

// ErrNotLinear is returned by Linear.
var ErrNotLinear = errors.New("not linear")

// Linear writes v as a sum of constant multiples of variables and draws, which
// it passes to add, and of parts that are fixed, which it passes to add whole.
// A number is passed with a nil term.
func (v Value) Linear(fixed func(*Term) bool, add func(weight float64, t *Term)) error {
	return v.linear(1, fixed, add)
}

func (v Value) linear(weight float64, fixed func(*Term) bool, add func(float64, *Term)) error {
	t := v.Term
	switch {
	case v.numeric():
		add(weight*v.Number, nil)
		return nil
	case t == nil:
		return fmt.Errorf("%w: it is %s", ErrNotLinear, v.Kind)
	case t.Op == "" || t.Draw > 0 || fixed(t):
		add(weight, t)
		return nil
	case t.Op == "+":
		return errors.Join(t.Args[0].linear(weight, fixed, add), t.Args[1].linear(weight, fixed, add))
	case t.Op == "-":
		return errors.Join(t.Args[0].linear(weight, fixed, add), t.Args[1].linear(-weight, fixed, add))
	case t.Op == "*" && t.Args[0].numeric():
		return t.Args[1].linear(weight*t.Args[0].Number, fixed, add)
	case t.Op == "*" && t.Args[1].numeric():
		return t.Args[0].linear(weight*t.Args[1].Number, fixed, add)
	case t.Op == "/" && t.Args[1].numeric():
		return t.Args[0].linear(weight/t.Args[1].Number, fixed, add)
	}
	return ErrNotLinear
}

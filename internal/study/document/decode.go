package document

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// Decoder fills typed settings from nodes, for one set of parameters.
//
// A struct field takes the key in its json tag. The tag required:"true" makes
// the key obligatory, and short:"true" lets a bare scalar stand for the mapping
// of that key to it. A scalar may also stand for a list of one. A string type
// with a Choices method takes only those. A *Node is left undecoded.
type Decoder struct {
	Parameters formula.Parameters
	Budget     *formula.Budget
	Faults     *Faults
	// Mention is told every name in an expression or sum, unless it is nil.
	Mention func(name string)
}

// Chooser is a string type with a fixed set of values.
type Chooser interface{ Choices() []string }

// Resolve evaluates n if it is an expression. It returns nil for a faulty one.
func (d *Decoder) Resolve(n *Node) *Node {
	if n == nil || n.Kind != formula.Text || n.evaluated || !strings.HasPrefix(n.Text, "=") {
		return n
	}
	return d.evaluate(n)
}

func (d *Decoder) evaluate(n *Node) *Node {
	var v formula.Value
	var err error
	if n.parsed == nil {
		text, marked := strings.CutPrefix(n.Text, "=")
		if marked {
			text = " " + text // the columns stay those of the node's text
		}
		n.parsed, err = formula.Parse(text)
	}
	if err == nil {
		d.mention(n.parsed.Names())
		v, err = n.parsed.Evaluate(formula.Scope{Parameters: d.Parameters, Budget: d.Budget})
	}
	if err != nil {
		d.Faults.Place(n, err)
		return nil
	}
	return NodeOf(v, n.Place)
}

func (d *Decoder) mention(names []string) {
	for i := 0; i < len(names) && d.Mention != nil; i++ {
		d.Mention(names[i])
	}
}

// Holds evaluates a condition, whose equals sign may be left out.
func (d *Decoder) Holds(n *Node) (holds bool) {
	if n.Kind == formula.Text && !n.evaluated {
		n = d.evaluate(n)
	}
	d.Decode(n, &holds)
	return holds
}

// Value returns all that is under n, evaluated.
func (d *Decoder) Value(n *Node) formula.Value {
	n = d.Resolve(n)
	if n == nil || !d.spend(n) {
		return formula.Value{}
	}
	var keys []string
	var items []formula.Value
	for i, item := range n.Items {
		items = append(items, d.Value(item))
		if n.Kind == formula.Mapping {
			keys = append(keys, n.Keys[i].Text)
		}
	}
	switch n.Kind {
	case formula.List:
		return formula.ListOf(items...)
	case formula.Mapping:
		return formula.MappingOf(keys, items)
	}
	return n.Scalar
}

func (d *Decoder) spend(n *Node) bool {
	spent := *d.Budget < 0
	err := d.Budget.Spend(1)
	if err != nil && !spent {
		d.Faults.Add(n.Place, "%v", err)
	}
	return err == nil
}

// Decode fills what target points to. What n does not give keeps its value.
func (d *Decoder) Decode(n *Node, target any) { d.decode(n, reflect.ValueOf(target).Elem()) }

func (d *Decoder) decode(n *Node, v reflect.Value) {
	if v.Type() == reflect.TypeFor[*Node]() {
		v.Set(reflect.ValueOf(n))
		return
	}
	n = d.Resolve(n)
	if n.Empty() || !d.spend(n) {
		return
	}
	var err error
	vector, isVector := v.Addr().Interface().(*formula.Vector)
	switch {
	case isVector:
		err = d.vector(n, vector)
	case v.Kind() == reflect.Pointer:
		if v.IsNil() {
			v.Set(reflect.New(v.Type().Elem()))
		}
		d.decode(n, v.Elem())
	case v.Kind() == reflect.Struct:
		err = d.structure(n, v)
	case v.Kind() == reflect.Slice:
		err = d.list(n, v)
	case v.Kind() == reflect.Map:
		err = d.mapping(n, v)
	default:
		err = scalar(n, v)
	}
	for _, m := range setting.Mistakes(err) {
		d.Faults.Add(n.within(m.Line, m.Column), "%s", m.Cause)
	}
}

func expected(what string, n *Node) error {
	if n.Kind == formula.List || n.Kind == formula.Mapping {
		return fmt.Errorf("expected %s, not %s", what, n.Kind)
	}
	return fmt.Errorf("expected %s, not %.60q", what, n.Text)
}

func (d *Decoder) vector(n *Node, v *formula.Vector) (err error) {
	switch n.Kind {
	case formula.List:
		d.Decode(n, &v.Numbers)
	case formula.Text:
		e, errParse := formula.Parse(n.Text)
		if errParse == nil {
			d.mention(e.Names())
		}
		*v, err = formula.ParseSum(n.Text, d.Parameters, d.Budget)
	default:
		err = expected("a vector", n)
	}
	return err
}

func (d *Decoder) list(n *Node, v reflect.Value) error {
	items := n.Items
	element := v.Type().Elem()
	takesMapping := element.Kind() == reflect.Struct || element.Kind() == reflect.Pointer
	needsBrackets := element.Kind() == reflect.Slice || element == reflect.TypeFor[formula.Vector]()
	switch {
	case n.Kind == formula.List:
	case n.Kind == formula.Mapping && !takesMapping, element.Kind() == reflect.Slice:
		return expected("a list", n)
	default:
		items = []*Node{n}
	}
	v.Set(reflect.MakeSlice(v.Type(), len(items), len(items)))
	for i, item := range items {
		item = d.Resolve(item)
		switch {
		case item == nil:
		case item.Empty():
			d.Faults.Add(item.Place, "this item of the list has no value")
		case item.Kind == formula.Number && needsBrackets:
			// One missing pair of brackets is one mistake, not one for each number.
			d.Faults.Add(item.Place, "expected a list, not a number; a pair of brackets is missing: "+
				"a matrix is a list of rows and a space is a list of vectors, as in [[1, -1]]")
			v.SetLen(i + 1)
			return nil
		default:
			d.decode(item, v.Index(i))
		}
	}
	return nil
}

func (d *Decoder) mapping(n *Node, v reflect.Value) error {
	if n.Kind != formula.Mapping {
		return expected("a mapping", n)
	}
	v.Set(reflect.MakeMap(v.Type()))
	for i, key := range n.Keys {
		k, item := reflect.New(v.Type().Key()).Elem(), reflect.New(v.Type().Elem()).Elem()
		typed := *key
		if k.Kind() != reflect.String {
			typed.Scalar = plain(key.Text)
			typed.Kind = typed.Scalar.Kind
		}
		if err := scalar(&typed, k); err != nil {
			d.Faults.Add(key.Place, "%v", err)
			continue
		}
		d.decode(n.Items[i], item)
		v.SetMapIndex(k, item)
	}
	return nil
}

// Field is a setting of a struct.
type Field struct {
	reflect.StructField
	Key string
}

// Fields lists the settings of a struct, those of embedded structs included.
// A field with the tag study:"-" is filled by the loader, and is no key of a study.
func Fields(t reflect.Type) (fields []Field) {
	for t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	known, ok := knownFields.Load(t)
	if ok {
		return slices.Clone(known.([]Field))
	}
	for _, f := range reflect.VisibleFields(t) {
		key, _, _ := strings.Cut(f.Tag.Get("json"), ",")
		if key != "" && key != "-" && f.Tag.Get("study") != "-" {
			fields = append(fields, Field{StructField: f, Key: key})
		}
	}
	knownFields.Store(t, slices.Clone(fields))
	return fields
}

// knownFields holds the Fields of each type, which a large grid asks for in every cell.
var knownFields sync.Map

// Keys lists the keys of a struct's settings.
func Keys(t reflect.Type) (keys []string) {
	for _, f := range Fields(t) {
		keys = append(keys, f.Key)
	}
	return keys
}

func (d *Decoder) structure(n *Node, v reflect.Value) error {
	fields, keys := Fields(v.Type()), Keys(v.Type())
	if n.Kind != formula.Mapping {
		short := slices.IndexFunc(fields, func(f Field) bool { return f.Tag.Get("short") != "" })
		if short < 0 || n.Kind == formula.List {
			return expected("a mapping with keys such as "+strings.Join(keys[:min(len(keys), 3)], ", "), n)
		}
		n = n.Under(keys[short])
	}
	d.Respell(n, keys)
	var missing []error
	for _, f := range fields {
		item := n.Get(f.Key)
		d.decode(item, v.FieldByIndex(f.Index))
		if item.Empty() && f.Tag.Get("required") != "" {
			missing = append(missing, fmt.Errorf("the key %s is missing", f.Key))
		}
	}
	return errors.Join(missing...)
}

// Respell reports the unknown keys of a mapping. It gives each the nearest valid
// spelling, so that the mistakes under it are found too and none follow from it.
func (d *Decoder) Respell(n *Node, valid []string) {
	for _, key := range n.Keys {
		switch {
		case key.misspelt != "":
			d.Faults.Add(key.Place, "%v", setting.Unknown("key", key.misspelt, []string{key.Text}))
		case !slices.Contains(valid, key.Text):
			d.Faults.Add(key.Place, "%v", setting.Unknown("key", key.Text, valid))
			near := setting.Nearest(key.Text, valid)
			if near != "" && n.Get(near) == nil {
				key.misspelt, key.Text = key.Text, near
			}
		}
	}
}

func scalar(n *Node, v reflect.Value) error {
	x := n.Scalar.Number
	switch {
	case v.Kind() == reflect.String && n.Kind != formula.List && n.Kind != formula.Mapping:
		text := n.Text
		chooser, hasChoices := v.Interface().(Chooser)
		if hasChoices {
			text = n.Scalar.String()
			if !slices.Contains(chooser.Choices(), text) {
				return setting.Unknown("value", text, chooser.Choices())
			}
		}
		v.SetString(text)
	case v.Kind() == reflect.String:
		return fmt.Errorf("%w; text with \": \" in it needs quotes", expected("text", n))
	case v.Kind() == reflect.Bool && n.Kind == formula.Truth:
		v.SetBool(x != 0)
	case v.Kind() == reflect.Bool:
		return expected("true or false", n)
	case n.Kind == formula.Text && formula.CheckName(n.Text) == nil:
		return fmt.Errorf("%w; a parameter needs an equals sign, as in =%s", expected("a number", n), n.Text)
	case n.Kind == formula.Text && number.MatchString(n.Text):
		return fmt.Errorf("%w; leave out the quotes", expected("a number", n))
	case n.Kind != formula.Number:
		return expected("a number", n)
	case v.CanFloat():
		v.SetFloat(x)
	case x != math.Trunc(x):
		return expected("a whole number", n)
	case v.CanInt() && math.Abs(x) <= 1<<53:
		v.SetInt(int64(x))
	default:
		// The text is exact where a float is not.
		u, err := strconv.ParseUint(n.Text, 10, 64)
		if x >= 0 && x <= 1<<53-1 {
			u, err = uint64(x), nil
		}
		if err != nil || !v.CanUint() {
			return fmt.Errorf("%s is out of range", n.Text)
		}
		v.SetUint(u)
	}
	return nil
}

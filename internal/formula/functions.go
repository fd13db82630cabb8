package formula

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
)

// function is an operator or function of numbers.
type function struct {
	one func(x float64) float64
	two func(x, y float64) float64
	// truth marks a result that is true or false.
	truth bool
}

func comparison(holds func(x, y float64) bool) function {
	return function{two: func(x, y float64) float64 { return indicator(holds(x, y)) }, truth: true}
}

var functions = map[string]function{
	"+": {two: func(x, y float64) float64 { return x + y }},
	"-": {two: func(x, y float64) float64 { return x - y }},
	"*": {two: func(x, y float64) float64 { return x * y }},
	"/": {two: func(x, y float64) float64 { return x / y }},
	// The remainder has the sign of y, so that seasons run on through the burn-in.
	"%": {two: func(x, y float64) float64 { return x - float64(y*math.Floor(x/y)) }},
	"^": {two: math.Pow}, "pow": {two: math.Pow}, "min": {two: math.Min}, "max": {two: math.Max},

	"<":   comparison(func(x, y float64) bool { return x < y }),
	">":   comparison(func(x, y float64) bool { return x > y }),
	"<=":  comparison(func(x, y float64) bool { return x <= y }),
	">=":  comparison(func(x, y float64) bool { return x >= y }),
	"==":  comparison(func(x, y float64) bool { return x == y }),
	"!=":  comparison(func(x, y float64) bool { return x != y }),
	"and": comparison(func(x, y float64) bool { return x != 0 && y != 0 }),
	"or":  comparison(func(x, y float64) bool { return x != 0 || y != 0 }),

	"abs": {one: math.Abs}, "sqrt": {one: math.Sqrt}, "cbrt": {one: math.Cbrt},
	"exp": {one: math.Exp}, "log": {one: math.Log}, "log10": {one: math.Log10},
	"sin": {one: math.Sin}, "cos": {one: math.Cos}, "tan": {one: math.Tan},
	"asin": {one: math.Asin}, "acos": {one: math.Acos}, "atan": {one: math.Atan},
	"sinh": {one: math.Sinh}, "cosh": {one: math.Cosh}, "tanh": {one: math.Tanh},
	"floor": {one: math.Floor}, "ceil": {one: math.Ceil}, "round": {one: math.Round},
	"sign":       {one: func(x float64) float64 { return indicator(x > 0) - indicator(x < 0) }},
	"logistic":   {one: func(x float64) float64 { return 1 / (1 + math.Exp(-x)) }},
	"normal_cdf": {one: func(x float64) float64 { return math.Erfc(-x/math.Sqrt2) / 2 }},
}

// Arity counts the arguments of an operator or function of numbers. It is 0 for any other name.
func Arity(op string) int {
	switch {
	case functions[op].one != nil:
		return 1
	case functions[op].two != nil:
		return 2
	}
	return 0
}

// Function returns the operator or function of a term. One of a single
// argument ignores the second.
func Function(op string) func(x, y float64) float64 {
	f := functions[op]
	if f.one != nil {
		return func(x, _ float64) float64 { return f.one(x) }
	}
	return f.two
}

// draws gives the argument of each draw, if it has one.
var draws = map[string]string{"normal": "", "uniform": "", "student": "df", "chisq": "df", "bernoulli": "p"}

// IsDraw reports whether a function draws a random number.
func IsDraw(name string) bool { _, ok := draws[name]; return ok }

var functionNames = slices.DeleteFunc(
	slices.Concat(sortedKeys(draws), sortedKeys(functions), sortedKeys(builders), []string{"map"}),
	func(name string) bool { return CheckName(name) != nil })

func sortedKeys[V any](m map[string]V) []string { return slices.Sorted(maps.Keys(m)) }

func checkDraw(name string, args []Value) error {
	argument := draws[name]
	switch {
	case len(args) != min(len(argument), 1):
		return fmt.Errorf("write %s(%s); scale and shift a draw by arithmetic, as in 1 + 2*normal()", name, argument)
	case argument == "df" && (args[0].Kind != Number || args[0].Number <= 0):
		return fmt.Errorf("the degrees of freedom of %s must be a fixed positive number", name)
	case argument == "p" && args[0].numeric() && (args[0].Number < 0 || args[0].Number > 1):
		return errors.New("the probability of bernoulli must be from 0 to 1")
	}
	return scalars(name, args)
}

func scalars(op string, args []Value) error {
	for _, arg := range args {
		if !arg.numeric() && arg.Kind != Symbolic {
			return fmt.Errorf("%s needs numbers, not %s", op, arg.Kind)
		}
	}
	return nil
}

func equal(a, b Value) bool {
	if a.numeric() && b.numeric() {
		return a.Number == b.Number
	}
	return a.Kind == b.Kind && a.Text == b.Text &&
		slices.Equal(a.Keys, b.Keys) && slices.EqualFunc(a.Items, b.Items, equal)
}

// apply computes an operator or function, item by item for lists.
func apply(op string, args ...Value) (Value, error) {
	f, arity := functions[op], Arity(op)
	if (op == "min" || op == "max") && len(args) > 2 {
		first, err := apply(op, args[:len(args)-1]...)
		if err != nil {
			return first, err
		}
		args = []Value{first, args[len(args)-1]}
	}
	if len(args) != arity {
		wanted := [...]string{1: "one argument", 2: "two arguments"}[arity]
		return Value{}, fmt.Errorf("%s takes %s, not %d", op, wanted, len(args))
	}
	a, b := args[0], args[arity-1]
	switch {
	case (op == "==" || op == "!=") && a.Kind != Symbolic && b.Kind != Symbolic:
		return TruthOf(equal(a, b) == (op == "==")), nil
	case a.Kind == List || b.Kind == List:
		return applyToItems(op, args)
	case a.numeric() && b.numeric() && f.truth:
		return TruthOf(f.two(a.Number, b.Number) != 0), nil
	case a.numeric() && b.numeric():
		x := Function(op)(a.Number, b.Number)
		if math.IsNaN(x) || math.IsInf(x, 0) {
			return a, fmt.Errorf("%s gives %v here, which is not a finite number", op, x)
		}
		return NumberOf(x + 0), nil
	}
	return symbolic(Term{Op: op, Args: args}), scalars(op, args)
}

func applyToItems(op string, args []Value) (Value, error) {
	a, b := args[0], args[len(args)-1]
	if len(args) == 2 && a.Kind == List && b.Kind == List {
		switch {
		case op != "+" && op != "-":
			return a, fmt.Errorf("%s is not defined for two lists; matmul(a, b) multiplies matrices", op)
		case len(a.Items) != len(b.Items):
			return a, fmt.Errorf("the lists have %d and %d items; concat(a, b) joins lists", len(a.Items), len(b.Items))
		case len(a.Items) > 0 && (a.Items[0].Kind == List) != (b.Items[0].Kind == List):
			return a, fmt.Errorf("%s needs two lists of the same shape", op)
		}
	}
	items := make([]Value, max(len(a.Items), len(b.Items)))
	for i := range items {
		inner := slices.Clone(args)
		for j, arg := range args {
			switch {
			case arg.Kind == Symbolic:
				return a, errors.New("a list cannot be combined with a variable; take an item of it, as in a[0]")
			case arg.Kind == List && i < len(arg.Items):
				inner[j] = arg.Items[i]
			case arg.Kind == Mapping:
				return a, scalars(op, args[j:])
			}
		}
		var err error
		items[i], err = apply(op, inner...)
		if err != nil {
			return a, err
		}
	}
	return ListOf(items...), nil
}

// notWhole says that a value is not a whole number within bounds.
func notWhole(v Value, what string, least, most int) error {
	if v.Kind == Number && v.Number > float64(least) && v.Number < float64(most) {
		return fmt.Errorf("%s must be a whole number, not %s; floor, ceil and round make one", what, v)
	}
	return fmt.Errorf("%s must be a whole number from %d to %d, not %s", what, least, most, v)
}

// Whole returns v as an integer within bounds, or 0 and an error.
func Whole(v Value, what string, least, most int) (int, error) {
	if v.Kind != Number || v.Number != math.Trunc(v.Number) || v.Number < float64(least) || v.Number > float64(most) {
		return 0, notWhole(v, what, least, most)
	}
	return int(v.Number), nil
}

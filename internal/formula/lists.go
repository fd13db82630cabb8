package formula

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// maxSide keeps a square matrix below MaxSize.
const maxSide = 200

// builders make and take apart lists. A matrix is a list of rows.
var builders = map[string]func(args []Value) (Value, error){
	"identity": identity, "diagonal": diagonal, "transpose": transpose, "matmul": matmul,
	"zeros": filled("zeros", 0), "ones": filled("ones", 1),
	"repeat": repeat, "concat": concat, "len": length, "sum": sum,
}

func tabulate(n int, item func(i int) Value) Value {
	items := make([]Value, n)
	for i := range items {
		items[i] = item(i)
	}
	return ListOf(items...)
}

func matrixOf(rows, cols int, at func(i, j int) float64) Value {
	return tabulate(rows, func(i int) Value { return tabulate(cols, func(j int) Value { return NumberOf(at(i, j)) }) })
}

func isVector(v Value) bool {
	return v.Kind == List && !slices.ContainsFunc(v.Items, func(item Value) bool { return !item.numeric() })
}

// shape returns zeros if v is not a matrix.
func shape(v Value) (rows, cols int) {
	for _, row := range v.Items {
		if v.Kind != List || !isVector(row) || len(row.Items) != len(v.Items[0].Items) {
			return 0, 0
		}
		rows, cols = rows+1, len(row.Items)
	}
	return rows, cols
}

// span is a..b.
func span(a, b Value) (Value, error) {
	from, errFrom := Whole(a, "the start of a range", -1e9, 1e9)
	to, errTo := Whole(b, "the end of a range", -1e9, 1e9)
	if to-from >= MaxSize {
		return a, errTooLarge
	}
	numbers := tabulate(max(to-from+1, 0), func(i int) Value { return NumberOf(float64(from + i)) })
	return numbers, errors.Join(errFrom, errTo)
}

func identity(args []Value) (Value, error) {
	if len(args) != 1 {
		return Value{}, errors.New("write identity(n)")
	}
	n, err := Whole(args[0], "the order of identity", 0, maxSide)
	return matrixOf(n, n, func(i, j int) float64 { return indicator(i == j) }), err
}

func diagonal(args []Value) (Value, error) {
	if len(args) != 1 || !isVector(args[0]) || len(args[0].Items) > maxSide {
		return Value{}, fmt.Errorf("write diagonal([a, b, ...]), with up to %d numbers", maxSide)
	}
	d := args[0].Items
	return matrixOf(len(d), len(d), func(i, j int) float64 { return indicator(i == j)*d[i].Number + 0 }), nil
}

func filled(name string, x float64) func([]Value) (Value, error) {
	return func(args []Value) (Value, error) {
		if len(args) != 1 && len(args) != 2 {
			return Value{}, fmt.Errorf("write %s(n) for a list, or %[1]s(rows, columns) for a matrix", name)
		}
		v := NumberOf(x)
		for _, arg := range slices.Backward(args) {
			n, err := Whole(arg, "the size of "+name, 0, maxSide)
			if err != nil {
				return v, err
			}
			v = ListOf(slices.Repeat([]Value{v}, n)...)
		}
		return v, nil
	}
}

func transpose(args []Value) (Value, error) {
	if len(args) == 1 {
		rows, cols := shape(args[0])
		if rows > 0 {
			return matrixOf(cols, rows, func(i, j int) float64 { return args[0].Items[j].Items[i].Number }), nil
		}
	}
	return Value{}, errors.New("write transpose(a), where a is a list of rows of equal length")
}

func matmul(args []Value) (Value, error) {
	const most = 100
	if len(args) != 2 {
		return Value{}, errors.New("write matmul(a, b)")
	}
	rows, inner := shape(args[0])
	height, cols := shape(args[1])
	if rows == 0 || inner != height || max(rows, inner, cols) > most {
		const cause = "matmul cannot multiply %d x %d by %d x %d; it takes matrices of up to %d rows and columns"
		return Value{}, fmt.Errorf(cause, rows, inner, height, cols, most)
	}
	return matrixOf(rows, cols, func(i, j int) (x float64) {
		for k := range inner {
			x = math.FMA(args[0].Items[i].Items[k].Number, args[1].Items[k].Items[j].Number, x)
		}
		return x
	}), nil
}

func repeat(args []Value) (Value, error) {
	if len(args) != 2 {
		return Value{}, errors.New("write repeat(value, n)")
	}
	n, err := Whole(args[1], "the count of repeat", 0, MaxSize)
	return ListOf(slices.Repeat(args[:1], n)...), err
}

func concat(args []Value) (Value, error) {
	var items []Value
	for _, arg := range args {
		if arg.Kind != List {
			return arg, fmt.Errorf("concat joins lists, not %s", arg.Kind)
		}
		items = append(items, arg.Items...)
	}
	return ListOf(items...), nil
}

func length(args []Value) (Value, error) {
	if len(args) != 1 || args[0].Kind != List {
		return Value{}, errors.New("write len(list)")
	}
	return NumberOf(float64(len(args[0].Items))), nil
}

func sum(args []Value) (Value, error) {
	if len(args) != 1 || !isVector(args[0]) {
		return Value{}, errors.New("write sum(list of numbers)")
	}
	total := 0.0
	for _, item := range args[0].Items {
		total += item.Number
	}
	return NumberOf(total), nil
}

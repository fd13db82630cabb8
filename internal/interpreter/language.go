package interpreter

import (
	_ "embed"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"

	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/random"
)

// Language is the key by which a study names a script.
type Language string

// The languages that have a driver.
const (
	R      Language = "r"
	Python Language = "python"
)

var (
	//go:embed driver.R
	driverR string
	//go:embed driver.py
	driverPython string
)

// language is all that differs between the interpreters.
type language struct {
	// The program is looked for on the PATH, unless the environment variable names another.
	program, variable  string
	flags              []string
	driver, driverFile string
	// literal writes a value so that the driver can read it.
	literal func(formula.Value) string
	// appendHead appends what comes before the inputs of so many calls.
	appendHead func(b []byte, calls int) []byte
	// appendInput appends one call's input: a seed for the language's generator, and the sample, which may be empty.
	appendInput func(b []byte, seed *random.Stream, sample []float64) []byte
}

var languages = map[Language]*language{
	R: {
		program: "Rscript", variable: "COINTGRID_RSCRIPT", driver: driverR, driverFile: "cointgrid.R",
		literal: literalInR, appendHead: appendHeadForR, appendInput: appendInputForR,
	},
	Python: {
		program: "python3", variable: "COINTGRID_PYTHON", driver: driverPython, driverFile: "cointgrid.py",
		flags: []string{"-u"}, literal: literalInJSON,
		appendHead: func(b []byte, _ int) []byte { return b }, appendInput: appendInputForPython,
	},
}

// environment gives the numerical libraries one thread, since the grid has an interpreter on every
// core already and threaded sums differ in their last bits. It also fixes the order of Python's sets.
var environment = []string{
	"OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1", "MKL_NUM_THREADS=1", "BLIS_NUM_THREADS=1",
	"VECLIB_MAXIMUM_THREADS=1", "NUMEXPR_NUM_THREADS=1", "NUMBA_NUM_THREADS=1", "PYTHONHASHSEED=0",
}

// find returns the path of the interpreter.
func (l *language) find() (string, error) {
	named := os.Getenv(l.variable)
	if named != "" {
		path, err := exec.LookPath(named)
		if err != nil {
			return "", fmt.Errorf("%s names %s, which is not a program on this host", l.variable, named)
		}
		return path, nil
	}
	path, err := exec.LookPath(l.program)
	if err != nil {
		return "", fmt.Errorf("%s is not on the PATH; install it, or name it in %s", l.program, l.variable)
	}
	return path, nil
}

// appendHeadForR starts a list in version 2 of R's binary serialization ("R Internals", Serialization
// Formats), with two vectors for each call. R reads those whole, and would cut up one long vector far more slowly.
func appendHeadForR(b []byte, calls int) []byte {
	const version, byR230, list = 2, 0x020300, 19
	return appendInts(append(b, "B\n"...), version, byR230, byR230, list, 2*calls)
}

// appendInputForR gives a whole .Random.seed for R's default generators. With set.seed,
// which takes 32 bits, some pair among 100,000 replications would share its numbers.
func appendInputForR(b []byte, seed *random.Stream, sample []float64) []byte {
	const integers, doubles = 13, 14
	// The state follows the code of the generators and a position, at which it is mixed before its first use.
	const generators, words = 10403, 624
	b = appendInts(b, integers, 2+words, generators, words)
	for range words / 2 {
		b = binary.LittleEndian.AppendUint64(b, seed.Uint64())
	}
	return appendDoubles(appendInts(b, doubles, len(sample)), sample)
}

// appendInputForPython gives a seed of 128 bits.
func appendInputForPython(b []byte, seed *random.Stream, sample []float64) []byte {
	b = binary.LittleEndian.AppendUint64(b, seed.Uint64())
	b = binary.LittleEndian.AppendUint64(b, seed.Uint64())
	return appendDoubles(b, sample)
}

func literalInJSON(v formula.Value) string {
	text, _ := json.Marshal(v) // a Value always marshals
	return string(text)
}

// literalInR makes a vector of a list of like scalars, a matrix of a list of
// equally long lists of numbers, and a list of any other list or mapping.
func literalInR(v formula.Value) string {
	items := make([]string, len(v.Items))
	for i, item := range v.Items {
		items[i] = literalInR(item)
		if v.Kind == formula.Mapping {
			items[i] = strconv.QuoteToASCII(v.Keys[i]) + "=" + items[i]
		}
	}
	arguments := "(" + strings.Join(items, ",") + ")"
	switch {
	case v.Kind == formula.Number && v.Number == math.Trunc(v.Number) && math.Abs(v.Number) < 1e15:
		return v.String()
	case v.Kind == formula.Number:
		// R does not always round a decimal fraction to the nearest double.
		return strconv.FormatFloat(v.Number, 'x', -1, 64)
	case v.Kind == formula.Truth:
		return strings.ToUpper(v.String())
	case v.Kind == formula.Text:
		return strconv.QuoteToASCII(v.Text)
	case isVector(v, formula.Number) || isVector(v, formula.Truth) || isVector(v, formula.Text):
		return "c" + arguments
	case isMatrix(v):
		return "rbind" + arguments
	case v.Kind == formula.List || v.Kind == formula.Mapping:
		return "list" + arguments
	}
	return "NULL"
}

func isVector(v formula.Value, of formula.Kind) bool {
	isOther := func(item formula.Value) bool { return item.Kind != of }
	return v.Kind == formula.List && len(v.Items) > 0 && !slices.ContainsFunc(v.Items, isOther)
}

func isMatrix(v formula.Value) bool {
	isNoRow := func(row formula.Value) bool {
		return !isVector(row, formula.Number) || len(row.Items) != len(v.Items[0].Items)
	}
	return isVector(v, formula.List) && !slices.ContainsFunc(v.Items, isNoRow)
}

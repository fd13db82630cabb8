package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/endtoend"
	"github.com/cointgrid/cointgrid/internal/reference"
)

func TestMain(m *testing.M) { endtoend.Main(m) }

// call runs the command, with stdin as its standard input.
func call(t *testing.T, stdin string, args ...string) (stdout, stderr string, code int) {
	t.Helper()
	var out, messages bytes.Buffer
	command := exec.CommandContext(t.Context(), endtoend.Command(t, "vecm"), args...)
	command.Stdin, command.Stdout, command.Stderr = strings.NewReader(stdin), &out, &messages
	err := command.Run()
	if command.ProcessState == nil {
		t.Fatal(err)
	}
	return out.String(), messages.String(), command.ProcessState.ExitCode()
}

// answer decodes the JSON of a call that must succeed. There are hundreds of
// them, so it saves the start of a process.
func answer[T any](t *testing.T, args ...string) (result T) {
	t.Helper()
	out, err := os.Create(filepath.Join(t.TempDir(), "answer.json"))
	if err != nil {
		t.Fatal(err)
	}
	arguments, stdout, stderr := os.Args, os.Stdout, os.Stderr
	os.Args, os.Stdout, os.Stderr = slices.Concat([]string{"vecm"}, args, []string{"--format=json"}), out, out
	code := execute()
	os.Args, os.Stdout, os.Stderr = arguments, stdout, stderr
	text, err := os.ReadFile(out.Name())
	// Any notices come before the object.
	_, object, _ := bytes.Cut(text, []byte("{\n"))
	err = errors.Join(err, out.Close(), json.Unmarshal(append([]byte("{"), object...), &result))
	if err != nil || code != 0 {
		t.Fatalf("vecm %s: exit %d, %v\n%s", strings.Join(args, " "), code, err, text)
	}
	return result
}

func save(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "data.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// danish writes the four Danish series, without dates. The function may change
// a row, and add the values of further columns.
func danish(t *testing.T, change func(i int, row []float64) []float64, further ...string) string {
	t.Helper()
	set := reference.Load(t, "denmark")
	text := strings.Join(append(set.Variables, further...), ",") + "\n"
	for i := range set.Data.RawMatrix().Rows {
		row := strings.Trim(fmt.Sprint(change(i, mat.Row(nil, i, set.Data))), "[]")
		text += strings.ReplaceAll(row, " ", ",") + "\n"
	}
	return save(t, text)
}

func unchanged(_ int, row []float64) []float64 { return row }

func nearList(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%s has %d values, want %d", what, len(got), len(want))
	}
	reference.NearMatrix(t, what, mat.NewVecDense(len(got), got), mat.NewVecDense(len(want), want), tolerance)
}

func expectText(t *testing.T, text string, parts ...string) {
	t.Helper()
	flat := strings.Join(strings.Fields(text), " ")
	for _, part := range parts {
		if !strings.Contains(flat, part) {
			t.Errorf("%q is missing from\n%s", part, text)
		}
	}
}

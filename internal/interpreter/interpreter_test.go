package interpreter

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/random"
)

// The tests that need R and Python are in internal/endtoend.

func anyCall(s *Session) *Function {
	f := s.Function(Call{
		Script: Script{Language: R, File: "mine.R"}, Name: Generate, Rows: 1, Columns: []string{"x"},
		Seed: func(int) random.Stream { return random.NewKey("test").Stream() },
	})
	f.Renew(1)
	return f
}

func TestWithoutAPoolNothingRuns(t *testing.T) {
	var s Session
	if err := s.Start(); err != nil {
		t.Fatalf("a session without code needs no permission: %v", err)
	}
	_, err := anyCall(&s).Result(0)
	for _, err := range []error{err, s.Lost(), s.Start()} {
		if !errors.Is(err, ErrNotAllowed) {
			t.Errorf("got %v, want a refusal", err)
		}
	}
}

func TestAMissingInterpreterIsNoFailureOfASample(t *testing.T) {
	t.Setenv("COINTGRID_RSCRIPT", t.TempDir()+"/Rscript")
	s := Session{Pool: NewPool(io.Discard, DefaultLimit)}
	defer s.Pool.Close()
	_, err := anyCall(&s).Result(0)
	for _, err := range []error{err, s.Lost(), s.Start()} {
		if err == nil || !strings.Contains(err.Error(), "COINTGRID_RSCRIPT names") {
			t.Errorf("got %v, want the variable's name", err)
		}
	}
}

func TestParametersInR(t *testing.T) {
	for text, want := range map[string]string{
		`{"T": 100, "b": -0.375}`: `list("T"=100,"b"=-0x1.8p-02)`,
		`[[1, 2], [3, 4]]`:        `rbind(c(1,2),c(3,4))`,
		`[[1, 2], [3]]`:           `list(c(1,2),c(3))`,
		`[true, "é\"\n", null]`:   `list(TRUE,"\u00e9\"\n",NULL)`,
		`[]`:                      `list()`,
	} {
		var v formula.Value
		if err := json.Unmarshal([]byte(text), &v); err != nil {
			t.Fatal(err)
		}
		got := literalInR(v)
		if got != want {
			t.Errorf("%s is %s, want %s", text, got, want)
		}
	}
}

func TestUnusableResultsAreSaidInWords(t *testing.T) {
	for want, r := range map[string]Returned{
		"the result is a missing value":  {0, math.NaN(), 0, 0, 0},
		"the p_value is a missing value": {3, 1, math.NaN(), 0, 0},
		"the p_value is 1.5":             {3, 1, 1.5, 0, 0},
		"the estimate is infinite":       {4, 0, 0, math.Inf(-1), 0},
		"the se is -1":                   {12, 0, 0, 1, -1},
	} {
		err := r.Check(true)
		if err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%v: got %v, want %s", r, err, want)
		}
	}
}

func TestOutputIsLoggedInWholeLines(t *testing.T) {
	var lines []string
	w := lineWriter{log: func(line string) { lines = append(lines, line) }}
	for _, part := range []string{"a", "b\nc\r\n\n", "d"} {
		_, _ = w.Write([]byte(part))
	}
	w.flush()
	if !slices.Equal(lines, []string{"ab", "c", "", "d"}) {
		t.Errorf("got %q", lines)
	}
}

func FuzzReadAnswer(f *testing.F) {
	for _, text := range []string{"+\n!failed", "+", "\n", "?a\n+", "+\nx"} {
		header := binary.LittleEndian.AppendUint32(nil, uint32(len(text)))
		header = binary.LittleEndian.AppendUint32(header, 1)
		whole := appendDoubles(append(header, text...), []float64{0.1})
		f.Add(whole)
		f.Add(whole[:len(whole)-1])
	}
	f.Fuzz(func(t *testing.T, answer []byte) {
		lines, err := readAnswer(bytes.NewReader(answer), 2, make([]float64, 1))
		if err == nil && len(lines) != 2 {
			t.Errorf("got the lines %q", lines)
		}
		for _, line := range lines {
			if (errorOf(line) == nil) != strings.HasPrefix(line, markDone) {
				t.Errorf("%q is misread", line)
			}
		}
	})
}

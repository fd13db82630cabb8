package datafile

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"

	"gonum.org/v1/gonum/mat"

	"github.com/cointgrid/cointgrid/internal/endtoend"
)

var seeds = []string{
	"Title\ndate,a,b\n1990Q1,1.5,NA\n1990Q2,2,3\n1990Q3,4,\"5\"\nTotal,7.5,8\n",
	"year;month;day;a\n1990;1;31;1.234,5\n;2;28;2\n;3;31;-1e3\n",
	"# a b\n1 2 3\n2 4 5\n3 4 1\n",
	"date\ttime\ta\n1/2/99\t9:00\t1\n1/2/99\t10:00\t2\n",
	"\xff\xfea\x00\n\x001\x00\n\x002\x00",
	"cell;method;measure;level;value;note\nT=1;p=2;m;rejection;5%;3,5;\"a\nb\"\n",
	publishedHeader + "T=1;p=2,m,mean,,1.5,1e5,\n",
}

// checkReaders holds for any bytes: a file is refused with a Mistake, or gives
// what its reader promises.
func checkReaders(t *testing.T, raw []byte) {
	refused := func(err error) bool {
		if _, ok := errors.AsType[*Mistake](err); err != nil && !ok {
			t.Fatalf("%q: %v is no Mistake", raw, err)
		}
		return err != nil
	}
	infinite := func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }
	if text, err := Text(raw); err == nil && (!utf8.ValidString(text) || strings.ContainsAny(text, "\r\x00\ufeff")) {
		t.Fatalf("%q: decoded to %q", raw, text)
	}
	if d, err := read(string(raw)); !refused(err) {
		rows, columns := d.Values.Dims()
		if rows < 2 || rows != len(d.Lines) || columns != len(d.Names) || d.Dates != nil && len(d.Dates) != rows ||
			!slices.IsSorted(d.Lines) || d.Season > d.Frequency || d.Season < min(d.Frequency, 1) || slices.ContainsFunc(d.Values.RawMatrix().Data, infinite) {
			t.Fatalf("%q: got %+v", raw, d)
		}
	}
	if figures, err := ReadPublished("f", raw); !refused(err) {
		for _, f := range figures {
			if infinite(f.Value) || f.Level < 0 || f.Level >= 1 || f.Replications < 0 || f.Decimals < 0 || f.Method == "" {
				t.Fatalf("%q: got %+v", raw, f)
			}
		}
	}
}

func FuzzReaders(f *testing.F) {
	for _, seed := range endtoend.Mutants(seeds...) {
		f.Add([]byte(seed))
	}
	f.Fuzz(checkReaders)
}

// FuzzNumber holds parseNumber to the standard library wherever both read a text.
func FuzzNumber(f *testing.F) {
	for _, seed := range []string{"1.5", "-.5e-3", "1,234.5", "+7.", "1e400"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		n, ok := parseNumber(text, point)
		if want, err := strconv.ParseFloat(text, 64); ok && err == nil && n.value != want {
			t.Fatalf("%q: got %v, want %v", text, n.value, want)
		}
		swapped := strings.NewReplacer(".", ",", ",", ".").Replace(text)
		if m, fine := parseNumber(swapped, comma); fine && (!ok || m != n) {
			t.Fatalf("%q is %v, but %q is %v", swapped, m, text, n)
		}
	})
}

// Random walks of any size and rounding are read exactly and never taken for
// dates. Only a doubt about the decimal mark may stop the reading.
func TestRandomSeriesSurviveEveryLayout(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 400 {
		separator, mark := []string{",", ";", "\t", "  "}[rng.IntN(4)], "."
		if separator != "," && rng.IntN(2) == 0 {
			mark = ","
		}
		names := []string{"y", "m", "r", "p"}[:2+rng.IntN(3)]
		want := mat.NewDense(20+rng.IntN(20), len(names), nil)
		lines := make([][]string, want.RawMatrix().Rows)
		for j := range names {
			x := []float64{0, 5, 1974, 19741, 36526, 197401, 19740101}[rng.IntN(7)]
			step, drift, decimals := math.Pow(10, float64(rng.IntN(4)-1)), rng.Float64(), rng.IntN(5)
			for i := range lines {
				x += step * (drift + rng.NormFloat64())
				text := strconv.FormatFloat(x, 'f', decimals, 64)
				value, _ := strconv.ParseFloat(text, 64)
				want.Set(i, j, value)
				lines[i] = append(lines[i], strings.Replace(text, ".", mark, 1))
			}
		}
		text := strings.Join(names, separator) + "\n"
		for _, line := range lines {
			text += strings.Join(line, separator) + "\n"
		}
		d, err := read(text)
		if err != nil && !strings.Contains(err.Error(), "may have decimals or a thousands separator") || err == nil && !mat.Equal(d.Values, want) {
			t.Fatalf("got %+v, %v from\n%s", d, err, text)
		}
	}
}

// shipped gives the project's CSV files below a folder, as encoding/csv reads them.
func shipped(t *testing.T, folder string, check func(name string, raw []byte, records [][]string)) {
	err := filepath.WalkDir(filepath.Join("../..", folder), func(name string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(name) != ".csv" {
			return err
		}
		raw, err := os.ReadFile(name)
		if err != nil {
			return err
		}
		records, err := csv.NewReader(bytes.NewReader(raw)).ReadAll()
		if err == nil {
			check(name, raw, records)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestShippedPublishedFiles(t *testing.T) {
	files := 0
	shipped(t, "experiments", func(name string, raw []byte, records [][]string) {
		column := slices.Index(records[0], "value")
		if column < 0 {
			return
		}
		files++
		figures, err := ReadPublished(name, raw)
		if err != nil || len(figures) != len(records)-1 {
			t.Fatalf("%s: %d figures, error %v", name, len(figures), err)
		}
		for i, f := range figures {
			if got, want := strconv.FormatFloat(f.Value, 'f', f.Decimals, 64), records[i+1][column]; got != want {
				t.Errorf("%s: read %s as %s", name, want, got)
			}
		}
	})
	if files == 0 {
		t.Error("no published files were found")
	}
}

func TestReferenceSeries(t *testing.T) {
	files := 0
	shipped(t, "testdata/reference", func(name string, raw []byte, records [][]string) {
		if records[0][0] != "date" {
			return
		}
		files++
		var want []float64
		for _, record := range records[1:] {
			for _, text := range record[1:] {
				x, _ := strconv.ParseFloat(text, 64)
				want = append(want, x)
			}
		}
		d := mustRead(t, string(raw))
		if summary(d) != fmt.Sprint(records[0][1:], want) || d.Frequency != 4 || !strings.HasSuffix(records[1][0], fmt.Sprint("Q", d.Season)) || d.Notices != nil {
			t.Errorf("%s: got %+v", name, d)
		}
	})
	if files == 0 {
		t.Error("no reference series were found")
	}
}

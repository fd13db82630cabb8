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
	"name,1990,1991,1992,1993,1994\na,1,2,3,5,4\nb,..,2,1,1,7\n",
	"key,date,value\na,1990,1\nb,1990,2\na,1991,4\nb,1991,3\na,1992,1\nb,1992,6\n",
	"Price,Close,Close\nTicker,A,B\nDate,,\n2021-03-04,1,2\n2021-03-03,.,.\n2021-03-02,3,1\n2021-03-01,4,4\n",
	"/* note */\n<1960 Q1>\na b\n1 2\n4 3\n",
	"date,a,date,b\n1990,1,1991,2\n1991,3,1992,5\n1992,2,,\n",
	publishedHeader + "T=1;p=2,m,mean,,1.5,1e5,\n",
}

// checkReaders holds for any bytes: a file is refused with a Mistake, or gives
// what its reader promises.
func checkReaders(t *testing.T, raw []byte) {
	refused := func(err error) bool {
		_, ok := errors.AsType[*Mistake](err)
		if err != nil && !ok {
			t.Fatalf("%q: %v is no Mistake", raw, err)
		}
		return err != nil
	}
	infinite := func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }
	text, err := Text(raw)
	if err == nil && (!utf8.ValidString(text) || strings.ContainsAny(text, "\r\x00\ufeff")) {
		t.Fatalf("%q: decoded to %q", raw, text)
	}
	d, err := read(string(raw))
	if !refused(err) {
		rows, columns := d.Values.Dims()
		if rows < 2 || rows != len(d.Lines) || columns != len(d.Names) || d.Dates != nil && len(d.Dates) != rows ||
			d.Season > d.Frequency || d.Season < min(d.Frequency, 1) ||
			slices.ContainsFunc(d.Values.RawMatrix().Data, infinite) {
			t.Fatalf("%q: got %+v", raw, d)
		}
	}
	figures, err := ReadPublished("f", raw)
	if !refused(err) {
		for _, f := range figures {
			if infinite(f.Value) || f.Level < 0 || f.Level >= 1 || f.Replications < 0 || f.Decimals < 0 ||
				f.Method == "" {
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
		inDoubt := strings.Contains(fmt.Sprint(err), "may have decimals or a thousands separator")
		if !inDoubt && (err != nil || !mat.Equal(d.Values, want)) {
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
			got, want := strconv.FormatFloat(f.Value, 'f', f.Decimals, 64), records[i+1][column]
			if got != want {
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
		if records[0][0] != "date" || !strings.Contains(records[1][0], "Q") {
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
		inSeason := d.Frequency == 4 && strings.HasSuffix(records[1][0], fmt.Sprint("Q", d.Season))
		if summary(d) != fmt.Sprint(records[0][1:], want) || !inSeason || d.Notices != nil {
			t.Errorf("%s: got %+v", name, d)
		}
	})
	if files == 0 {
		t.Error("no reference series were found")
	}
}

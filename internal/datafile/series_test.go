package datafile

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func read(text string, columns ...string) (*Data, error) {
	table, err := Read([]File{{Name: "f", Raw: []byte(text)}}, nil)
	if err != nil {
		return nil, err
	}
	return table.Select(Request{Variables: columns})
}

func mustRead(t *testing.T, text string, columns ...string) *Data {
	t.Helper()
	d, err := read(text, columns...)
	if err != nil {
		t.Fatalf("%v\nin:\n%s", err, text)
	}
	return d
}

// summary gives the names, then the values row by row.
func summary(d *Data) string { return fmt.Sprint(d.Names, d.Values.RawMatrix().Data) }

func encode(t *testing.T, e encoding.Encoding, text string) string {
	t.Helper()
	out, err := e.NewEncoder().String(text)
	if err != nil {
		t.Fatal(err)
	}
	return out
}

// encodings gives a text as other systems save it.
func encodings(t *testing.T, text string) map[string]string {
	crlf := strings.ReplaceAll(text, "\n", "\r\n")
	return map[string]string{
		"UTF-8":               text,
		"byte-order mark":     "\ufeff" + crlf,
		"old Mac":             strings.ReplaceAll(text, "\n", "\r"),
		"converted twice":     strings.ReplaceAll(text, "\n", "\r\r\n"),
		"DOS":                 crlf + "\x1a",
		"no last line end":    strings.TrimSuffix(text, "\n"),
		"Windows-1252":        encode(t, charmap.Windows1252, crlf),
		"UTF-16LE":            encode(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), crlf),
		"UTF-16BE":            encode(t, unicode.UTF16(unicode.BigEndian, unicode.UseBOM), text),
		"UTF-16LE, unmarked":  encode(t, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), text),
		"UTF-16BE, unmarked":  encode(t, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), text),
		"UTF-32LE":            encode(t, utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), text),
		"UTF-32BE":            encode(t, utf32.UTF32(utf32.BigEndian, utf32.UseBOM), text),
		"edited in both ways": "Donn\xe9es\n" + text,
	}
}

func TestLayoutsGiveTheSameSeries(t *testing.T) {
	const want = "[débit b] [1234.5 -2 3 0.25 5 7]"
	for name, text := range map[string]string{
		"plain":             "débit,b\n1234.5,-2\n3,0.25\n5,7\n",
		"semicolons":        "débit;b\n1234,5;-2\n3;0,25\n5;7\n",
		"semicolons, point": "débit;b\n1234.5;-2\n3;0.25\n5;7\n",
		"grouped":           "débit;b\n1.234,5;-2\n3;0,25\n5;7\n",
		"grouped by space":  "débit\tb\n1\u00a0234,5\t\u20132\n3\t0,25\n5\t7\n",
		"grouped, quoted":   "débit,b\n\"1,234.5\",-2\n3,.25\n5.,+7\n",
		"quoted commas":     "\"débit\",\"b\"\n\"1234,5\",\"-2\"\n\"3\",\"0,25\"\n\"5\",\"7\"\n",
		"padded":            " débit , \"b\" \n 1234.5 ,\t-2\n\" 3 \" , 0.25\n5,7  \n",
		"aligned":           "   débit     b\n  1234.5    -2\n       3  0.25\n       5 \t   7\n",
		"spaces and commas": "débit b\n1234,5 -2\n3 0,25\n5 7\n",
		"exponents":         "débit b\n1.2345E+03 -2e0\n0.3D+01 2.5d-1\n5 7\n",
		"Markdown":          "```\n| débit | b |\n|---|--:|\n| 1234.5 | -2 |\n| 3 | 0.25 |\n| 5 | 7 |\n```\n",
		"Excel":             "sep=;\ndébit;b;;\n1234,5;-2;;\n3;0,25;;\n5;7;;\n;;;\n",
		"title":             "Table 1, 1990\n\nSource,IMF\ndébit,b\n1234.5,-2\n3,0.25\n5,7\n",
		"numbers above":     "Rows,3\nColumns,2\n\ndébit,b\n1234.5,-2\n3,0.25\n5,7\n",
		"units":             "débit,b\n(EUR),%\n1234.5,-2\n3,0.25\n5,7\n",
		"units with dates":  "date,débit,b\nunit,EUR,pct\n1990,1234.5,-2\n1991,3,0.25\n1992,5,7\n",
		"empty rows":        "\n\ndébit,b\n\n1234.5,-2\n,\n3,0.25\n5,7\n\n",
		"notes and total": "year,débit,b\n1990,1234.5,-2\n1991,3,0.25\n1992,5,7\n" +
			"Total,1242.5,5.25\n1/ Preliminary.\nSource: IMF\n",
		"NumPy":        "# débit b\n1234.5 -2\n3 0.25\n5 7\n",
		"pandas":       ",débit,b\n0,1234.5,-2\n1,3,0.25\n2,5,7\n",
		"write.table":  "\"débit\" \"b\"\n\"1\" 1234.5 -2\n\"2\" 3 0.25\n\"3\" 5 7\n",
		"text column":  "débit,remark,b\n1234.5,\"a, \"\"b\"\"\nc\",-2\n3,5\" pipe,0.25\n5,,7\n",
		"missing ends": "débit,b\nNA,1\n1234.5,-2\n3,0.25\n5,7\n8,\n9,#N/A\n",
	} {
		for encoding, raw := range encodings(t, text) {
			d, err := read(raw)
			if err != nil {
				t.Errorf("%s in %s: %v", name, encoding, err)
			} else if summary(d) != want {
				t.Errorf("%s in %s: got %s", name, encoding, summary(d))
			}
		}
	}
}

func TestNamesThatLookLikeSomethingElse(t *testing.T) {
	headers := []string{"m1,m2,q1", "y,dec10,mar01", "na,nd,total", "3m,2y,10y", "y,i,n", "real gdp,a;b,c"}
	for _, header := range headers {
		d := mustRead(t, header+"\n4,2,10\n1,2.25,11\n7,2.5,12\n2,2.75,13\n9,3,15\n3,3.25,16\n")
		got := strings.Join(d.Names, ",")
		if got != header || len(d.Lines) != 6 {
			t.Errorf("%s: got %d rows of %s", header, len(d.Lines), got)
		}
	}
	got := summary(mustRead(t, "date,3,12\n1990,1,2\n1991,3,5\n"))
	if got != "[3 12] [1 2 3 5]" {
		t.Errorf("maturities: got %s", got)
	}
}

func TestSelect(t *testing.T) {
	const text = "date,R,r,Dp,junk\n1990,1,2,NA,x\n1991,3,4,5,1\n1992,6,7,8,2\n"
	d := mustRead(t, text, " DP", "r")
	got := fmt.Sprint(summary(d), d.Dates, d.Lines)
	if got != "[Dp r] [5 4 8 7][1991 1992] [3 4]" {
		t.Errorf("got %s", got)
	}
	const tooFew = "f:4:1: too few rows: 2 with values of Dp, r (lines 3 to 4), where at least 9"
	if d.Require(2) != nil || !strings.Contains(fmt.Sprint(d.Require(9)), tooFew) {
		t.Errorf("Require: %v, %v", d.Require(2), d.Require(9))
	}
	for columns, want := range map[string]string{
		"Dpp":   `did you mean "Dp"?`,
		"R R":   `"R" is asked for twice`,
		"date":  "is the date or index",
		"junk":  `f:2:13: column "junk": "x" is not a number`,
		"zz yy": `unknown column "yy"`,
	} {
		_, err := read(text, strings.Fields(columns)...)
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: got %v, want %s", columns, err, want)
		}
	}
}

func TestNothingIsAssumedInSilence(t *testing.T) {
	d := mustRead(t, "date,a\n1990Q1,1.125\n\n1990Q2,2.250\n")
	if d.Notices != nil {
		t.Errorf("a clean file has the notices %q", d.Notices)
	}
	for text, want := range map[string]string{
		"Title\na,b\n1,2\n3,5\n":              `skipped line 1 above the header, starting "Title"`,
		"a,b\n1,2\n3,5\nSource: IMF\n":        "skipped line 4 below the data",
		"a,b\n.,1\n.,1\n1,2\n3,5\n":           `trimmed lines 2 to 3 at the start, where "a" is missing`,
		"a,b\n1,2\n3,5\n4,\n":                 `trimmed line 4 at the end, where "b" is missing`,
		"a,b\n1,2\n,\n3,5\n":                  "line 3 holds no row of data",
		"a;b\n1,234;2\n3,456;5\n":             `read "1,234" on line 2 as 1.234`,
		"a;b\n1,5;2.125\n1,6;3.250\n":         `read "2.125" on line 2 as 2125`,
		"a,b\n1,-999\n3,5\n":                  "if it means a missing value",
		"a,b,c\n1,x,\n3,y,\n":                 `left out column "b", which holds text`,
		"a,b,c\n1,2,\n3,5,\n":                 `left out column "c", which is empty`,
		"x,y\n1,5\n2,3\n3,4\n":                `took column "x" for the date or index`,
		"a b\n1 234 5\n2 345 6\n":             `such as "1", were taken for labels`,
		"date,a\nspring,1\nsummer,3\n":        "their order was not checked",
		"\xe2\xe2\xef,b\n1,2\n3,5\n":          "was read as Windows-1252",
		"a,,b\n1,7,2\n3,1,5\n4,4,1\n2,0,11\n": "left out the column without a name",
	} {
		d := mustRead(t, text)
		if !hasNotice(d, want) {
			t.Errorf("%q: got %q, want %s", text, d.Notices, want)
		}
	}
}

func TestMistakesNameThePlaceAndTheCause(t *testing.T) {
	for text, want := range map[string]string{
		"":                                    "f: the file is empty",
		"a,b\n":                               "f:1:1: the file has no rows of numbers",
		"1,2\n3,4\n":                          "f:1:1: the file starts with data",
		"name,1990,1991\ngdp,1,2\nm,3,5\n":    "one series to a column",
		"real gdp  rate\n1.5  2\n2.5  3\n":    "f:1:1: this line should name the 2 columns",
		"a,b\n1,2\n":                          "f:2:1: too few rows",
		"a,b\n1,2\n3,\n5,6\n":                 `f:3:3: column "b": a value is missing in the middle`,
		"a,b\n1,2\n3,4\n5,six\n":              `f:4:3: column "b": "six" is not a number`,
		"a,b\n1,2\n3,4\n6x,8y\n":              `f:4:1: column "a": "6x" is not a number`,
		"a,b\n1.2.3,n.d.\n1,2\n3,4\n":         `f:2:1: column "a": "1.2.3" is not a number`,
		"a\n6x\n1\n3\n":                       `f:2:1: column "a": "6x" is not a number`,
		"a,b\n#DIV/0!,2\n3,4\n5,7\n":          `f:2:1: column "a": "#DIV/0!" is not a number`,
		"a,b\n1,inf\n3,4\n5,7\n":              `"inf" is not a number`,
		"a,b\n1,1e400\n3,4\n5,7\n":            `"1e400" is not a number`,
		"a,b\n1,0x10\n3,4\n5,7\n":             `"0x10" is not a number`,
		"a,b\n1,2%\n3,4%\n":                   `f:2:3: column "b": "2%" is not a plain number`,
		"a,b\n1,2\n3,(4)\n":                   `"(4)" is not a plain number`,
		"a,b\n1,2\n3,4\na,b\n5,7\n":           `f:4:1: column "a": "a" is not a number`,
		"a,b\n1,2\n3,4\n5":                    "f:4:1: the header on line 1 has 2 cells, but this row has 1",
		"a,b\n1,2\n3,4\n5,\"6":                `f:4:3: column "b": "\"6" is not a number`,
		"a,b\n1,5,2,5\n3,5,4,1\n":             "a decimal comma too, needs quotes or semicolons",
		"a b c\n1 2 3\n4 5\n6 7 8\n":          "write NA for a missing value",
		"a\tb\n1,234\t2\n3,456\t4\n":          `f:2:1: column "a": "1,234" may have decimals or a thousands separator`,
		"a;b\n1.234;2\n3.456;4\n":             `"1.234" may have decimals or a thousands separator`,
		"a;b\n1,5;2\n1.5;3\n2,5;4\n":          `f:3:1: column "a": "1.5" does not go with the decimal comma`,
		"\"a,b\"\n\"1,2\"\n\"3,4\"\n":         "each line is one quoted cell",
		"a,a\n1,2\n3,5\n":                     `f:1:3: more than one column is called "a"`,
		"a,b\n1,\n2,\n,3\n,4\n":               `column "b" starts only after column "a" has ended`,
		"date\n1990Q1\n1990Q2\n":              "no named column holds a series",
		"PK\x03\x04...":                       "the file is a spreadsheet",
		"a,b\n1,\x002\n":                      "control character 0x00 on line 2",
		"\xff\xfea\x00,\x00b":                 "damaged or cut short",
		strings.Repeat("1,", MaxColumns+1):    "limit of 16384 columns",
		"a\n" + strings.Repeat("1\n1%\n", 25): "f: and 5 more",
	} {
		_, err := read(text)
		_, ok := errors.AsType[*Mistake](err)
		if !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60q: got %v, want %s", text, err, want)
		}
	}
}

func TestLimits(t *testing.T) {
	_, err := Text(make([]byte, MaxBytes+1))
	if !strings.Contains(fmt.Sprint(err), "limit of 64 MiB") {
		t.Errorf("large file: %v", err)
	}
	_, err = read(strings.Repeat("1\n", MaxRows+1))
	if !strings.Contains(fmt.Sprint(err), "limit of 1000000 rows") {
		t.Errorf("long file: %v", err)
	}
}

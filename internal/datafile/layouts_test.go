package datafile

import (
	"encoding/csv"
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
	"gonum.org/v1/gonum/mat"
)

// download returns the cells of a file in testdata/downloads.
func download(t *testing.T, name string) [][]string {
	t.Helper()
	raw, err := os.ReadFile("../../testdata/downloads/" + name + ".csv")
	if err != nil {
		t.Fatal(err)
	}
	reader := csv.NewReader(strings.NewReader(string(raw)))
	reader.FieldsPerRecord = -1
	records, err := reader.ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return records
}

// asText saves cells with a separator, after a change to each.
func asText(t *testing.T, records [][]string, separator rune, change func(string) string) []byte {
	t.Helper()
	var text strings.Builder
	writer := csv.NewWriter(&text)
	writer.Comma = separator
	var changed [][]string
	for _, record := range records {
		record = slices.Clone(record)
		for j := range record {
			record[j] = change(record[j])
		}
		changed = append(changed, record)
	}
	if err := writer.WriteAll(changed); err != nil {
		t.Fatal(err)
	}
	return []byte(text.String())
}

type sheet struct {
	name    string
	records [][]string
}

// asWorkbook saves cells as Excel does: numbers and dates as such, shown with few
// digits, from the cell B2 on.
func asWorkbook(t testing.TB, from1904 bool, sheets ...sheet) []byte {
	t.Helper()
	book := excelize.NewFile()
	dates, datesErr := book.NewStyle(&excelize.Style{CustomNumFmt: new("d-mmm")})
	rounded, roundedErr := book.NewStyle(&excelize.Style{CustomNumFmt: new(`0.0 "days"`)})
	faults := []error{datesErr, roundedErr, book.SetSheetName("Sheet1", sheets[0].name),
		book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904})}
	for _, s := range sheets {
		_, err := book.NewSheet(s.name)
		faults = append(faults, err)
		for i, record := range s.records {
			for j, text := range record {
				at, _ := excelize.CoordinatesToCellName(j+2, i+2)
				x, numberErr := strconv.ParseFloat(text, 64)
				date, dateErr := time.Parse(time.DateOnly, text)
				switch {
				case numberErr == nil:
					stored := strconv.FormatFloat(x, 'g', 17, 64)
					err = errors.Join(book.SetCellDefault(s.name, at, stored),
						book.SetCellStyle(s.name, at, at, rounded))
				case dateErr == nil:
					err = errors.Join(book.SetCellValue(s.name, at, date), book.SetCellStyle(s.name, at, at, dates))
				default:
					err = book.SetCellStr(s.name, at, text)
				}
				faults = append(faults, err)
			}
		}
	}
	raw, err := book.WriteToBuffer()
	if err := errors.Join(append(faults, err)...); err != nil {
		t.Fatal(err)
	}
	return raw.Bytes()
}

// savings gives cells as they are saved in ordinary ways.
func savings(t *testing.T, records [][]string) map[string][]byte {
	same := func(text string) string { return text }
	datesIn := func(layout string) func(string) string {
		return func(text string) string {
			date, err := time.Parse(time.DateOnly, text)
			if err != nil {
				return text
			}
			return date.Format(layout)
		}
	}
	serial := func(text string) string {
		date, err := time.Parse(time.DateOnly, text)
		if err != nil {
			return text
		}
		return fmt.Sprint(date.Unix()/86400 + 25569)
	}
	german := func(text string) string {
		_, err := strconv.ParseFloat(text, 64)
		if err == nil {
			return strings.Replace(text, ".", ",", 1)
		}
		return datesIn("02.01.2006")(text)
	}
	return map[string][]byte{
		"commas":   asText(t, records, ',', same),
		"American": asText(t, records, ',', datesIn("1/2/06")),
		"German":   asText(t, records, ';', german),
		"Stata":    asText(t, records, '|', datesIn("02Jan2006")),
		"serials":  asText(t, records, ',', serial),
		"UTF-16":   []byte(encodings(t, string(asText(t, records, '\t', same)))["UTF-16LE"]),
		"workbook": asWorkbook(t, false, sheet{name: "Data", records: records}),
	}
}

func selectFrom(r Request, texts ...string) (*Data, error) {
	var files []File
	for i, text := range texts {
		files = append(files, File{Name: string(rune('f' + i)), Raw: []byte(text)})
	}
	dataset, err := Read(files, nil)
	if err != nil {
		return nil, err
	}
	r.Variables = dataset.Split(r.Variables)
	return dataset.Select(r)
}

func hasNotice(d *Data, part string) bool {
	return slices.ContainsFunc(d.Notices, func(notice string) bool { return strings.Contains(notice, part) })
}

func TestDownloadsGiveTheSameSeriesHoweverTheyAreSaved(t *testing.T) {
	want := mat.NewDense(40, 2, nil)
	for i, record := range download(t, "clean")[1:] {
		for j, text := range record[1:] {
			x, _ := strconv.ParseFloat(text, 64)
			want.Set(i, j, x)
		}
	}
	for _, c := range []struct {
		files, columns, names, notice string
		frequency                     int
	}{
		{files: "holiday-dot", names: "long short", notice: "holidays"},
		{files: "transform-row", names: "long short", notice: `starting "Transform:"`, frequency: 12},
		{files: "newest-first", names: "long short", notice: "reversed", frequency: 12},
		{files: "three-row-header", columns: "Close", names: "Close AAA Close BBB", notice: "together name"},
		{files: "three-row-header", columns: "aaa.close,Close BBB", names: "aaa.close Close BBB", notice: "together"},
		{files: "two-line-names", columns: "P,D", names: "P D", notice: "together name", frequency: 12},
		{files: "second-date-column", names: "P D", notice: `"Date Fraction"`, frequency: 12},
		{files: "years-across", names: "long short", notice: "each row below", frequency: 1},
		{files: "long-form", names: "long short", notice: `told apart by "item"`, frequency: 4},
		{files: "fiscal-years", names: "long short", frequency: 1},
		{files: "one-series-a one-series-b", names: "long short", notice: "joined", frequency: 12},
		{files: "ticker-names", columns: "aaa.de,BB=F", names: "AAA.DE BB=F", frequency: 12},
		{files: "comma-names", columns: `"Inflation, consumer prices",Rate\, short`, frequency: 12,
			names: "Inflation, consumer prices Rate, short"},
	} {
		texts := map[string][]string{}
		for name := range strings.FieldsSeq(c.files) {
			for way, raw := range savings(t, download(t, name)) {
				texts[way] = append(texts[way], string(raw))
			}
		}
		for way := range texts {
			d, err := selectFrom(Request{Variables: []string{c.columns}}, texts[way]...)
			switch {
			case err != nil:
				t.Errorf("%s, %s: %v", c.files, way, err)
			case !mat.Equal(d.Values, want) || strings.Join(d.Names, " ") != c.names || d.Frequency != c.frequency:
				t.Errorf("%s, %s: got %s at the frequency %d", c.files, way, summary(d), d.Frequency)
			case c.notice != "" && !hasNotice(d, c.notice), c.notice == "" && d.Notices != nil:
				t.Errorf("%s, %s: the notices are %q, want %s", c.files, way, d.Notices, c.notice)
			}
		}
	}
}

// lines makes a file of a header, and a line for each of the years 1990 to 1995. The
// format gets the year and the values of the series a and b.
func lines(header, format string) string {
	for i, a := range []float64{1.5, 3, 2, 5, 4, 7} {
		header += fmt.Sprintf(format+"%.0[3]s", 1990+i, a, fmt.Sprint(10-a))
	}
	return header
}

func TestOtherPublishersHaveTheSameHabits(t *testing.T) {
	const values = " [1.5 8.5 3 7 2 8 5 5 4 6 7 3]"
	for name, c := range map[string]struct{ text, columns, names string }{
		"codes under years": {text: lines("when,a,b\nfactors,1,0\ntcode,5,2\n", "%d,%v,%s\n")},
		"base year":         {text: lines("date,a,b\nBase year 2015,100,100\n", "%d-12-31,%v,%s\n")},
		"years, then quarters": {text: lines("Title,a,b\n", "%d,%v,%s\n") + lines("", "%d Q1,1,2\n%[1]d Q2,1,2\n"+
			"%[1]d Q3,1,2\n%[1]d Q4,1,2\n"), columns: "yearly", names: "[a yearly b yearly]"},
		"codes, no label": {text: lines("date,a,b\n,5,2\n", "%d-12-31,%v,%s\n")},
		"Federal Reserve": {text: lines("Series Description,Long rate,Short rate\nUnit:,Percent,Percent\n"+
			"Multiplier:,1,1\nTime Period,a,b\n", "%d,%v,%s\n")},
		"units under names": {text: lines("when,a,b\nUnit,EUR,Index\nlast update,2024-01-02,2024-01-03\n",
			"%d,%v,%s\n")},
		"merged cells": {text: lines(",DE,,FR,\nyear,a,b,a,b\n", "%d,9,8,%v,%s\n"), columns: "FR",
			names: "[FR a FR b]"},
		"spreadsheet days":  {text: lines("year,a,b,mid\n", "%d,%v,%s,%[1]d.5\n")},
		"dates of release":  {text: lines("date,a,released,b\n", "%d-01-01,%v,%[1]d-04-15,%[3]s\n")},
		"fiscal, slashes":   {text: lines("FY,a,b\n", "FY%d,%v,%s\n")},
		"JMulTi":            {text: lines("/* 2 series,\n1990 1995 */\n<1990>\na b\n", "%[2]v %s\n")},
		"stacked in turns":  {text: lines("TIME,name,Value,flag\n", "%d,a,%v,p\n%[1]d,b,%[3]s,\n")},
		"stacked by a code": {text: lines("id,year,x\n", "111,%d,%v\n134,%[1]d,%[3]s\n"), names: "[111 134]"},
		"panel": {text: lines("country,iso,year,a,b\n", "Germany,DE,%d,%v,%s\nFrance,FR,%[1]d,%[3]s,%[2]v\n"),
			columns: "DE a,France_a", names: "[DE a France_a]"},
		"SDMX": {text: lines("LAST UPDATE,geo,TIME_PERIOD,OBS_VALUE,DECIMALS\n",
			"01/02/24 11:00:00,a,%d,%v,1\n01/02/24 11:00:00,b,%[1]d,%[3]s,2\n")},
		"stacked in no order": {text: "k,date,v\na,1993,5\nb,1991,7\na,1990,1.5\nb,1995,3\na,1995,7\nb,1990,8.5\n" +
			"a,1991,3\nb,1993,5\na,1994,4\nb,1992,8\na,1992,2\nb,1994,6\n"},
		"DataBank": {text: "Name,Code,1990 [YR1990],1991 [YR1991],1992 [YR1992]," +
			"1993 [YR1993],1994 [YR1994],1995 [YR1995]\n" +
			"a,A.1,1.5,3,2,5,4,7\nc,C.1,..,..,..,..,..,..\nb,B.1,8.5,7,8,5,6,3\n,,,,,,,\nLast Updated: 2024,,,,,,,\n"},
		"Eurostat, tabs": {text: "freq,geo\\TIME_PERIOD\t1995 \t1994 \t1993 \t1992 \t1991 \t1990 \t1989 \n" +
			"A,a\t7 p\t4 \t5 \t2 \t3 \t1.5 \t: c\nA,b\t3 ep\t6 \t5 \t8 \t7 \t8.5 \t: \n"},
		"transposed by R":    {text: `"",X1990,X1991,X1992,X1993,X1994,X1995` + "\na,1.5,3,2,5,4,7\nb,8.5,7,8,5,6,3\n"},
		"names at the right": {text: "1990,1991,1992,1993,1994,1995,name\n1.5,3,2,5,4,7,a\n8.5,7,8,5,6,3,b\n"},
		"side by side": {text: "Date,a,,Date.1,b\n1989,9,,1990,8.5\n1990,1.5,,1991,7\n" +
			"1991,3,,1992,8\n1992,2,,1993,5\n" +
			"1993,5,,1994,6\n1994,4,,1995,3\n1995,7,,,\n"},
	} {
		d, err := selectFrom(Request{Variables: []string{c.columns}}, c.text)
		if c.names == "" {
			c.names = "[a b]"
		}
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if summary(d) != c.names+values || d.Frequency != 1 || !strings.Contains(d.Dates[0], "1990") {
			t.Errorf("%s: got %s from %s", name, summary(d), d.Dates)
		}
	}
}

func TestQuartersWithoutDatesOfTheirOwn(t *testing.T) {
	for _, text := range []string{
		"Line,,1990,,,1991,\n,,Q2,Q3,Q4,Q1,Q2\n1,a,1,3,2,5,4\n",
		"Table 1\n,1990,1990,1990,1991,1991\n,II,III,IV,I,II\na,1,3,2,5,4\n",
		"<1990 Q2>\na\n1\n3\n2\n5\n4\n",
		"<1990.2>\na\n1\n3\n2\n5\n4\n",
	} {
		d := mustRead(t, text)
		if summary(d) != "[a] [1 3 2 5 4]" || d.Frequency != 4 || d.Season != 2 {
			t.Errorf("%q: got %s from %s", text, summary(d), d.Dates)
		}
	}
}

func TestFilesAreJoinedByPeriod(t *testing.T) {
	d, err := selectFrom(Request{},
		"date,x\n1990-03-31,1\n1990-06-30,2\n1990-09-30,4\n1990-12-31,3\n",
		"when;x\n1991Q1;9,5\n1990Q4;8\n1990Q3;6\n1990Q2;7\n")
	if err != nil || summary(d) != "[f x g x] [2 7 4 6 3 8]" || d.Season != 2 ||
		!hasNotice(d, "g: the dates run backwards") {
		t.Errorf("quarters: got %+v, %v", d, err)
	}
	d, err = selectFrom(Request{},
		"date,a\n2021-04-15,1\n2021-04-16,.\n2021-04-19,2\n2021-04-20,4\n2021-04-21,3\n",
		"date,b\n4/15/2021,5\n4/16/2021,6\n4/20/2021,8\n4/21/2021,7\n4/22/2021,7\n")
	if err != nil || summary(d) != "[a b] [1 5 4 8 3 7]" ||
		!hasNotice(d, `not every series has: "4/16/2021", "2021-04-19"`) {
		t.Errorf("days: got %+v, %v", d, err)
	}
}

func TestHolidaysAreThoseOfTheVariables(t *testing.T) {
	const text = "date,a,b,d\n2021-04-01,1,5,0\n2021-04-02,.,.,0\n2021-04-05,2,.,1\n" +
		"2021-04-06,4,8,1\n2021-04-07,3,7,1\n"
	d, err := selectFrom(Request{Variables: []string{"diff(a)"}, Exogenous: []string{"d"}}, text)
	if err != nil || summary(d) != "[diff(a) d] [1 1 2 1 -1 1]" {
		t.Errorf("got %+v, %v", d, err)
	}
	d, err = selectFrom(Request{Variables: []string{"a,b"}, CommonDays: true}, text)
	if err != nil || summary(d) != "[a b] [1 5 4 8 3 7]" || !hasNotice(d, "2021-04-05") {
		t.Errorf("common days: got %+v, %v", d, err)
	}
}

func TestDoubtsAreRefusedOnceByTheirCause(t *testing.T) {
	const months = "date,a\n1990-01,1\n1990-02,3\n1990-03,2\n1990-04,5\n1990-05,4\n"
	for want, c := range map[string]struct {
		texts   []string
		columns string
	}{
		`f:3:9: column "a": a value is missing in the middle of the series, at "1990-02" (and 1 more like it)`: {
			texts: []string{"date,a\n1990-01,1\n1990-02,.\n1990-03,.\n1990-04,5\n"}},
		`g: column "b": a value is missing in the middle of the series, at "1990-03"`: {
			texts: []string{months, "date,b\n1989-12,1\n1990-01,1\n1990-02,3\n1990-04,5\n"}},
		"--common-days drops": {
			texts: []string{"date,a,b\n2021-04-01,1,5\n2021-04-02,.,6\n2021-04-05,2,1\n"}},
		`"b" is quarterly, but "a" is monthly`: {texts: []string{months, "date,b\n1990Q1,1\n1990Q2,3\n"}},
		"has no date in common":                {texts: []string{months, "date,b\n1991-11,1\n1991-12,3\n"}},
		"g: there are no dates by which":       {texts: []string{months, "b\n1.5\n3\n2\n7\n"}},
		"tell stacked series apart":            {texts: []string{lines("year,a\n", "%d,%v\n%[1]d,%[3]s\n")}},
		`may mean any of the columns "Share P", "Deflated Share"`: {
			texts: []string{lines(",Share,Deflated,Real\nDate,P,Share,P\n", "%d,%v,%s,1\n")}, columns: "Share"},
		`f:2:1: "" is not a date`:       {texts: []string{lines("year,a,b\n,1.5,2\n", "%d,%v,%s\n")}},
		"this text interrupts the data": {texts: []string{months + "Annual\ndate,a\n1990,3\n"}},
		"f:1:8: there are numbers below this cell": {
			texts: []string{"k,1990,,1991,,1992,,1993,,1994,\na,1,2,3,4,5,6,7,8,9,9\n"}},
		"damaged or cut short": {texts: []string{"PK\x03\x04 xl/workbook.xml"}},
	} {
		_, err := selectFrom(Request{Variables: []string{c.columns}}, c.texts...)
		if !strings.Contains(fmt.Sprint(err), want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestSheets(t *testing.T) {
	a, b := download(t, "one-series-a"), download(t, "one-series-b")
	notes := sheet{name: "Notes", records: [][]string{{"Source", "Bank"}, {"Edition", "3"}}}
	book := File{Name: "f", Raw: asWorkbook(t, true, notes, sheet{name: "A", records: a}, sheet{name: "B", records: b})}
	for sheets, want := range map[string]string{
		"": `[long] 2001-01-01 [read sheet "A", the first that holds series; --sheet chooses another of "Notes", "B"]`,

		"b":     "[short] 2001-01-01 []",
		"3 A":   `[short long] 2001-01-01 [joined "f[B]", "f[A]" on their dates]`,
		"Note":  `f: unknown sheet "Note"; did you mean "Notes"?`,
		"A Z":   `f: unknown sheet "Z"`,
		"Notes": "f[Notes]:3:1: too few rows",
	} {
		var d *Data
		dataset, err := Read([]File{book}, strings.Fields(sheets))
		if err == nil {
			d, err = dataset.Select(Request{})
		}
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprintln(d.Names, d.Dates[0], d.Notices)
		}
		if !strings.HasPrefix(got, want) {
			t.Errorf("sheets %q: got %s, want %s", sheets, got, want)
		}
	}
}

package datafile

import (
	"fmt"
	"strings"
	"testing"
	"time"
)

// sized writes about n values in each layout.
func sized(b *testing.B, n int) map[string][]File {
	day := func(i int) string { return time.Date(1900, 3, 1+i, 0, 0, 0, 0, time.UTC).Format(time.DateOnly) }
	value := func(i int) string { return fmt.Sprintf("%.2f", float64(i*i%9973)/100) }
	var down, stacked, across, first, second strings.Builder
	records := [][]string{{"date", "s0", "s1"}}
	for i := range n / 2 {
		records = append(records, []string{day(i), value(i), value(i + n)})
		fmt.Fprintf(&down, "%s,%s,%s\n", day(n/2-i), value(i), value(i+n))
		fmt.Fprintf(&first, "%s,%s\n", day(i), value(i))
		fmt.Fprintf(&second, "%s,%s\n", day(i+9), value(i+n))
	}
	const years = 50
	across.WriteString("name")
	for year := range years {
		fmt.Fprint(&across, ",", 1950+year)
	}
	for i := range n {
		fmt.Fprintf(&stacked, "s%d,%d,%s\n", i/years, 1950+i%years, value(i))
		if i%years == 0 {
			fmt.Fprint(&across, "\ns", i/years)
		}
		fmt.Fprint(&across, ",", value(i))
	}
	file := func(name, text string) File { return File{Name: name, Raw: []byte(text)} }
	return map[string][]File{
		"backwards": {file("f", "date,s0,s1\n"+down.String())},
		"stacked":   {file("f", "name,year,value\n"+stacked.String())},
		"across":    {file("f", across.String())},
		"joined":    {file("f", "date,s0\n"+first.String()), file("g", "date,s1\n"+second.String())},
		"workbook":  {{Name: "f", Raw: asWorkbook(b, false, sheet{name: "Data", records: records})}},
	}
}

// BenchmarkRead shows how time and memory grow with the count of values in a file.
func BenchmarkRead(b *testing.B) {
	for _, n := range []int{20_000, 200_000} {
		for layout, files := range sized(b, n) {
			b.Run(fmt.Sprint(layout, "/", n), func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					dataset, err := Read(files, nil)
					if err == nil {
						_, err = dataset.Select(Request{Variables: []string{"s0", "diff(s1)"}})
					}
					if err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}

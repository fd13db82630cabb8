package datafile

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/cointgrid/cointgrid/internal/plan"
)

const publishedHeader = "cell,method,measure,level,value,replications,note\n"

func TestPublishedLayoutsGiveTheSameFigures(t *testing.T) {
	want := []plan.Published{
		{Cell: "T=100;b15=0.5", Method: "bartlett", Measure: plan.Rejection, Level: 0.05, Value: 35.8,
			Decimals: 2, Replications: 100_000},
		{Cell: "T=50", Method: "fdb1", Measure: plan.Mean, Value: -1.234, Decimals: 3, Note: "coquille, p. 7 (été)"},
	}
	for name, text := range map[string]string{
		"plain": publishedHeader + "T=100;b15=0.5,bartlett,rejection,0.05,35.80,100000,\n" +
			"T=50,fdb1,mean,,-1.234,,\"coquille, p. 7 (été)\"\n",
		"spreadsheet": "sep=;\nTable 4.2;;;\nCell;Method;Measure;Level;Value;Replications;Note\n" +
			"\"T=100;b15=0.5\";bartlett;Rejection;5%;35,80 %;100.000;\n;;;;;;\n" +
			"T=50;fdb1;mean;;-1,234;;coquille, p. 7 (été)\n",
		"commas replaced": "cell;method;measure;level;value;replications;note\n" +
			"T=100;b15=0.5;bartlett;rejection;0.05;35.80;1e5\nT=50;fdb1;mean;;-1.234;;coquille, p. 7 (été)\n",
		"reordered": "page\tvalue\tnote\tmeasure\tmethod\tcell\treplications\tlevel\n" +
			"7\t35.80\t\trejection\t bartlett \tT=100;b15=0.5\t100,000\t.05\n" +
			"7\t-1234e-3\tcoquille, p. 7 (été)\tmean\tfdb1\tT=50\tNA\t-\n",
	} {
		for encoding, raw := range encodings(t, text) {
			got, err := ReadPublished("f", []byte(raw))
			if err != nil || !slices.Equal(got, want) {
				t.Errorf("%s in %s: got %v, %v", name, encoding, got, err)
			}
		}
	}
}

func TestPublishedReplications(t *testing.T) {
	for text, want := range map[string]int64{
		"500": 500, "500.0": 500, "1e5": 100_000, "1.00E+05": 100_000, "2.5e3": 2500, "2.500e3": 2500,
		"10 000": 10_000, "10.000": 10_000, `"10,000"`: 10_000, "1.000.000": 1_000_000,
		`"1,000.00"`: 1000, "1000.000": 1000,
	} {
		got, err := ReadPublished("f", []byte(publishedHeader+"T=1,m,mean,,1,"+text+",\n"))
		if err != nil || got[0].Replications != want {
			t.Errorf("%s: got %v, %v", text, got, err)
		}
	}
}

func TestPublishedMistakes(t *testing.T) {
	for text, want := range map[string]string{
		"":                                   "f: the file is empty",
		"T=1,m,mean,,1,,\n":                  "f:1:1: no line names the columns",
		"cell,method,measure\nT=1,m,mean\n":  `f:1:1: the column "value" is missing`,
		"cell,method,measure,value,levl\n":   `f:1:27: unknown column "levl"; did you mean "level"?`,
		"cell,method,measure,value,Value\n":  `f:1:27: more than one column is called "value"`,
		publishedHeader:                      "there are no figures",
		"+T=1,m,rejection,0,05,35,8,500,\n":  "a decimal comma too, needs quotes",
		"+T=1,m,mean,,35,8,500\n":            `f:2:18: note: "500" is a number`,
		"+T=1,m,rejection,5,35.8,500,\n":     `f:2:17: level: "5" is not between 0 and 1; write 5% as 0.05`,
		"+T=1,m,rejection,,35.8,500,\n":      "level: the measure rejection needs one",
		"+T=1,m,mean,0.05,1,500,\n":          "level: the measure mean has none",
		"+T=1,m,rejection,0.05,358,500,\n":   `value: "358" is not a percentage`,
		"+T=1,m,mean,,,500,\n":               "value: the number is missing",
		"+T=1,m,mean,,1,2.5,\n":              `replications: "2.5" is not a positive whole number`,
		"+T 100,m,mean,,1,,\n":               `f:2:1: cell: "T 100" is not NAME=VALUE`,
		"+T=1,,mean,,1,,\n":                  "f:2:5: method: the name is missing",
		"+T=1,m,mean,,1,,\nT=1,m,mean,,2,,":  "f:3:1: line 2 already gives the figure",
		"+T=1,m,mean,,x,,\nT=2,m,mean,,y,,":  "f:2:13: value: \"x\" is not a number\nf:3:13: value: \"y\"",
		"+T=1,m,mean,,1,,\"a\nT=2,m,mean,,2": "f:3:13: the header on line 1 has 7 cells, but this row has 5",
	} {
		rows, ok := strings.CutPrefix(text, "+")
		if ok {
			text = publishedHeader + rows
		}
		_, err := ReadPublished("f", []byte(text))
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

package pins

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/cointgrid/cointgrid/internal/aggregate/store"
	"github.com/cointgrid/cointgrid/internal/endtoend"
	"github.com/cointgrid/cointgrid/internal/plan"
)

// observation is what the commands give today.
type observation struct {
	values values
	// methods has the method that each subject uses. A subject, STUDY/CELL/NAME, starts the names of its values.
	methods map[string]string
	// calls has the command of each call of vecm, by the start of the names of its values.
	calls map[string]string
	// arithmetic is that of the commands on this processor.
	arithmetic string
}

func command(t *testing.T, name string) string {
	if *commands != "" {
		return filepath.Join(*commands, name)
	}
	return endtoend.Command(t, name)
}

func observe(t *testing.T) *observation {
	o := &observation{values: values{}, methods: map[string]string{}, calls: map[string]string{}}
	for _, path := range glob(t, "testdata/studies/*.yaml") {
		o.runStudy(t, path)
	}
	for line := range strings.Lines(readFile(t, "testdata/vecm.txt")) {
		if !strings.HasPrefix(line, "#") {
			fields := strings.Split(strings.TrimSpace(line), " | ")
			o.callVECM(t, "vecm/"+fields[0], fields[1:])
		}
	}
	o.values["arithmetic"] = o.arithmetic
	return o
}

func glob(t *testing.T, pattern string) []string {
	paths, err := filepath.Glob(pattern)
	if err != nil {
		t.Fatal(err)
	}
	return paths
}

// runStudy observes the figures of a study whose name starts with "figures", and the replications of any other.
func (o *observation) runStudy(t *testing.T, path string) {
	study := strings.TrimSuffix(filepath.Base(path), ".yaml")
	coordinator := command(t, "coordinator")
	results := filepath.Join(t.TempDir(), "results.db")
	endtoend.Run(t, ".", coordinator, "run", path, "--store", results, "--threads", "1")

	p := storedPlan(t, results)
	o.arithmetic = p.Arithmetic
	for _, cell := range p.Cells {
		for _, method := range cell.Methods {
			o.addDefinition(t, join(study, p.Label(cell), method.Name), method)
		}
	}
	if strings.HasPrefix(study, "figures") {
		for _, row := range readRows(t, endtoend.Run(t, ".", coordinator, "report", results, "--format", "csv")) {
			name := join(row.subject(study, p), row["quantity"], row["measure"], row["level"])
			o.values[name] = strings.Join([]string{row["value"], row["se"], row["replications"]}, " ")
		}
		return
	}
	o.addReplications(study, p, readRows(t, endtoend.Run(t, ".", coordinator, "export", results, "--details")))
}

func storedPlan(t *testing.T, path string) *plan.Plan {
	results, err := store.OpenReadOnly(path)
	if err != nil {
		t.Fatal(err)
	}
	p, err := results.Plan(1)
	if err := errors.Join(err, results.Close()); err != nil {
		t.Fatal(err)
	}
	return p
}

// addDefinition observes the key of a method's series, and what turns its outcomes into figures.
func (o *observation) addDefinition(t *testing.T, subject string, method plan.Method) {
	var definition struct{ Use string }
	if err := json.Unmarshal(method.Definition, &definition); err != nil {
		t.Fatal(err)
	}
	o.methods[subject] = definition.Use
	o.values[subject+"/series"] = fmt.Sprintf("%x", method.Series[:])
	for _, q := range method.Quantities {
		name := join(subject, q.Name)
		if q.Kind == plan.Test {
			o.values[name+"/tail"] = string(q.Tail)
		}
		if q.Truth != nil {
			o.values[name+"/truth"] = fmt.Sprint(*q.Truth)
		}
		if q.Kind == plan.Choice {
			o.values[name+"/classes"] = strings.Join(q.Classes, " ")
		}
		for _, critical := range q.Critical {
			o.values[fmt.Sprintf("%s/critical/%v", name, critical.Level)] = fmt.Sprint(critical.Value)
		}
	}
}

// addReplications gives each column of an export one value, with a word for each replication.
func (o *observation) addReplications(study string, p *plan.Plan, rows []row) {
	const none = "none"
	columns := map[string][]string{}
	for _, row := range rows {
		for _, column := range []string{"value", "p_value", "error"} {
			name := join(row.subject(study, p), row["quantity"], column)
			entry := row[column]
			switch {
			case entry == "":
				entry = none
			case column == "error":
				entry = "(" + entry + ")"
			}
			columns[name] = append(columns[name], entry)
		}
	}
	for name, entries := range columns {
		if slices.ContainsFunc(entries, func(entry string) bool { return entry != none }) {
			o.values[name] = strings.Join(entries, " ")
		}
	}
}

// row is a record of a CSV file, by the names of its columns.
type row map[string]string

func readRows(t *testing.T, text string) []row {
	records, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	var rows []row
	for _, record := range records[1:] {
		r := row{}
		for i, column := range records[0] {
			r[column] = record[i]
		}
		rows = append(rows, r)
	}
	return rows
}

func (r row) subject(study string, p *plan.Plan) string {
	var cell plan.Cell
	for _, axis := range p.Axes {
		cell.Values = append(cell.Values, r[axis])
	}
	return join(study, p.Label(cell), r["method"])
}

// join makes a name of the parts that are not empty.
func join(parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), "/")
}

func (o *observation) callVECM(t *testing.T, name string, args []string) {
	const data = "../../testdata/reference"
	vecm := command(t, "vecm")
	o.calls[name] = args[0]
	o.values[name+"/text"] = textValue(endtoend.Run(t, data, vecm, args...))

	decoder := json.NewDecoder(strings.NewReader(endtoend.Run(t, data, vecm, append(args, "--format=json")...)))
	decoder.UseNumber()
	var output any
	if err := decoder.Decode(&output); err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	o.addJSON(t, name, output)
}

// addJSON names each part of a JSON value by its path. A list that holds no objects is one part.
func (o *observation) addJSON(t *testing.T, name string, value any) {
	object, isObject := value.(map[string]any)
	list, _ := value.([]any)
	switch {
	case isObject:
		for key, part := range object {
			o.addJSON(t, name+"/"+key, part)
		}
	case strings.HasSuffix(name, "/notices"):
		o.values[name] = textValue(fmt.Sprintf(strings.Repeat("%v\n", len(list)), list...))
	case slices.ContainsFunc(list, func(item any) bool { _, isObject := item.(map[string]any); return isObject }):
		for i, item := range list {
			o.addJSON(t, fmt.Sprintf("%s/%d", name, i), item)
		}
	default:
		text, err := json.Marshal(value)
		if err != nil {
			t.Fatal(err)
		}
		o.values[name] = string(text)
	}
}

package study

import (
	"encoding/json"
	"io"
	"reflect"

	"github.com/cointgrid/cointgrid/internal/inference"
	"github.com/cointgrid/cointgrid/internal/methods"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/study/document"
	"github.com/cointgrid/cointgrid/statistics"
)

// WriteSchema writes the JSON Schema of a study. It comes from the types that a
// study is decoded into, so the two cannot drift apart.
func WriteSchema(w io.Writer) error {
	var s document.Schemas
	root := s.Object(reflect.TypeFor[heading](), reflect.TypeFor[sections]())
	for key, t := range map[string]reflect.Type{
		"parameters":   reflect.TypeFor[map[string]*document.Node](),
		"grid":         reflect.TypeFor[map[string]*document.Node](),
		"null_cells":   reflect.TypeFor[map[string]*document.Node](),
		"replications": reflect.TypeFor[int](),
		"dgp":          reflect.TypeFor[processSettings](),
		"model":        reflect.TypeFor[method.TestModel](),
		"hypothesis":   reflect.TypeFor[inference.Hypothesis](),
		"bootstrap":    reflect.TypeFor[method.DoubleSettings](),
		"statistics":   reflect.TypeFor[map[string]statisticSettings](),
	} {
		root.Refine(key, s.Of(t))
	}
	var builtIn, library []document.Schema
	for _, entry := range methods.Table {
		if !entry.Unlisted {
			builtIn = append(builtIn, document.Schema{"const": entry.Name, "description": entry.Doc})
		}
	}
	for _, name := range statistics.Names() {
		library = append(library, document.Schema{"const": name, "description": StatisticDoc(name)})
	}
	known := document.AnyOf(s.Define("method-name", s.OrExpression(builtIn...)), document.AnyOf(library...))
	// A schema cannot read the names that a study defines, so with that section it takes any name.
	root["if"] = document.Schema{"required": []string{"statistics"}}
	root["then"] = methodsSchema(&s, "method-or-statistic", document.AnyOf(known, document.Schema{"type": "string"}))
	root["else"] = methodsSchema(&s, "method", known)
	root["$schema"], root["title"] = "http://json-schema.org/draft-07/schema#", "A cointgrid study"
	root["definitions"] = s.Definitions
	return json.NewEncoder(w).Encode(root)
}

// methodsSchema describes a study whose methods have such names, and defines a method under a title.
func methodsSchema(s *document.Schemas, title string, name document.Schema) document.Schema {
	object := func(key string, value document.Schema) document.Schema {
		return document.Schema{"type": "object", "properties": document.Schema{key: value}, "required": []string{key}}
	}
	anyMethod := s.Define(title, nil)
	var longForms []document.Schema
	for _, entry := range methods.Table {
		if entry.Unlisted {
			continue
		}
		settings := s.Object(reflect.TypeFor[callKeys](), reflect.TypeOf(entry.New()))
		for _, field := range document.Fields(reflect.TypeOf(entry.New())) {
			if field.Type == reflect.TypeFor[method.Other]() {
				// Any word may be the name of another method in the list.
				settings.Refine(field.Key, document.AnyOf(anyMethod, document.Schema{"type": "string"}))
			}
		}
		settings.Refine("critical_values",
			document.AnyOf(s.Of(reflect.TypeFor[map[float64]float64]()), s.Of(reflect.TypeFor[surfaceSettings]())))
		delete(settings, "required") // the study's own sections may supply a key
		isUsed := object("use", document.Schema{"const": entry.Name})
		longForms = append(longForms, document.Schema{"if": isUsed, "then": settings})
	}
	long := object("use", name)
	long["allOf"] = longForms
	s.Define(title, document.AnyOf(name, long))
	list := document.AnyOf(document.Schema{"type": "array", "items": anyMethod}, anyMethod)
	return document.Schema{"properties": document.Schema{"methods": list}}
}

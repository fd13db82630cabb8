package study

import (
	"encoding/json"
	"io"
	"reflect"

	"github.com/cointgrid/cointgrid/internal/inference"
	"github.com/cointgrid/cointgrid/internal/methods"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/study/document"
)

// WriteSchema writes the JSON Schema of a study. It comes from the types that a
// study is decoded into, so the two cannot drift apart.
func WriteSchema(w io.Writer) error {
	var s document.Schemas
	var names, longForms []document.Schema
	for _, entry := range methods.Table {
		if entry.Unlisted {
			continue
		}
		names = append(names, document.Schema{"const": entry.Name, "description": entry.Doc})
		settings := s.Object(reflect.TypeFor[callKeys](), reflect.TypeOf(entry.New()))
		for _, field := range document.Fields(reflect.TypeOf(entry.New())) {
			if field.Type == reflect.TypeFor[method.Other]() {
				settings.Refine(field.Key, document.AnyOf(document.Schema{"$ref": "#/definitions/method"}))
			}
		}
		settings.Refine("critical_values",
			document.AnyOf(s.Of(reflect.TypeFor[map[float64]float64]()), s.Of(reflect.TypeFor[surfaceSettings]())))
		delete(settings, "required") // the study's own sections may supply a key
		longForms = append(longForms, document.Schema{
			"if":   document.Schema{"properties": document.Schema{"use": document.Schema{"const": entry.Name}}, "required": []string{"use"}},
			"then": settings,
		})
	}
	name := s.Define("method-name", s.OrExpression(names...))
	anyMethod := s.Define("method", document.AnyOf(name,
		document.Schema{"type": "object", "properties": document.Schema{"use": name}, "required": []string{"use"}, "allOf": longForms}))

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
	} {
		root.Refine(key, s.Of(t))
	}
	root.Refine("methods", document.AnyOf(document.Schema{"type": "array", "items": anyMethod}, anyMethod))
	root["$schema"], root["title"], root["definitions"] = "http://json-schema.org/draft-07/schema#", "A cointgrid study", s.Definitions
	return json.NewEncoder(w).Encode(root)
}

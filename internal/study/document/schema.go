package document

import (
	"reflect"
	"slices"

	"github.com/cointgrid/cointgrid/internal/formula"
)

// Schema is a JSON Schema, in draft 7, which is what editors read.
type Schema map[string]any

// Schemas describes what a Decoder accepts. Structs are defined once, and referred to.
type Schemas struct{ Definitions map[string]Schema }

// AnyOf accepts what any of the schemas does.
func AnyOf(schemas ...Schema) Schema { return Schema{"anyOf": schemas} }

// Define names a schema, and returns a reference to it.
func (s *Schemas) Define(name string, schema Schema) Schema {
	if s.Definitions == nil {
		s.Definitions = map[string]Schema{}
	}
	s.Definitions[name] = schema
	return Schema{"$ref": "#/definitions/" + name}
}

// OrExpression also accepts an expression, or no value.
func (s *Schemas) OrExpression(schemas ...Schema) Schema {
	expression := s.Define("expression", Schema{"type": []string{"string", "null"}, "pattern": "^="})
	return AnyOf(append(schemas, expression)...)
}

// Of describes the values of a type.
func (s *Schemas) Of(t reflect.Type) Schema {
	if t == reflect.TypeFor[*Node]() {
		return Schema{}
	}
	return s.OrExpression(s.forms(t)...)
}

func (s *Schemas) forms(t reflect.Type) []Schema {
	kind := t.Kind()
	switch {
	case t == reflect.TypeFor[formula.Vector]():
		vector := Schema{"type": []string{"string", "array"}, "items": s.Of(reflect.TypeFor[float64]())}
		return []Schema{s.Define("vector", vector)}
	case kind == reflect.Pointer:
		return s.forms(t.Elem())
	case kind == reflect.Struct:
		forms := []Schema{s.Object(t)}
		if t.Name() != "" {
			forms[0] = s.Define(t.String(), forms[0])
		}
		short := slices.IndexFunc(Fields(t), func(f Field) bool { return f.Tag.Get("short") != "" })
		if short >= 0 {
			forms = append(forms, s.forms(Fields(t)[short].Type)...)
		}
		return forms
	case kind == reflect.Slice:
		forms := []Schema{{"type": "array", "items": s.Of(t.Elem())}}
		if t.Elem().Kind() != reflect.Slice {
			forms = append(forms, s.forms(t.Elem())...)
		}
		return forms
	case kind == reflect.Map:
		return []Schema{{"type": "object", "additionalProperties": s.Of(t.Elem())}}
	case kind == reflect.Bool:
		return []Schema{{"type": "boolean"}}
	case kind != reflect.String:
		// Some readers of YAML take 1e5 for text.
		name := map[bool]string{true: "number", false: "integer"}[kind == reflect.Float64]
		return []Schema{s.Define(name, Schema{"type": []string{name, "string"}, "pattern": number.String()})}
	}
	chooser, ok := reflect.Zero(t).Interface().(Chooser)
	if !ok {
		return []Schema{{"type": []string{"string", "number", "boolean"}}}
	}
	var choices []any
	for _, choice := range chooser.Choices() {
		choices = append(choices, choice)
		if plain(choice).Kind == formula.Truth {
			choices = append(choices, choice == "true")
		}
	}
	return []Schema{{"enum": choices}}
}

// Object describes the mapping that has the settings of all the structs.
func (s *Schemas) Object(structs ...reflect.Type) Schema {
	properties, required := map[string]Schema{}, []string{}
	for _, t := range structs {
		for _, f := range Fields(t) {
			properties[f.Key] = s.Of(f.Type)
			properties[f.Key]["description"] = f.Tag.Get("doc")
			if f.Tag.Get("required") != "" {
				required = append(required, f.Key)
			}
		}
	}
	return Schema{"type": "object", "properties": properties, "required": required, "additionalProperties": false}
}

// Refine gives a key of an Object another schema, and keeps its description.
func (object Schema) Refine(key string, schema Schema) {
	properties := object["properties"].(map[string]Schema)
	schema["description"] = properties[key]["description"]
	properties[key] = schema
}

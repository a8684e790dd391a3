package scenario

import (
	"encoding/json"
	"maps"
	"math"
	"slices"
)

type schema = map[string]any

func ref(name string) schema { return schema{"$ref": "#/$defs/" + name} }

// Schema is the JSON Schema of scenario files, for editors.
func Schema() ([]byte, error) {
	root := scenarioShape.schema()
	root["$schema"], root["title"] = "https://json-schema.org/draft/2020-12/schema", "Gridmoot scenario, version 1"
	root["$defs"] = schema{
		"series": seriesShape.schema(),
		"device": deviceTypes.schema(), "term": termTypes.schema(), "controller": controllerTypes.schema(),
	}
	text, err := json.MarshalIndent(root, "", " ")
	return append(text, '\n'), err
}

func (c catalogue) schema() schema {
	types := slices.Sorted(maps.Keys(c))
	var cases []schema
	for _, name := range types {
		cases = append(cases, schema{
			"if":   schema{"properties": schema{"type": schema{"const": name}}, "required": []string{"type"}},
			"then": c[name].shape.schema(),
		})
	}
	return schema{"type": "object", "required": []string{"type"}, "properties": schema{"type": schema{"enum": types}}, "allOf": cases}
}

func (s shape) schema() schema {
	properties, required := schema{}, []string{}
	for _, f := range s {
		property := f.schema()
		property["description"] = f.help
		if !f.required && f.kind != numbersKind && !math.IsNaN(f.fallback) && !math.IsInf(f.fallback, 0) && f.holds(f.fallback) {
			property["default"] = f.fallback
		}
		if properties[f.key] = property; f.required {
			required = append(required, f.key)
		}
	}
	return schema{"type": "object", "properties": properties, "required": required, "additionalProperties": false}
}

func (f field) schema() schema {
	one := schema{"type": "number", "minimum": f.lo, "maximum": f.hi}
	if f.above {
		one["exclusiveMinimum"] = f.lo
	}
	many := schema{"type": "array", "items": one, "minItems": 1}
	switch {
	case f.choices != nil:
		return schema{"enum": f.choices}
	case f.key == "devices":
		return schema{"type": "array", "items": ref("device"), "minItems": 1}
	case f.key == "terms":
		return schema{"type": "array", "items": ref("term")}
	case f.key == "controller":
		return ref("controller")
	case f.key == "between":
		return schema{"type": "array", "minItems": 2, "maxItems": 2}
	case f.kind == seriesKind && f.shape != nil:
		return schema{"anyOf": []schema{one, many, ref("series"), f.shape.schema()}}
	}
	return map[kind]schema{
		numberKind:   one,
		wholeKind:    {"type": "integer", "minimum": f.lo, "maximum": f.hi},
		boolKind:     {"type": "boolean"},
		textKind:     {"type": []string{"string", "number"}},
		clockKind:    {"type": "string", "pattern": clockPattern.String()},
		durationKind: {"type": "string"},
		seriesKind:   {"anyOf": []schema{one, many, ref("series")}},
		numbersKind:  many,
		matrixKind:   {"type": "array", "items": many, "minItems": 1},
		textsKind:    {"type": "array", "items": schema{"type": []string{"string", "number"}}},
		objectKind:   f.shape.schema(),
		listKind:     {"type": "array", "items": f.shape.schema()},
	}[f.kind]
}

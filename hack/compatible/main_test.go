package main

import (
	"strings"
	"testing"

	"sigs.k8s.io/yaml"
)

func parse(t *testing.T, text string) *definition {
	t.Helper()
	var crd definition
	if err := yaml.UnmarshalStrict([]byte(text), &crd); err != nil {
		t.Fatal(err)
	}
	return &crd
}

func TestOnlyAChangeThatCouldFailAUserIsABreak(t *testing.T) {
	const released = `
metadata: {name: slopes.slopewatch.io}
spec:
  scope: Namespaced
  names: {kind: Slope}
  versions:
  - name: v1
    served: true
    subresources: {status: {}}
    schema:
      openAPIV3Schema:
        type: object
        required: [name]
        x-kubernetes-validations: [{rule: has(self.name), message: give a name}]
        properties:
          name: {type: string, description: A name., maxLength: 63, pattern: '^[a-z]+$'}
          state: {type: string, enum: [Stable, Critical], default: Stable}
          note: {type: string}
          depths: {type: array, maxItems: 8, items: {type: number, minimum: 0, maximum: 90}}
`
	for _, c := range []struct{ name, from, to, want string }{
		{"a description", "A name.", "Its name.", ""},
		{"a rule's message", "give a name", "name it", ""},
		{"an optional field", "note:", "more: {type: string}\n          note:", ""},
		{"an optional object with a required field", "note:", "more: {type: object, required: [a], properties: {a: {type: string}}}\n          note:", ""},
		{"another enum value", "Stable, Critical", "Stable, Warning, Critical", ""},
		{"a wider bound", "minimum: 0", "minimum: -1, exclusiveMinimum: true", ""},
		{"no pattern", ", pattern: '^[a-z]+$'", "", ""},
		{"a field no longer required", "required: [name]", "required: []", ""},
		{"a rule on a new field", "[{rule", "[{rule: '!has(self.more) || has(self.note)'}, {rule", ""},

		{"a renamed field", "note:", "notes:", "v1.note: removed"},
		{"another type", "type: number", "type: integer", "v1.depths[]: type changed"},
		{"a required field", "required: [name]", "required: [name, note]", "v1.note: newly required"},
		{"a lost enum value", "Stable, Critical", "Stable", "v1.state: enum"},
		{"an enum on free text", "note: {", "note: {enum: [a], ", "v1.note: enum"},
		{"a higher minimum", "minimum: 0", "minimum: 1", "minimum tightened"},
		{"an exclusive minimum", "minimum: 0", "minimum: 0, exclusiveMinimum: true", "minimum tightened"},
		{"a lower maximum", "maximum: 90", "maximum: 89", "maximum tightened"},
		{"a shorter name", "maxLength: 63", "maxLength: 62", "length tightened"},
		{"a first bound", "maxItems: 8", "maxItems: 8, minItems: 1", "items tightened"},
		{"another pattern", "a-z", "a-y", "pattern"},
		{"another default", "default: Stable", "default: Critical", "default changed"},
		{"a first default", "note: {", "note: {default: a, ", "default changed"},
		{"a rule on a released field", "[{rule", "[{rule: '!has(self.note) || has(self.state)'}, {rule", "rule added"},
		{"a list that became a set", "maxItems: 8", "maxItems: 8, x-kubernetes-list-type: set", "list type"},
		{"an unserved version", "served: true", "served: false", "no longer served"},
		{"no status", "{status: {}}", "{}", "status subresource"},
		{"another scope", "Namespaced", "Cluster", "scope"},
		{"another kind", "kind: Slope", "kind: Hill", "names"},
	} {
		t.Run(c.name, func(t *testing.T) {
			if !strings.Contains(released, c.from) {
				t.Fatalf("the CRD has no %q", c.from)
			}
			got := strings.Join(compare(parse(t, released), parse(t, strings.Replace(released, c.from, c.to, 1))), "\n")
			if (got == "") != (c.want == "") || !strings.Contains(got, c.want) {
				t.Errorf("got %q, want %q", got, c.want)
			}
		})
	}
}

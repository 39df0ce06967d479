// Command compatible fails if a CRD would refuse, or read differently, what a released one took.
//
//	go run ./hack/compatible RELEASED.yaml CURRENT.yaml
package main

import (
	"fmt"
	"log"
	"maps"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strings"

	apiextensionsv1 "k8s.io/apiextensions-apiserver/pkg/apis/apiextensions/v1"
	"sigs.k8s.io/yaml"
)

type (
	definition = apiextensionsv1.CustomResourceDefinition
	version    = apiextensionsv1.CustomResourceDefinitionVersion
	schema     = apiextensionsv1.JSONSchemaProps
)

func main() {
	log.SetFlags(0)
	if len(os.Args) != 3 {
		log.Fatal("usage: compatible RELEASED.yaml CURRENT.yaml")
	}
	var crds [2]definition
	for i, path := range os.Args[1:] {
		data, err := os.ReadFile(path)
		if err == nil {
			err = yaml.UnmarshalStrict(data, &crds[i])
		}
		if err != nil {
			log.Fatal(err)
		}
	}
	if found := compare(&crds[0], &crds[1]); len(found) > 0 {
		fmt.Fprintf(os.Stderr, "%s\n- %s\n", crds[0].Name, strings.Join(found, "\n- "))
		os.Exit(1)
	}
}

// breaks are the changes that could fail a user.
type breaks []string

func (b *breaks) note(broken bool, path, what string) {
	if broken {
		*b = append(*b, path+": "+what)
	}
}

func compare(old, now *definition) (b breaks) {
	b.note(old.Name != now.Name || old.Spec.Names.Kind != now.Spec.Names.Kind, "names", "changed")
	b.note(!subset(old.Spec.Names.ShortNames, now.Spec.Names.ShortNames), "names", "short name removed")
	b.note(old.Spec.Scope != now.Spec.Scope, "scope", "changed")
	for _, was := range old.Spec.Versions {
		i := slices.IndexFunc(now.Spec.Versions, func(v version) bool { return v.Name == was.Name && v.Served })
		if b.note(i < 0, was.Name, "no longer served"); i >= 0 {
			is := now.Spec.Versions[i]
			b.note(hasStatus(was) != hasStatus(is), was.Name, "status subresource changed")
			b.field(was.Name, was.Schema.OpenAPIV3Schema, is.Schema.OpenAPIV3Schema)
		}
	}
	return b
}

func hasStatus(v version) bool { return v.Subresources != nil && v.Subresources.Status != nil }

// field walks the released fields alone, so a new optional one may ask for what it likes.
func (b *breaks) field(path string, old, now *schema) {
	b.note(old.Type != now.Type, path, fmt.Sprintf("type changed from %s to %s", old.Type, now.Type))
	b.note(!reflect.DeepEqual(old.Default, now.Default), path, "default changed")
	for _, name := range now.Required {
		b.note(!slices.Contains(old.Required, name), path+"."+name, "newly required")
	}
	b.values(path, old, now)
	b.note(!reflect.DeepEqual(remainder(*old), remainder(*now)), path, "list type, or another keyword that this check cannot weigh, changed")

	for _, name := range slices.Sorted(maps.Keys(old.Properties)) {
		is, kept := now.Properties[name]
		if b.note(!kept, path+"."+name, "removed"); kept {
			b.field(path+"."+name, new(old.Properties[name]), &is)
		}
	}
	if old.Items != nil && now.Items != nil {
		b.field(path+"[]", old.Items.Schema, now.Items.Schema)
	}
}

func (b *breaks) values(path string, old, now *schema) {
	b.note(len(now.Enum) > 0 && (len(old.Enum) == 0 || !subset(old.Enum, now.Enum)), path, "enum no longer has every value")
	b.note(raised(old.Minimum, now.Minimum) || excluded(old.Minimum, now.Minimum, old.ExclusiveMinimum, now.ExclusiveMinimum), path, "minimum tightened")
	b.note(lowered(old.Maximum, now.Maximum) || excluded(old.Maximum, now.Maximum, old.ExclusiveMaximum, now.ExclusiveMaximum), path, "maximum tightened")
	b.note(raised(old.MinLength, now.MinLength) || lowered(old.MaxLength, now.MaxLength), path, "length tightened")
	b.note(raised(old.MinItems, now.MinItems) || lowered(old.MaxItems, now.MaxItems), path, "count of items tightened")

	// Whether one pattern or rule takes all that another did cannot be told here, so any new one counts.
	b.note(now.Pattern != "" && now.Pattern != old.Pattern && !takesEnum(now.Pattern, old), path, "pattern added or changed")
	for _, rule := range now.XValidations {
		known := slices.ContainsFunc(old.XValidations, func(r apiextensionsv1.ValidationRule) bool { return r.Rule == rule.Rule })
		b.note(!known && !aboutNewField(rule.Rule, old), path, "rule added or changed: "+rule.Rule)
	}
}

// takesEnum says that a pattern matches every value of an enum that it replaces.
func takesEnum(pattern string, old *schema) bool {
	return len(old.Enum) > 0 && !slices.ContainsFunc(old.Enum, func(value apiextensionsv1.JSON) bool {
		matched, err := regexp.MatchString(pattern, strings.Trim(string(value.Raw), `"`))
		return err != nil || !matched
	})
}

// aboutNewField knows the form `!has(self.NEW) || ...`, which holds for every released manifest.
func aboutNewField(rule string, old *schema) bool {
	rest, guarded := strings.CutPrefix(rule, "!has(self.")
	name, rest, ored := strings.Cut(rest, ") || ")
	_, released := old.Properties[name]
	// A conditional binds more loosely than the guard.
	return guarded && ored && !released && !strings.ContainsAny(name, ".() ") && !strings.Contains(rest, "?")
}

// remainder is a schema without its prose and without what is weighed above.
func remainder(s schema) schema {
	s.Description, s.Title, s.Example, s.ExternalDocs = "", "", nil, nil
	s.Type, s.Default, s.Required, s.Properties, s.Items = "", nil, nil, nil, nil
	s.Enum, s.Pattern, s.XValidations = nil, "", nil
	s.Minimum, s.Maximum, s.ExclusiveMinimum, s.ExclusiveMaximum = nil, nil, false, false
	s.MinLength, s.MaxLength, s.MinItems, s.MaxItems = nil, nil, nil, nil
	return s
}

func raised[T int64 | float64](old, now *T) bool { return now != nil && (old == nil || *now > *old) }

func lowered[T int64 | float64](old, now *T) bool { return now != nil && (old == nil || *now < *old) }

// excluded says that a bound has stayed, and is no longer itself allowed.
func excluded(old, now *float64, wasExclusive, isExclusive bool) bool {
	return old != nil && now != nil && *old == *now && isExclusive && !wasExclusive
}

func subset[T any](part, whole []T) bool {
	return !slices.ContainsFunc(part, func(p T) bool {
		return !slices.ContainsFunc(whole, func(w T) bool { return reflect.DeepEqual(p, w) })
	})
}

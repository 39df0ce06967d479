package simulator

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"sync"

	apiextensionsv1 "k8s.io/apiextensions-apiserver/pkg/apis/apiextensions/v1"

	"github.com/slopewatch/slopewatch/internal/app/manifest"
)

type schema = apiextensionsv1.JSONSchemaProps

var specSchema = sync.OnceValue(func() *schema {
	crd, err := manifest.CRD()
	if err != nil {
		panic(fmt.Sprintf("the CRD cannot be read: %v", err))
	}
	return new(crd.Spec.Versions[0].Schema.OpenAPIV3Schema.Properties["spec"])
})

// names are tried in a field that takes any text, since such a field mostly refers to something.
var names = []string{"clay", "sand", barometerName}

// vocabulary has the words that are tried in a field of text that has a pattern.
var vocabulary = []string{
	"kPa", "psi", "mH2O", "m", "cm", "mm", "ft", "deg", "mrad",
	"1s", "1h", "3d", "900d", barometerName,
}

// mutator changes one field of a value, knowing only its Go type and its schema.
type mutator struct{ random *rand.Rand }

func choose[T any](random *rand.Rand, values []T) T { return values[random.IntN(len(values))] }

func jsonName(field reflect.StructField) string {
	name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
	return name
}

// change returns the path of what it changed, with the new value.
func (m mutator) change(value reflect.Value, rules schema) string {
	switch value.Kind() {
	case reflect.Struct:
		return m.changeStruct(value, rules)
	case reflect.Pointer:
		if value.IsNil() {
			value.Set(reflect.New(value.Type().Elem()))
			m.fillRequired(value.Elem(), rules)
		}
		return m.change(value.Elem(), rules)
	case reflect.Slice:
		return m.changeSlice(value, rules)
	case reflect.Map:
		value.Set(reflect.MakeMap(value.Type()))
		value.SetMapIndex(reflect.ValueOf("node").Convert(value.Type().Key()), reflect.Zero(value.Type().Elem()))
	case reflect.Bool:
		value.SetBool(!value.Bool())
	case reflect.Float64:
		old := value.Float()
		value.SetFloat(choose(m.random, []float64{old / 2, old / 20, old * 2, -old, old + 3, old - 3, old + 25, old - 25}))
	case reflect.Int, reflect.Int32, reflect.Int64:
		value.SetInt(value.Int() + choose(m.random, []int64{1, -1, 10}))
	case reflect.String:
		value.SetString(choose(m.random, wordsFor(rules)))
	default:
		panic(fmt.Sprintf("the simulator cannot edit a %s; teach mutator.change how", value.Type()))
	}
	return " = " + string(toJSON(value.Interface()))
}

// editableFields leaves out the name, since renaming is an edit of its own.
func editableFields(t reflect.Type) []reflect.StructField {
	return slices.DeleteFunc(reflect.VisibleFields(t), func(f reflect.StructField) bool {
		return f.Anonymous || !f.IsExported() || jsonName(f) == "name"
	})
}

func (m mutator) changeStruct(value reflect.Value, rules schema) string {
	const oneClearedIn = 5
	field := choose(m.random, editableFields(value.Type()))
	name := jsonName(field)
	target := value.FieldByIndex(field.Index)
	if !target.IsZero() && m.random.IntN(oneClearedIn) == 0 {
		target.SetZero()
		return "." + name + " is left out"
	}
	return "." + name + m.change(target, rules.Properties[name])
}

func (m mutator) changeSlice(value reflect.Value, rules schema) string {
	if value.Len() > 0 {
		index := m.random.IntN(value.Len())
		return fmt.Sprintf("[%d]%s", index, m.change(value.Index(index), *rules.Items.Schema))
	}
	length := 1
	if rules.MinItems != nil {
		length = max(length, int(*rules.MinItems))
	}
	value.Set(reflect.MakeSlice(value.Type(), length, length))
	for index := range length {
		m.fillRequired(value.Index(index), *rules.Items.Schema)
		m.change(value.Index(index), *rules.Items.Schema)
	}
	return " = " + string(toJSON(value.Interface()))
}

// fillRequired gives a new struct the fields without which it would be refused.
func (m mutator) fillRequired(value reflect.Value, rules schema) {
	if value.Kind() != reflect.Struct {
		return
	}
	for _, field := range editableFields(value.Type()) {
		name := jsonName(field)
		if slices.Contains(rules.Required, name) {
			m.change(value.FieldByIndex(field.Index), rules.Properties[name])
		}
	}
}

func wordsFor(rules schema) []string {
	var words []string
	for _, allowed := range rules.Enum {
		words = append(words, strings.Trim(string(allowed.Raw), `"`))
	}
	if len(words) > 0 {
		return words
	}
	if rules.Pattern == "" {
		return names
	}
	pattern := regexp.MustCompile(rules.Pattern)
	for _, word := range vocabulary {
		if pattern.MatchString(word) {
			words = append(words, word)
		}
	}
	if len(words) == 0 {
		panic(fmt.Sprintf("no word of the simulator's vocabulary matches %s; add one", rules.Pattern))
	}
	return words
}

package manifest

import (
	"reflect"
	"strings"
	"testing"
	"unicode/utf16"

	"k8s.io/apiextensions-apiserver/pkg/apis/apiextensions"
	apiextensionsv1 "k8s.io/apiextensions-apiserver/pkg/apis/apiextensions/v1"
	crdvalidation "k8s.io/apiextensions-apiserver/pkg/apis/apiextensions/validation"
	"sigs.k8s.io/yaml"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/testkit"
)

const first = `apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata: {name: first}
spec:
  materials: [{name: argile brûlée, unitWeight: 19, frictionAngle: 30}]
  section:
    ground: [[0, 0], [10, 0], [30, 10], [50, 10]]
  piezometers: [{name: pz-1, tip: [20, 0]}]
`

func TestAnAPIServerWouldAcceptTheCRD(t *testing.T) {
	crd, err := CRD()
	testkit.Check(t, err)
	apiextensionsv1.SetObjectDefaults_CustomResourceDefinition(crd)
	var internal apiextensions.CustomResourceDefinition
	testkit.Check(t, apiextensionsv1.Convert_v1_CustomResourceDefinition_To_apiextensions_CustomResourceDefinition(crd, &internal, nil))
	testkit.Check(t, crdvalidation.ValidateCustomResourceDefinition(t.Context(), &internal).ToAggregate())
}

func TestEveryFieldIsDescribed(t *testing.T) {
	crd, err := CRD()
	testkit.Check(t, err)
	var walk func(path string, node apiextensionsv1.JSONSchemaProps)
	walk = func(path string, node apiextensionsv1.JSONSchemaProps) {
		for name, child := range node.Properties {
			if child.Description == "" && name != "metadata" {
				t.Errorf("%s.%s has no description", path, name)
			}
			walk(path+"."+name, child)
		}
		if node.Items != nil {
			walk(path, *node.Items.Schema)
		}
	}
	walk("", *crd.Spec.Versions[0].Schema.OpenAPIV3Schema)
}

func TestTheSchemaAndGoAgreeOnDefaults(t *testing.T) {
	served, err := Read(strings.NewReader(first))
	testkit.Check(t, err)
	var bare v1alpha1.Slope
	testkit.Check(t, yaml.Unmarshal([]byte(first), &bare))
	served.Spec.Default()
	bare.Spec.Default()
	if !reflect.DeepEqual(served.Spec, bare.Spec) {
		t.Errorf("through the schema: %+v\nin Go alone: %+v", served.Spec, bare.Spec)
	}
}

func TestFilesReadTheSameHoweverTheyWereSaved(t *testing.T) {
	wide := []byte{0xFF, 0xFE}
	for _, unit := range utf16.Encode([]rune(first)) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	want, err := Read(strings.NewReader(first))
	testkit.Check(t, err)
	for name, text := range map[string]string{
		"byte-order mark":   "\uFEFF" + first,
		"CRLF":              strings.ReplaceAll(first, "\n", "\r\n"),
		"UTF-16":            string(wide),
		"Windows-1252":      strings.NewReplacer("û", "\xfb", "é", "\xe9").Replace(first),
		"among other kinds": "---\nkind: Namespace\n---\n" + first + "---\n",
	} {
		if got, err := Read(strings.NewReader(text)); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

func TestFaultsAreNamed(t *testing.T) {
	for _, c := range []struct{ old, replacement, want string }{
		{"frictionAngle: 30", "frictionAngle: 90", "spec.materials[0].frictionAngle"},
		{"frictionAngle: 30", "frictionAngle: .nan", "spec.materials[0].frictionAngle: is not a finite number"},
		{"frictionAngle: 30", "friction: 30", `unknown field "spec.materials[0].friction"`},
		{"frictionAngle: 30", "unitWeight: 30", "already set"},
		{"[30, 10]", "[30]", "spec.section.ground[2]"},
		{"    ground", "    layers: [{material: sand}]\n    ground", "unknown material sand"},
		{"name: first", "name: First Slope", "metadata.name"},
		{"name: first", "name: first, lables: {}", "lables"},
		{"name: pz-1", "name: pz/1", "spec.piezometers[0].name"},
		{"v1alpha1", "v2", "apiVersion"},
		{"kind: Slope", "kind: Hill", "must hold one"},
		{"spec:", "spec:\n  staleAfter: soon", "spec.staleAfter"},
		{"spec:", "spec:\n  analyses: [{name: a, surface: {}}]", "exactly one of"},
	} {
		_, err := Read(strings.NewReader(strings.Replace(first, c.old, c.replacement, 1)))
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want an error that mentions %q", c.replacement, err, c.want)
		}
	}
}

// Package manifest reads Slopes from files, with the defaults and rules of the API server.
package manifest

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"strings"

	yamlv2 "go.yaml.in/yaml/v2"
	"k8s.io/apimachinery/pkg/util/json"
	"k8s.io/apimachinery/pkg/util/validation"
	utilyaml "k8s.io/apimachinery/pkg/util/yaml"
	strictjson "sigs.k8s.io/json"
	"sigs.k8s.io/yaml"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/intake/textfile"
)

// maxBytes is the API server's limit on a request.
const maxBytes = 3 << 20

// Load reads the one Slope in a file of YAML or JSON; "-" is standard input.
func Load(path string) (*v1alpha1.Slope, error) {
	file := os.Stdin
	if path != "-" {
		var err error
		if file, err = os.Open(path); err != nil {
			return nil, err
		}
		defer file.Close()
	}
	slope, err := Read(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return slope, nil
}

// Read reads the one Slope in a stream of documents. Documents of other kinds are passed over.
func Read(r io.Reader) (*v1alpha1.Slope, error) {
	text, err := textfile.ReadAll(r, maxBytes)
	if err != nil {
		return nil, err
	}
	var slopes []map[string]any
	documents := utilyaml.NewYAMLReader(bufio.NewReader(bytes.NewReader(text)))
	for {
		document, err := documents.Read()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, err
		}
		object, err := parse(document)
		if err != nil {
			return nil, err
		}
		if object["kind"] == "Slope" {
			slopes = append(slopes, object)
		}
	}
	if len(slopes) != 1 {
		return nil, fmt.Errorf("holds %d documents with \"kind: Slope\"; it must hold one", len(slopes))
	}
	return admit(slopes[0])
}

func parse(document []byte) (object map[string]any, err error) {
	data, err := yaml.YAMLToJSONStrict(document)
	if err != nil {
		var tree any
		if yamlv2.Unmarshal(document, &tree) == nil {
			if path := firstNonFinite("", tree); path != "" {
				return nil, fmt.Errorf("%s: is not a finite number", strings.TrimPrefix(path, "."))
			}
		}
		return nil, err
	}
	if err := json.Unmarshal(data, &object); err != nil {
		return nil, errors.New("is not a manifest: it needs apiVersion, kind, metadata and spec")
	}
	return object, nil
}

// firstNonFinite finds the .nan or .inf for which JSON has no words.
func firstNonFinite(path string, node any) string {
	switch node := node.(type) {
	case float64:
		if math.IsNaN(node) || math.IsInf(node, 0) {
			return path
		}
	case []any:
		for i, child := range node {
			if found := firstNonFinite(fmt.Sprintf("%s[%d]", path, i), child); found != "" {
				return found
			}
		}
	case map[any]any:
		for key, child := range node {
			if found := firstNonFinite(fmt.Sprintf("%s.%v", path, key), child); found != "" {
				return found
			}
		}
	}
	return ""
}

func admit(object map[string]any) (*v1alpha1.Slope, error) {
	if version := object["apiVersion"]; version != v1alpha1.GroupVersion.String() {
		return nil, fmt.Errorf("apiVersion: must be %s, not %v", v1alpha1.GroupVersion, version)
	}
	s, err := loadSchema()
	if err != nil {
		return nil, err
	}
	delete(object, "status") // as at apply: a saved verdict is not the user's to give
	if err := s.admit(object); err != nil {
		return nil, err
	}
	data, err := json.Marshal(object)
	if err != nil {
		return nil, err
	}
	var slope v1alpha1.Slope
	unknown, err := strictjson.UnmarshalStrict(data, &slope)
	if err := errors.Join(append(unknown, err)...); err != nil {
		return nil, err
	}
	if faults := validation.IsDNS1123Subdomain(slope.Name); len(faults) > 0 {
		return nil, fmt.Errorf("metadata.name: %q must be lower-case letters, digits, '-' and '.'", slope.Name)
	}
	return &slope, nil
}

package manifest

import (
	"bytes"
	"encoding/json"
	"maps"
	"slices"

	yaml "go.yaml.in/yaml/v3"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
)

// Bare returns a Slope as its owner would apply it: with no status and none of a server's
// bookkeeping. It shares the spec.
func Bare(slope *v1alpha1.Slope) *v1alpha1.Slope {
	annotations := maps.Clone(slope.Annotations)
	delete(annotations, corev1.LastAppliedConfigAnnotation)
	return &v1alpha1.Slope{
		TypeMeta:   metav1.TypeMeta{APIVersion: v1alpha1.GroupVersion.String(), Kind: "Slope"},
		ObjectMeta: metav1.ObjectMeta{Namespace: slope.Namespace, Name: slope.Name, Labels: slope.Labels, Annotations: annotations},
		Spec:       slope.Spec,
	}
}

// Format writes a bare Slope as YAML, with points and small items on one line, as people write them.
func Format(slope *v1alpha1.Slope) ([]byte, error) {
	data, err := json.Marshal(Bare(slope))
	if err != nil {
		return nil, err
	}
	var document yaml.Node
	if err := yaml.Unmarshal(data, &document); err != nil {
		return nil, err
	}
	restyle(&document, 0)
	var out bytes.Buffer
	encoder := yaml.NewEncoder(&out)
	encoder.SetIndent(2)
	err = encoder.Encode(&document)
	return out.Bytes(), err
}

// oldBooleans are words that Kubernetes, which reads YAML 1.1, does not take for text.
var oldBooleans = []string{"y", "Y", "yes", "Yes", "YES", "n", "N", "no", "No", "NO", "on", "On", "ON", "off", "Off", "OFF"}

func restyle(node *yaml.Node, depth int) {
	if node.Style = 0; slices.Contains(oldBooleans, node.Value) {
		node.Style = yaml.DoubleQuotedStyle
	}
	nested := false
	for i, child := range node.Content {
		if node.Kind == yaml.MappingNode && i%2 == 0 && depth > 4 && child.Value == "false" { // a curve's n, as it was read
			child.Value = "n"
		}
		restyle(child, depth+1)
		nested = nested || child.Kind == yaml.MappingNode
	}
	if depth > 2 && !nested && node.Kind != yaml.ScalarNode && (node.Kind == yaml.SequenceNode || !slices.ContainsFunc(node.Content, func(n *yaml.Node) bool { return len(n.Content) > 4 || len(n.Value) > 40 })) {
		node.Style = yaml.FlowStyle
	}
}

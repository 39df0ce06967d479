// Package v1alpha1 holds the Slope resource of the slopewatch.io API group.
//
// +kubebuilder:object:generate=true
// +groupName=slopewatch.io
package v1alpha1

import (
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/runtime/schema"
)

// GroupVersion names this API.
var GroupVersion = schema.GroupVersion{Group: "slopewatch.io", Version: "v1alpha1"}

// AddToScheme registers Slope and SlopeList.
func AddToScheme(scheme *runtime.Scheme) error {
	scheme.AddKnownTypes(GroupVersion, &Slope{}, &SlopeList{})
	metav1.AddToGroupVersion(scheme, GroupVersion)
	return nil
}

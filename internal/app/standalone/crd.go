package standalone

import (
	"cmp"
	"context"
	"time"

	"k8s.io/apiextensions-apiserver/pkg/client/clientset/clientset"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/util/wait"
	"k8s.io/client-go/rest"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/app/manifest"
)

// installCRD creates or upgrades the Slope's definition, and waits until kubectl can use it.
func installCRD(ctx context.Context, config *rest.Config) error {
	crd, err := manifest.CRD()
	if err != nil {
		return err
	}
	client, err := clientset.NewForConfig(config)
	if err != nil {
		return err
	}
	served := func(path string) func() error {
		return func() error { return client.Discovery().RESTClient().Get().AbsPath(path).Do(ctx).Error() }
	}
	apply := func() error {
		crds := client.ApiextensionsV1().CustomResourceDefinitions()
		old, err := crds.Get(ctx, crd.Name, metav1.GetOptions{})
		if apierrors.IsNotFound(err) {
			_, err = crds.Create(ctx, crd, metav1.CreateOptions{})
		} else if err == nil {
			old.Spec = crd.Spec
			_, err = crds.Update(ctx, old, metav1.UpdateOptions{})
		}
		return err
	}
	group := "/apis/" + v1alpha1.GroupVersion.String()
	for _, step := range []func() error{served("/readyz"), apply, served(group), served(group + "/slopes"), served("/openapi/v3" + group)} {
		var last error
		err := wait.PollUntilContextCancel(ctx, 25*time.Millisecond, true, func(context.Context) (bool, error) {
			if last = step(); apierrors.IsInvalid(last) {
				return false, last
			}
			return last == nil, nil
		})
		if err != nil {
			return cmp.Or(last, err)
		}
	}
	return nil
}

package cli

import (
	"cmp"
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/pflag"
	"k8s.io/client-go/tools/clientcmd"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/app/service"
)

// clusterOptions say where live Slopes are, with kubectl's flags.
type clusterOptions struct{ kubeconfig, context, namespace string }

func (o *clusterOptions) addFlags(flags *pflag.FlagSet) {
	flags.StringVarP(&o.namespace, "namespace", "n", "", "namespace of a live Slope (default: the context's)")
	flags.StringVar(&o.kubeconfig, "kubeconfig", "", "kubeconfig `file` (default: $KUBECONFIG, "+defaultDataDir+"/kubeconfig or ~/.kube/config)")
	flags.StringVar(&o.context, "context", "", "context of the kubeconfig (default: its current one)")
}

// localKubeconfig returns that of an `up` in this folder, unless $KUBECONFIG names another.
func localKubeconfig() string {
	path := filepath.Join(defaultDataDir, "kubeconfig")
	if _, err := os.Stat(path); err != nil || os.Getenv(clientcmd.RecommendedConfigPathEnvVar) != "" {
		return ""
	}
	return path
}

func (o *clusterOptions) connect() (_ client.Client, namespace string, _ error) {
	rules := clientcmd.NewDefaultClientConfigLoadingRules()
	if rules.ExplicitPath = o.kubeconfig; o.context == "" {
		rules.ExplicitPath = cmp.Or(o.kubeconfig, localKubeconfig())
	}
	loader := clientcmd.NewNonInteractiveDeferredLoadingClientConfig(rules, &clientcmd.ConfigOverrides{CurrentContext: o.context})
	config, err := loader.ClientConfig()
	if clientcmd.IsEmptyConfig(err) {
		return nil, "", errors.New("no server is known; start 'slopewatch up' in this folder, or give --kubeconfig")
	} else if err != nil {
		return nil, "", err
	}
	config.Timeout = 15 * time.Second
	namespace, _, _ = loader.Namespace() // the config has loaded
	c, err := client.New(config, client.Options{Scheme: service.Scheme()})
	return c, cmp.Or(o.namespace, namespace), err
}

func (o *clusterOptions) get(ctx context.Context, name string) (*v1alpha1.Slope, error) {
	c, namespace, err := o.connect()
	if err != nil {
		return nil, err
	}
	var slope v1alpha1.Slope
	return &slope, c.Get(ctx, client.ObjectKey{Namespace: namespace, Name: strings.TrimPrefix(name, livePrefix)}, &slope)
}

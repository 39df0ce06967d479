//go:build e2e

package e2e

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	appsv1 "k8s.io/api/apps/v1"
	authenticationv1 "k8s.io/api/authentication/v1"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/client-go/kubernetes/scheme"
	"k8s.io/client-go/tools/clientcmd"
	"k8s.io/client-go/util/keyutil"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/app/service"
	"github.com/slopewatch/slopewatch/internal/app/standalone"
	"github.com/slopewatch/slopewatch/internal/testkit"
)

const (
	namespace  = "watch"
	adminToken = "admin-token"
)

// cluster is a kube-apiserver with RBAC and pod security, and the servers that the chart points at.
// It has no kubelet, so pods are run by hand.
type cluster struct {
	client.Client
	t          testing.TB
	api        *daemon
	address    string
	certFile   string
	kubeconfig string
	broker     *mosquitto
	store      *store
	hook       *testkit.Webhook
}

func startCluster(t testing.TB) *cluster {
	folder, err := standalone.OpenFolder(t.TempDir())
	testkit.Check(t, err)
	logs := folder.OpenLogs()
	etcd, err := standalone.StartEtcd(folder, logs)
	testkit.Check(t, err)
	t.Cleanup(etcd.Stop)
	// etcd's certificate is its own authority and names loopback, so it serves every server here.
	cert, key := etcd.CertFile, etcd.KeyFile
	c := &cluster{t: t, address: testkit.FreeAddress(t), certFile: cert, broker: startMosquitto(t, cert, key), store: startStore(t, folder, logs), hook: testkit.NewWebhook(t)}
	signing, err := keyutil.MakeEllipticPrivateKeyPEM()
	testkit.Check(t, err)
	signingKey := testkit.WriteFile(t, "accounts.key", string(signing))
	c.api = startDaemon(t, inRoot("bin", "tools", "kube-apiserver"),
		"--etcd-servers", etcd.URL, "--etcd-cafile", cert, "--etcd-certfile", cert, "--etcd-keyfile", key,
		"--bind-address", "127.0.0.1", "--advertise-address", "127.0.0.1", "--endpoint-reconciler-type", "none", "--secure-port", port(c.address),
		"--tls-cert-file", cert, "--tls-private-key-file", key, "--authorization-mode", "RBAC", "--service-cluster-ip-range", "10.0.0.0/24",
		"--service-account-issuer", "https://"+c.address, "--service-account-key-file", signingKey, "--service-account-signing-key-file", signingKey,
		"--token-auth-file", testkit.WriteFile(t, "tokens.csv", adminToken+",admin,1,system:masters\n"))
	c.kubeconfig = c.kubeconfigFor(adminToken)
	config, err := clientcmd.BuildConfigFromFlags("", c.kubeconfig)
	testkit.Check(t, err)
	types := service.Scheme()
	testkit.Check(t, scheme.AddToScheme(types))
	config.QPS = -1
	c.Client, err = client.New(config, client.Options{Scheme: types})
	testkit.Check(t, err)

	restricted := metav1.ObjectMeta{Name: namespace, Labels: map[string]string{"pod-security.kubernetes.io/enforce": "restricted"}}
	testkit.Eventually(t, "the API server", func() error { return c.Create(t.Context(), &corev1.Namespace{ObjectMeta: restricted}) })
	files := map[string][]byte{"password": []byte(brokerPassword), "token": []byte(c.store.db.Client.Token())}
	for name, path := range map[string]string{"tls.crt": cert, "tls.key": key} {
		files[name], err = os.ReadFile(path)
		testkit.Check(t, err)
	}
	testkit.Check(t, c.Create(t.Context(), &corev1.Secret{ObjectMeta: metav1.ObjectMeta{Namespace: namespace, Name: "credentials"}, Data: files}))
	return c
}

func (c *cluster) kubeconfigFor(token string) string {
	return testkit.WriteFile(c.t, "kubeconfig", fmt.Sprintf(`apiVersion: v1
kind: Config
current-context: c
clusters: [{name: c, cluster: {server: "https://%s", certificate-authority: %q}}]
users: [{name: u, user: {token: %q}}]
contexts: [{name: c, context: {cluster: c, user: u}}]
`, c.address, c.certFile, token))
}

// install installs or upgrades the chart. receivers are more of them, and values more YAML.
func (c *cluster) install(receivers, values string) {
	c.t.Helper()
	values += fmt.Sprintf(`
secretName: credentials
mqtt: {url: "ssl://%s", username: manager, passwordFile: password, caFile: tls.crt, certFile: tls.crt, keyFile: tls.key}
influxdb: {url: "http://%s", tokenFile: token}
alerts:
  receivers: [{name: hook, webhook: {url: %q}}, %s]
`, c.broker.secure, c.store.address, c.hook.URL, receivers)
	output(c.t, inRoot("bin", "tools", "helm"), "upgrade", "--install", "slopewatch", inRoot("charts", "slopewatch"),
		"--namespace", namespace, "--kubeconfig", c.kubeconfig, "--values", testkit.WriteFile(c.t, "values.yaml", values))
	testkit.Eventually(c.t, "the CRD", func() error { return c.List(c.t.Context(), &v1alpha1.SlopeList{}) })
}

// pod is a manager that runs as a kubelet would run it.
type pod struct {
	*daemon
	metrics, dashboard string
}

// admit has the API server admit a StatefulSet's pod, and lays out its volumes under root. It returns
// the pod's spec, and its ServiceAccount's token.
func (c *cluster) admit(statefulSet, root string) (corev1.PodSpec, string) {
	c.t.Helper()
	ctx, in := c.t.Context(), func(name string) client.ObjectKey { return client.ObjectKey{Namespace: namespace, Name: name} }
	var set appsv1.StatefulSet
	testkit.Check(c.t, c.Get(ctx, in(statefulSet), &set))
	spec := set.Spec.Template.Spec
	admitted := corev1.Pod{ObjectMeta: metav1.ObjectMeta{Namespace: namespace, Name: "admitted"}, Spec: *spec.DeepCopy()}
	admitted.Spec.Volumes = append(admitted.Spec.Volumes, corev1.Volume{Name: set.Spec.VolumeClaimTemplates[0].Name})
	testkit.Check(c.t, c.Create(ctx, &admitted, client.DryRunAll))

	var config corev1.ConfigMap
	var secret corev1.Secret
	testkit.Check(c.t, c.Get(ctx, in(spec.Volumes[0].ConfigMap.Name), &config))
	testkit.Check(c.t, c.Get(ctx, in(spec.Volumes[1].Secret.SecretName), &secret))
	volumes := map[string]map[string][]byte{"config": {"alerts.yaml": []byte(config.Data["alerts.yaml"])}, "secrets": secret.Data}
	for _, mount := range spec.Containers[0].VolumeMounts {
		dir := filepath.Join(root, mount.Name)
		testkit.Check(c.t, os.MkdirAll(dir, 0o700))
		for name, data := range volumes[mount.Name] {
			testkit.Check(c.t, os.WriteFile(filepath.Join(dir, name), data, 0o600))
		}
	}
	var token authenticationv1.TokenRequest
	account := corev1.ServiceAccount{ObjectMeta: metav1.ObjectMeta{Namespace: namespace, Name: spec.ServiceAccountName}}
	testkit.Check(c.t, c.SubResource("token").Create(ctx, &account, &token))
	return spec, token.Status.Token
}

// runPod runs the manager with a pod's arguments, volumes and account, but in no container.
func (c *cluster) runPod(statefulSet, root string) *pod {
	c.t.Helper()
	spec, token := c.admit(statefulSet, root)
	args := spec.Containers[0].Args
	for _, mount := range spec.Containers[0].VolumeMounts {
		for i := range args {
			args[i] = strings.Replace(args[i], "="+mount.MountPath, "="+filepath.Join(root, mount.Name), 1)
		}
	}
	p := &pod{metrics: testkit.FreeAddress(c.t), dashboard: testkit.FreeAddress(c.t)}
	command := []string{inRoot("bin", "manager"), "--kubeconfig", c.kubeconfigFor(token), "--metrics-listen", p.metrics, "--http-listen", p.dashboard}
	p.daemon = startDaemon(c.t, append(command, args...)...)
	waitPage(c.t, p.metrics+"/readyz", "ok")
	return p
}

// leads goes by the dashboard, since a leader that is deaf or unheard is not watching either.
func (p *pod) leads() bool {
	page, err := testkit.Get(p.dashboard + "/")
	return err == nil && !strings.Contains(page, "on standby")
}

func (c *cluster) waitSlope(name string, wanted func(*v1alpha1.SlopeStatus) bool) {
	c.t.Helper()
	testkit.Eventually(c.t, "the status of "+name, func() error {
		var slope v1alpha1.Slope
		err := c.Get(context.Background(), client.ObjectKey{Namespace: "default", Name: name}, &slope)
		if err == nil && !wanted(&slope.Status) {
			err = fmt.Errorf("it is %+v", slope.Status)
		}
		return err
	})
}

func inState(state v1alpha1.State) func(*v1alpha1.SlopeStatus) bool {
	return func(s *v1alpha1.SlopeStatus) bool { return s.State == state }
}

//go:build e2e

package e2e

import (
	"archive/tar"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	v1 "github.com/google/go-containerregistry/pkg/v1"
	"github.com/google/go-containerregistry/pkg/v1/mutate"
	"github.com/google/go-containerregistry/pkg/v1/tarball"
	corev1 "k8s.io/api/core/v1"

	"github.com/slopewatch/slopewatch/internal/testkit"
)

// unpackImage builds the image, and lays its files out under root.
func unpackImage(t *testing.T, root string) v1.Config {
	// Without -trimpath the build reuses the compiled dependencies.
	output(t, "make", "-C", testkit.Root(), "image", "RELEASE_FLAGS=", "VERSION=v0.0.0-test")
	image, err := tarball.ImageFromPath(inRoot("dist", "slopewatch-image.tar"), nil)
	testkit.Check(t, err)
	config, err := image.ConfigFile()
	testkit.Check(t, err)
	files := tar.NewReader(mutate.Extract(image))
	header, err := files.Next()
	testkit.Check(t, err)
	program, err := io.ReadAll(files)
	testkit.Check(t, err)
	testkit.Check(t, os.MkdirAll(root, 0o755))
	testkit.Check(t, os.WriteFile(filepath.Join(root, filepath.Base(header.Name)), program, header.FileInfo().Mode()))
	return config.Config
}

type mount struct {
	Destination string   `json:"destination"`
	Type        string   `json:"type"`
	Source      string   `json:"source"`
	Options     []string `json:"options"`
}

// The container shares this machine's network, where the other servers listen on loopback.
const runtimeConfig = `{"ociVersion": "1.0.2", "root": {"path": "rootfs", "readonly": %t}, "mounts": %s,
"process": {"user": {"uid": %d, "gid": %d}, "args": %s, "env": %s, "cwd": "/", "noNewPrivileges": true, "capabilities": {}},
"linux": {"namespaces": [{"type": "pid"}, {"type": "ipc"}, {"type": "mount"}]}}`

func asJSON[T any](t *testing.T, value T) []byte {
	text, err := json.Marshal(value)
	testkit.Check(t, err)
	return text
}

func TestTheImageRunsAsTheChartSays(t *testing.T) {
	if os.Getuid() != 0 {
		t.Skip("runc needs root to run a container as another user")
	}
	c, bundle := startCluster(t), t.TempDir()
	image := unpackImage(t, filepath.Join(bundle, "rootfs"))
	c.install("", "")
	spec, token := c.admit("slopewatch", bundle)
	container, user := spec.Containers[0], spec.SecurityContext
	if want := fmt.Sprintf("%d:%d", *user.RunAsUser, *user.RunAsGroup); image.User != want {
		t.Errorf("the image's user is %s, and the chart's %s", image.User, want)
	}
	authority, err := os.ReadFile(c.certFile)
	testkit.Check(t, err)
	testkit.Check(t, os.Mkdir(filepath.Join(bundle, "account"), 0o700))
	for name, text := range map[string]string{"token": token, "ca.crt": string(authority), "namespace": namespace} {
		testkit.Check(t, os.WriteFile(filepath.Join(bundle, "account", name), []byte(text), 0o600))
	}
	mounts := []mount{{"/proc", "proc", "proc", nil}, {"/dev", "tmpfs", "tmpfs", []string{"mode=755"}}}
	for _, m := range append(container.VolumeMounts, corev1.VolumeMount{Name: "account", MountPath: "/var/run/secrets/kubernetes.io/serviceaccount", ReadOnly: true}) {
		mounts = append(mounts, mount{m.MountPath, "bind", filepath.Join(bundle, m.Name), []string{"bind", map[bool]string{true: "ro", false: "rw"}[m.ReadOnly]}})
		testkit.Check(t, filepath.WalkDir(filepath.Join(bundle, m.Name), func(path string, _ fs.DirEntry, _ error) error {
			return os.Lchown(path, int(*user.RunAsUser), int(*user.FSGroup))
		}))
	}
	metrics := testkit.FreeAddress(t)
	args := slices.Concat(image.Entrypoint, container.Args, []string{"--metrics-listen", metrics, "--http-listen", testkit.FreeAddress(t)})
	env := slices.Concat(image.Env, []string{"KUBERNETES_SERVICE_HOST=127.0.0.1", "KUBERNETES_SERVICE_PORT=" + port(c.address)})
	testkit.Check(t, os.WriteFile(filepath.Join(bundle, "config.json"), fmt.Appendf(nil, runtimeConfig,
		*container.SecurityContext.ReadOnlyRootFilesystem, asJSON(t, mounts), *user.RunAsUser, *user.RunAsGroup, asJSON(t, args), asJSON(t, env)), 0o600))

	runc, state, id := find(t, "runc"), t.TempDir(), "slopewatch-"+rand.Text()[:8]
	running := startDaemon(t, runc, "--root", state, "run", "--bundle", bundle, id)
	t.Cleanup(func() { _ = exec.Command(runc, "--root", state, "delete", "--force", id).Run() })
	for _, probe := range []*corev1.Probe{container.StartupProbe, container.LivenessProbe, container.ReadinessProbe} {
		waitPage(t, metrics+probe.HTTPGet.Path, "ok")
	}
	if version := output(t, runc, "--root", state, "exec", id, image.Entrypoint[0], "--version"); !strings.Contains(version, "v0.0.0-test") {
		t.Errorf("its version is %s", version)
	}
	c.addSlope("road-cut", nil)
	stream := c.startStream().turn("Critical")
	stream.alerted()
	stream.finish()
	running.stop(syscall.SIGTERM)
	testkit.Check(t, running.wait())
}

package cli

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/app/standalone"
	"github.com/slopewatch/slopewatch/internal/store/influx"
	"github.com/slopewatch/slopewatch/internal/testkit"
	"github.com/slopewatch/slopewatch/sensors"
)

// TestMain lets the test binary stand in for `slopewatch`, for the commands that own their process.
func TestMain(m *testing.M) {
	if os.Getenv("SLOPEWATCH_TEST_AS_MAIN") != "" {
		os.Exit(Main())
	}
	os.Exit(m.Run())
}

func process(args ...string) *exec.Cmd {
	cmd := exec.Command(os.Args[0], args...)
	cmd.Env = append(os.Environ(), "SLOPEWATCH_TEST_AS_MAIN=1")
	return cmd
}

// command runs in this process, and returns standard error as the error of a failure.
func command(args ...string) (string, error) {
	var stdout, stderr bytes.Buffer
	if run(context.Background(), args, &stdout, &stderr) != 0 {
		return stdout.String(), errors.New(stderr.String())
	}
	return stdout.String(), nil
}

func commandJSON[T any](t testing.TB, args ...string) (result T) {
	t.Helper()
	out, err := command(append(args, "-o", "json")...)
	testkit.Check(t, err)
	testkit.Check(t, json.Unmarshal([]byte(out), &result))
	return result
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got error %v, want one that mentions %q", err, part)
		}
	}
}

func wantText(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%s", part, text)
		}
	}
}

var sample = filepath.Join(testkit.Root(), "config", "samples", "slope.yaml")

// site is a running `slopewatch up`.
type site struct {
	t               testing.TB
	dir, http, mqtt string
	screen          *testkit.Buffer
	// stop sends a signal, and returns how the process ended.
	stop func(os.Signal) error
}

func startSite(t testing.TB, dir string, args ...string) *site {
	t.Helper()
	s := &site{t: t, dir: dir, http: testkit.FreeAddress(t), mqtt: testkit.FreeAddress(t), screen: &testkit.Buffer{}}
	cmd := process(append([]string{"up", "--data-dir", dir, "--http-listen", s.http, "--mqtt-listen", s.mqtt}, args...)...)
	cmd.Stdout, cmd.Stderr = s.screen, s.screen
	testkit.Check(t, cmd.Start())
	wait := sync.OnceValue(cmd.Wait)
	s.stop = func(signal os.Signal) error {
		_ = cmd.Process.Signal(signal)
		return wait()
	}
	t.Cleanup(func() {
		if _ = s.stop(os.Kill); t.Failed() {
			t.Logf("the screen of up:\n%s", s.screen)
		}
	})
	testkit.Eventually(t, "readiness", func() error {
		if strings.Contains(s.screen.String(), "slopewatch: ") {
			t.Fatal("up has failed")
		}
		_, err := s.get("/readyz")
		return err
	})
	return s
}

func (s *site) get(path string) (string, error) { return testkit.Get(s.http + path) }

func (s *site) kubeconfig() string { return filepath.Join(s.dir, "kubeconfig") }

func (s *site) kubectl(args ...string) (string, error) {
	out, err := process(append([]string{"kubectl", "--kubeconfig", s.kubeconfig(), "--cache-dir", filepath.Join(s.dir, "cache")}, args...)...).CombinedOutput()
	if err != nil {
		return "", errors.New(string(out))
	}
	return string(out), nil
}

func (s *site) apply(path string) {
	s.t.Helper()
	_, err := s.kubectl("apply", "-f", path)
	testkit.Check(s.t, err)
}

func (s *site) publisher() testkit.Publisher {
	return testkit.NewPublisher(s.t, paho.NewClientOptions().AddBroker("tcp://"+s.mqtt).SetClientID("logger"))
}

// waitStatus waits until a Slope's status is current and as wanted.
func (s *site) waitStatus(name string, wanted func(*v1alpha1.SlopeStatus) bool) *v1alpha1.SlopeStatus {
	s.t.Helper()
	var slope v1alpha1.Slope
	testkit.Eventually(s.t, "the status of "+name, func() error {
		out, err := s.kubectl("get", "slope", name, "-o", "json")
		slope = v1alpha1.Slope{}
		if err == nil && (json.Unmarshal([]byte(out), &slope) != nil || slope.Status.ObservedGeneration != slope.Generation || !wanted(&slope.Status)) {
			err = errors.New(out)
		}
		return err
	})
	return &slope.Status
}

func inState(state v1alpha1.State) func(*v1alpha1.SlopeStatus) bool {
	return func(s *v1alpha1.SlopeStatus) bool { return s.State == state }
}

// waitStored waits until InfluxDB holds exactly count readings of one kind.
func (s *site) waitStored(slope string, kind sensors.Kind, count int) (readings []sensors.Reading) {
	s.t.Helper()
	config, err := standalone.InfluxDBOf(s.dir)
	testkit.Check(s.t, err)
	testkit.Eventually(s.t, "InfluxDB", func() error {
		readings, err = influx.New(config).Readings(s.t.Context(), influx.Selection{
			Slope: influx.Slope{Namespace: "default", Name: slope}, Kind: kind, Span: influx.Span{From: time.Unix(0, 0), To: time.Now().Add(time.Hour)},
		})
		if err == nil && len(readings) != count {
			err = fmt.Errorf("it holds %d readings, want %d", len(readings), count)
		}
		return err
	})
	return readings
}

func sampleWith(t testing.TB, more string) string {
	t.Helper()
	text, err := os.ReadFile(sample)
	testkit.Check(t, err)
	return testkit.WriteFile(t, "slope.yaml", string(text)+more)
}

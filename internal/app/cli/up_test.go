package cli

import (
	"bufio"
	"crypto/tls"
	"fmt"
	"math"
	"net"
	"net/http"
	"os"
	"strconv"
	"strings"
	"testing"
	"time"

	"k8s.io/apimachinery/pkg/api/meta"
	"k8s.io/client-go/rest"
	"k8s.io/client-go/tools/clientcmd"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/app/standalone"
	"github.com/slopewatch/slopewatch/internal/testkit"
	"github.com/slopewatch/slopewatch/sensors"
)

func TestAReadingBecomesAnAlertAndSurvivesARestart(t *testing.T) {
	t.Parallel()
	dir, hook := t.TempDir(), testkit.NewWebhook(t)
	s := startSite(t, dir, "--webhook", hook.URL)
	s.apply(sampleWith(t, "  inclinometers: [{name: inc-1, x: 30}]\n  recovery: {hold: 0s}\n"))
	s.waitStatus("road-cut", inState(v1alpha1.Unknown))

	const topic = "slopes/default/road-cut/pz-1"
	logger := s.publisher()
	logger.Send("slopes/default/road-cut/inc-1", `{"profile": [{"depth": 0.5, "a": 1.2, "b": 0.1}, {"depth": 1, "a": 0.4}]}`)
	logger.Send(topic, `{"value": 0}`)
	if status := s.waitStatus("road-cut", inState(v1alpha1.Stable)); *status.Sensors[1].Value != 1.2 {
		t.Errorf("the inclinometer shows %v mm, want 1.2", *status.Sensors[1].Value)
	}
	logger.Send(topic, `{"value": 30}`)
	hook.WaitFor(t, "road-cut", "Warning")
	logger.Send(topic, `{"valeu": 0}`)
	status := s.waitStatus("road-cut", func(s *v1alpha1.SlopeStatus) bool { return s.Sensors[0].Refused == 1 })
	if sensor := status.Sensors[0]; status.State != v1alpha1.Warning || *sensor.Value != 30 || !strings.Contains(sensor.LastRefusal, `"value"`) {
		t.Errorf("a bad message gave %s and %+v", status.State, sensor)
	}

	hook.Break(true)
	logger.Send(topic, `{"value": 60}`)
	s.waitStatus("road-cut", inState(v1alpha1.Critical))
	s.waitStored("road-cut", sensors.Piezometer, 3)
	table, err := s.kubectl("get", "slopes")
	testkit.Check(t, err)
	wantText(t, table, "STATE", "FACTOR", "GOVERNING", "LAST READING", "Critical", "global")
	_ = s.stop(os.Kill)

	hook.Break(false)
	s = startSite(t, dir, "--webhook", hook.URL)
	hook.WaitFor(t, "road-cut", "Warning", "Critical")
	s.publisher().Drain(topic, 60, 2)
	hook.WaitFor(t, "road-cut", "Warning", "Critical", "Stable")
	if alert := hook.Alerts()[1]; alert.Sensor != "pz-1" || alert.FactorOfSafety >= 1 || alert.FactorOfSafety < 0.5 {
		t.Errorf("the Critical alert is %+v", alert)
	}
	s.waitStored("road-cut", sensors.Inclinometer, 1)
	if err := s.stop(os.Interrupt); err != nil {
		t.Errorf("Ctrl-C ended it with %v", err)
	}
	if lines := strings.Count(s.screen.String(), "\n"); lines > 14 {
		t.Errorf("the screen has %d lines:\n%s", lines, s.screen)
	}
}

func TestUpGuardsItsDoors(t *testing.T) {
	t.Parallel()
	s := startSite(t, t.TempDir())

	t.Run("a manifest that the schema can fault is refused at apply", func(t *testing.T) {
		for more, cause := range map[string]string{
			"  thresholds: {warning: 1, critical: 2}\n": "warning must not be below critical",
			"  colour: green\n":                         `unknown field "spec.colour"`,
			"  analyses: [{name: a, method: Bishop, surface: {polyline: [[20, 10], [45, 20]]}}]": "Spencer",
		} {
			path := sampleWith(t, more)
			_, err := s.kubectl("apply", "-f", path)
			wantError(t, err, cause)
			_, err = command("analyze", path)
			wantError(t, err, cause)
		}
	})
	t.Run("any other fault stalls the Slope and names its field", func(t *testing.T) {
		s.apply(sampleWith(t, "  inclinometers: [{name: inc-1, x: 300}]\n"))
		status := s.waitStatus("road-cut", inState(v1alpha1.Unknown))
		if stalled := meta.FindStatusCondition(status.Conditions, v1alpha1.ConditionStalled); stalled == nil || !strings.Contains(stalled.Message, "spec.inclinometers[0].x") {
			t.Errorf("the conditions are %+v", status.Conditions)
		}
	})
	t.Run("the API server and InfluxDB ask for credentials", func(t *testing.T) {
		cluster, err := clientcmd.BuildConfigFromFlags("", s.kubeconfig())
		testkit.Check(t, err)
		anonymous, err := rest.HTTPClientFor(rest.AnonymousClientConfig(cluster))
		testkit.Check(t, err)
		store, err := standalone.InfluxDBOf(s.dir)
		testkit.Check(t, err)
		for _, address := range []string{cluster.Host + "/apis", store.URL + "/query?q=SHOW+DATABASES", store.URL + "/debug/vars"} {
			response, err := anonymous.Get(address)
			testkit.Check(t, err)
			if response.Body.Close(); response.StatusCode != http.StatusUnauthorized {
				t.Errorf("%s answered %s", address, response.Status)
			}
		}
	})
	t.Run("a taken folder or port is named", func(t *testing.T) {
		for cause, args := range map[string][]string{
			"in use by another": {"--data-dir", s.dir},
			"--http-listen":     {"--data-dir", t.TempDir(), "--http-listen", s.http},
			"--mqtt-listen":     {"--data-dir", t.TempDir(), "--http-listen", "127.0.0.1:0", "--mqtt-listen", s.mqtt},
			"no password":       {"--data-dir", t.TempDir(), "--http-listen", "127.0.0.1:0", "--mqtt-listen", "0.0.0.0:0"},
		} {
			out, err := process(append([]string{"up"}, args...)...).CombinedOutput()
			if err == nil || !strings.Contains(string(out), cause) {
				t.Errorf("%v gave %v and %q, want a failure that mentions %q", args, err, out, cause)
			}
		}
	})
}

func TestEtcdAsksForACertificate(t *testing.T) {
	folder, err := standalone.OpenFolder(t.TempDir())
	testkit.Check(t, err)
	defer folder.Close()
	etcd, err := standalone.StartEtcd(folder, folder.OpenLogs())
	testkit.Check(t, err)
	defer etcd.Stop()
	plain, err := net.Dial("tcp", strings.TrimPrefix(etcd.URL, "https://"))
	testkit.Check(t, err)
	connection := tls.Client(plain, &tls.Config{InsecureSkipVerify: true})
	defer connection.Close()
	fmt.Fprint(connection, "GET /version HTTP/1.0\r\n\r\n")
	if line, err := bufio.NewReader(connection).ReadString('\n'); err == nil {
		t.Errorf("etcd answered %q", line)
	}
}

func TestClevelandCorralOverMQTT(t *testing.T) {
	t.Parallel()
	record, err := os.ReadFile(testkit.FieldData(t, "cleveland-corral/CCmiddle_daily_2002_2018.csv"))
	testkit.Check(t, err)
	hook := testkit.NewWebhook(t)
	s := startSite(t, t.TempDir(), "--webhook", hook.URL)
	s.apply(testkit.FieldData(t, "cleveland-corral/slope.yaml"))
	s.waitStatus("cleveland-corral", inState(v1alpha1.Unknown))

	const topic = "slopes/default/cleveland-corral/p4"
	logger := s.publisher()
	for line := range strings.Lines(string(record)) {
		cells := strings.Split(line, ",")
		if day, err := time.Parse("1/2/2006", cells[0]); err == nil && cells[4] != "" {
			logger.Send(topic, fmt.Sprintf(`{"time": %q, "value": %s}`, day.Format(time.RFC3339), cells[4]))
		}
	}
	s.waitStored("cleveland-corral", sensors.Piezometer, 1275)
	for _, step := range []struct{ head, factor float64 }{{0, 1.509}, {200, 1.187}, {346, 0.922}} {
		logger.Send(topic, `{"value": `+strconv.FormatFloat(step.head, 'f', -1, 64)+`}`)
		status := s.waitStatus("cleveland-corral", func(s *v1alpha1.SlopeStatus) bool {
			return s.Sensors[0].Health == v1alpha1.Healthy && *s.Sensors[0].Value == step.head
		})
		if math.Abs(*status.FactorOfSafety/step.factor-1) > 0.01 {
			t.Errorf("%g cm gives %.3f, want %.3f", step.head, *status.FactorOfSafety, step.factor)
		}
		t.Logf("%g cm: %s, %.3f", step.head, status.State, *status.FactorOfSafety)
	}
	var states []string
	for _, alert := range hook.Alerts() {
		if alert.Subject == "Stability" {
			states = append(states, alert.State)
		}
	}
	if got := strings.Join(states, " "); !strings.HasPrefix(got, "Warning Critical") {
		t.Errorf("the webhook got %s", got)
	}
}

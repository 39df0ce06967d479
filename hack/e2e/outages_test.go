//go:build e2e

package e2e

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	eventsv1 "k8s.io/api/events/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/app/manifest"
	"github.com/slopewatch/slopewatch/internal/testkit"
	"github.com/slopewatch/slopewatch/sensors"
)

// The pressures, in kPa, at which the sample slope is in each state.
var pressures = map[string]float64{"Stable": 2, "Warning": 40, "Critical": 65}

func (c *cluster) addSlope(name string, labels map[string]string) {
	slope, err := manifest.Load(inRoot("config", "samples", "slope.yaml"))
	testkit.Check(c.t, err)
	slope.Namespace, slope.Name, slope.Labels, slope.Spec.Recovery.Hold = "default", name, labels, "0s"
	testkit.Check(c.t, c.Create(c.t.Context(), slope))
}

// stream publishes a numbered reading every 20 ms, and remembers those that the broker took.
type stream struct {
	*cluster
	mu sync.Mutex
	// pressure leaps up to target, and drains down to it in one message of steps small enough to be believed.
	pressure, target float64
	taken            map[int64]bool
	expected         []string
	stop             func()
}

func (c *cluster) startStream() *stream {
	s := &stream{cluster: c, taken: map[int64]bool{}}
	logger, done := c.broker.logger(), make(chan struct{})
	var running sync.WaitGroup
	s.stop = sync.OnceFunc(func() { close(done); running.Wait() })
	c.t.Cleanup(s.stop)
	running.Go(func() {
		for {
			select {
			case <-done:
				return
			case <-time.After(20 * time.Millisecond):
			}
			s.mu.Lock()
			number, pressure, records := time.Now().UnixMilli(), s.target, ""
			for at, value := time.UnixMilli(number-1), s.pressure-2; value > pressure; at, value = at.Add(time.Microsecond), value-2 {
				records += fmt.Sprintf(`{"time": %q, "value": %g}, `, at.Format(time.RFC3339Nano), value)
			}
			s.mu.Unlock()
			token := logger.Publish("slopes/default/road-cut/pz-1", 1, false, fmt.Sprintf(`[%s{"time": %d, "value": %g}]`, records, number, pressure))
			if token.WaitTimeout(5*time.Second) && token.Error() == nil {
				s.mu.Lock()
				s.taken[number], s.pressure = true, pressure
				s.mu.Unlock()
			}
		}
	})
	return s
}

// turn moves the water, and returns once the broker has readings that say so.
func (s *stream) turn(state string) *stream {
	s.t.Helper()
	s.mu.Lock()
	s.target, s.expected = pressures[state], append(s.expected, state)
	before := len(s.taken)
	s.mu.Unlock()
	testkit.Eventually(s.t, "readings", func() error {
		s.mu.Lock()
		defer s.mu.Unlock()
		if len(s.taken) < before+10 || s.pressure != s.target {
			return errors.New("the broker takes none")
		}
		return nil
	})
	return s
}

// alerted waits until the webhook has every transition so far, and nothing else.
func (s *stream) alerted() {
	s.t.Helper()
	s.hook.WaitFor(s.t, "road-cut", s.expected...)
}

// finish checks that InfluxDB holds each reading once.
func (s *stream) finish() {
	s.t.Helper()
	s.stop()
	testkit.Eventually(s.t, "every reading", func() error {
		readings, err := s.store.readings("road-cut", sensors.Piezometer, time.Unix(0, 0))
		found := 0
		for i, r := range readings {
			if i > 0 && r.Time.Equal(readings[i-1].Time) {
				s.t.Fatalf("%s is there twice", r.Time)
			}
			if s.taken[r.Time.UnixMilli()] {
				found++
			}
		}
		if err == nil && found < len(s.taken) {
			err = fmt.Errorf("InfluxDB holds %d of %d", found, len(s.taken))
		}
		return err
	})
	s.alerted()
	s.t.Logf("all %d readings are stored once, and all %d transitions delivered", len(s.taken), len(s.expected))
}

func TestOneReplicaLosesNothingThroughEveryOutage(t *testing.T) {
	c := startCluster(t)
	alertmanager, address := startAlertmanager(t)
	c.install(fmt.Sprintf(`{name: am, alertmanager: {urls: ["http://%s"]}}`, address), "")
	manager := c.runPod("slopewatch", t.TempDir())
	c.addSlope("road-cut", nil)
	s := c.startStream()
	c.waitSlope("road-cut", inState(v1alpha1.Stable))
	firing := func(severity string) { waitPage(t, address+"/api/v2/alerts?active=true", `"severity":"`+severity+`"`) }

	t.Log("kill -9 the manager")
	s.turn("Warning").alerted()
	firing("warning")
	manager.stop(os.Kill)
	s.turn("Critical")
	manager.start()
	s.alerted()
	firing("critical")

	t.Log("restart Alertmanager, which forgets, and kill the manager while Critical")
	alertmanager.stop(os.Kill)
	alertmanager.start()
	manager.stop(os.Kill)
	manager.start()
	firing("critical")

	t.Log("restart the broker")
	c.broker.stop(syscall.SIGTERM)
	c.broker.start()
	s.turn("Stable").alerted()
	waitPage(t, address+"/api/v2/alerts?active=true", "[]")

	t.Log("stop InfluxDB, and kill the manager with readings in its spool")
	c.store.stop()
	s.turn("Critical").alerted()
	manager.stop(os.Kill)
	manager.start()
	s.turn("Warning").alerted()
	c.store.start()

	t.Log("break the receiver, and kill the manager with alerts owed")
	c.hook.Break(true)
	for _, state := range []string{"Stable", "Critical"} {
		s.turn(state).waitSlope("road-cut", inState(v1alpha1.State(state)))
	}
	manager.stop(os.Kill)
	manager.start()
	c.hook.Break(false)
	s.alerted()
	waitPage(t, manager.metrics+"/readyz", "ok")

	// An API server that is starting forbids everything for a moment, so the role is checked first.
	if strings.Contains(manager.log.String(), "forbidden") {
		t.Error("the chart's role lacks a right")
	}
	t.Log("stop the API server")
	c.api.stop(os.Kill)
	s.turn("Stable").alerted()
	s.turn("Warning").alerted()
	c.api.start()
	c.waitSlope("road-cut", inState(v1alpha1.Warning))
	s.finish()

	var events eventsv1.EventList
	testkit.Check(t, c.List(t.Context(), &events, client.InNamespace("default")))
	if !slices.ContainsFunc(events.Items, func(e eventsv1.Event) bool { return e.Reason == "BelowCritical" && e.Regarding.Name == "road-cut" }) {
		t.Errorf("the events are %+v", events.Items)
	}
	for _, unwanted := range []string{brokerPassword, c.store.db.Client.Token()} {
		if strings.Contains(manager.log.String(), unwanted) {
			t.Errorf("the log holds %q", unwanted)
		}
	}
	page, err := testkit.Get(manager.metrics + "/metrics")
	testkit.Check(t, err)
	lint := promtool(t, "check", "metrics")
	lint.Stdin = strings.NewReader(page)
	if out, err := lint.CombinedOutput(); err != nil {
		t.Errorf("promtool: %s", out)
	}
}

func TestAChangeOfLeaderLosesNothing(t *testing.T) {
	c := startCluster(t)
	c.install("", "replicas: 2\nshards: [{name: north, selector: region=north}, {name: rest, selector: region!=north}]")
	first := c.runPod("slopewatch-north", t.TempDir())
	waitPage(t, first.metrics+"/metrics", "\nslopewatch_watching 1")
	second := c.runPod("slopewatch-north", t.TempDir())
	c.addSlope("road-cut", map[string]string{"region": "north"})
	c.addSlope("elsewhere", nil)
	c.waitSlope("road-cut", func(s *v1alpha1.SlopeStatus) bool { return len(s.Conditions) == 3 && s.Conditions[2].Status == "True" })
	s := c.startStream()
	c.waitSlope("road-cut", inState(v1alpha1.Stable))
	if second.leads() {
		t.Fatal("both replicas lead")
	}

	t.Log("the leader dies with readings in its spool and alerts owed")
	c.store.stop()
	c.hook.Break(true)
	for _, state := range []string{"Warning", "Stable", "Critical"} {
		s.turn(state).waitSlope("road-cut", inState(v1alpha1.State(state)))
	}
	first.stop(os.Kill)
	c.hook.Break(false)
	s.alerted()

	t.Log("it returns as a standby: its spool drains, and its stale recovery is not sent")
	c.store.start()
	sent := c.hook.Deliveries()
	first.start()
	waitPage(t, first.metrics+"/metrics", `slopewatch_alerts_owed{receiver="hook"} 0`)
	waitPage(t, first.metrics+"/metrics", "slopewatch_spool_bytes 0")
	if first.leads() || c.hook.Deliveries() != sent {
		t.Errorf("the standby leads, or has sent %d alerts", c.hook.Deliveries()-sent)
	}

	t.Log("the leader steps down")
	second.stop(syscall.SIGTERM)
	s.turn("Warning").alerted()
	second.start()
	s.finish()

	t.Log("the other shard watches the other slope")
	c.waitSlope("elsewhere", inState(""))
	c.runPod("slopewatch-rest", t.TempDir())
	c.waitSlope("elsewhere", inState(v1alpha1.Unknown))
}

func TestAFullSpoolIsAnAlertAndVerdictsGoOn(t *testing.T) {
	c := startCluster(t)
	c.install("", "spool: {size: 4Ki}\nwatchNamespace: default")
	c.runPod("slopewatch", t.TempDir())
	c.addSlope("road-cut", nil)
	c.waitSlope("road-cut", func(s *v1alpha1.SlopeStatus) bool { return len(s.Conditions) == 3 && s.Conditions[2].Status == "True" })
	s := c.startStream()
	c.waitSlope("road-cut", inState(v1alpha1.Stable))
	c.store.stop()
	c.hook.WaitFor(t, "", "Unknown")
	s.turn("Critical").alerted()
	s.turn("Warning").alerted()
	c.store.start()
	s.finish()
	testkit.Eventually(t, "the spool's all-clear", func() error {
		alerts := slices.DeleteFunc(c.hook.Alerts(), func(a testkit.Alert) bool { return a.Slope != "" })
		if alerts[len(alerts)-1].Reason != "SpoolDrained" {
			return fmt.Errorf("the alerts are %+v", alerts)
		}
		return nil
	})
}

//go:build e2e

package e2e

import (
	"cmp"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"
	"golang.org/x/sync/errgroup"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/app/manifest"
	"github.com/slopewatch/slopewatch/internal/testkit"
	"github.com/slopewatch/slopewatch/sensors"
)

const sensorsEach = 10

// fleet is many simulated slopes on one manager. Every server shares this machine with it.
type fleet struct {
	*cluster
	b       *testing.B
	size    int
	manager *pod
	logger  testkit.Publisher
	last    paho.Token
	// firstScan dates the readings that set the fleet up. Each later one has a time of its own.
	firstScan time.Time
}

func BenchmarkFleet(b *testing.B) {
	for _, size := range []int{100, 1000, 10_000} {
		b.Run(fmt.Sprint(size), func(b *testing.B) {
			f := &fleet{cluster: startCluster(b), b: b, size: size}
			f.install("", "")
			f.create()
			f.manager, f.logger = f.runPod("slopewatch", b.TempDir()), f.broker.logger()
			f.settle()
			f.measureSteadyMinute()
			b.ReportMetric(f.memory("VmHWM"), "steady-MB")
			f.measureStorm()
			b.ReportMetric(f.memory("VmHWM"), "peak-MB")
			f.settle()
			f.measureFlood()
			b.ReportMetric(0, "ns/op")
		})
	}
}

func slopeName(i int) string { return fmt.Sprintf("slope-%05d", i) }

func (f *fleet) create() {
	sample, err := manifest.Load(inRoot("config", "samples", "slope.yaml"))
	testkit.Check(f.b, err)
	sample.Namespace, sample.Spec.Piezometers = "default", nil
	for s := range sensorsEach {
		sample.Spec.Piezometers = append(sample.Spec.Piezometers, v1alpha1.Piezometer{
			Sensor: v1alpha1.Sensor{Name: v1alpha1.SensorName(fmt.Sprint("pz-", s))}, Tip: v1alpha1.Point{22 + 3*float64(s), 7},
		})
	}
	var creating errgroup.Group
	creating.SetLimit(8)
	for i := range f.size {
		slope := sample.DeepCopy()
		slope.Name = slopeName(i)
		creating.Go(func() error { return f.Create(f.b.Context(), slope) })
	}
	testkit.Check(f.b, creating.Wait())
}

// report sends each of a slope's sensors in a message of its own. wetness is the water's share of
// the ground's height over the tips.
func (f *fleet) report(slope int, wetness float64) {
	for s := range sensorsEach {
		height, at := min(4+1.5*float64(s), 13), cmp.Or(f.firstScan, time.Now())
		f.last = f.logger.Publish(fmt.Sprintf("slopes/default/%s/pz-%d", slopeName(slope), s), 1, false,
			fmt.Sprintf(`{"time": %q, "value": %.3f}`, at.Format(time.RFC3339Nano), 9.81*wetness*height))
	}
}

const stable, warning, critical = 0.2, 0.7, 1.0

// paced reports every slope in turn, over and over, at a steady rate of readings.
func (f *fleet) paced(reports int, over time.Duration, wetness func(report int) float64) {
	start := time.Now()
	for i := range reports {
		time.Sleep(time.Until(start.Add(over * time.Duration(i) / time.Duration(reports))))
		f.report(i%f.size, wetness(i))
	}
	f.last.Wait()
}

// waitLong allows for the largest fleet.
func (f *fleet) waitLong(what string, done func() bool) {
	for deadline := time.Now().Add(15 * time.Minute); !done(); time.Sleep(50 * time.Millisecond) {
		if time.Now().After(deadline) {
			f.b.Fatalf("gave up waiting for %s", what)
		}
	}
}

// settle gives a new fleet its first readings, and waits until the manager and the API server are idle.
func (f *fleet) settle() {
	if f.last == nil {
		f.firstScan = time.Now()
		f.paced(f.size, time.Duration(f.size)*3*time.Millisecond, func(int) float64 { return stable })
		f.firstScan = time.Time{}
	}
	f.waitLong("the manager to idle", func() bool {
		before := f.cpu() + f.cpuOf(f.api)
		time.Sleep(2 * time.Second)
		return f.cpu()+f.cpuOf(f.api)-before < 0.9 // trigger levels and paced writes go on for long after
	})
}

// measureSteadyMinute has every slope report once, evenly over a minute. Up to 500 of them cross a
// threshold, and each is timed from its first message to its webhook.
func (f *fleet) measureSteadyMinute() {
	every, sent, before := max(1, f.size/500), map[string]time.Time{}, f.cpu()
	f.paced(f.size, time.Minute, func(i int) float64 {
		if i%every != 0 {
			return stable + 0.2
		}
		sent[slopeName(i)] = time.Now()
		return warning
	})
	f.b.ReportMetric(100*(f.cpu()-before)/60, "steady-%CPU")
	f.waitLong("the warnings", func() bool { return len(f.hook.Alerts()) >= len(sent) })
	var delays []time.Duration
	for _, alert := range f.hook.Alerts() {
		delays = append(delays, alert.Arrived.Sub(sent[alert.Slope]))
	}
	slices.Sort(delays)
	f.b.ReportMetric(delays[len(delays)/2].Seconds()*1000, "p50-ms")
	f.b.ReportMetric(delays[len(delays)*99/100].Seconds()*1000, "p99-ms")
}

// measureStorm turns every slope Critical at once.
func (f *fleet) measureStorm() {
	start := time.Now()
	for i := range f.size {
		if f.report(i, critical); i%500 == 499 { // the client has 65,535 identifiers
			f.last.Wait()
		}
	}
	var end time.Time
	f.waitLong("the storm's alerts", func() bool {
		time.Sleep(200 * time.Millisecond)
		alerts := slices.DeleteFunc(f.hook.Alerts(), func(a testkit.Alert) bool { return a.State != "Critical" })
		if len(alerts) == f.size {
			end = alerts[f.size-1].Arrived
		}
		return !end.IsZero()
	})
	f.b.ReportMetric(end.Sub(start).Seconds(), "storm-s")
}

// measureFlood sends 5,000 readings a second for 20 s, and counts them in InfluxDB.
func (f *fleet) measureFlood() {
	const reports = 20 * 5000 / sensorsEach
	start := time.Now()
	f.paced(reports, 20*time.Second, func(i int) float64 { return critical - 0.001*float64(i/f.size%7) })
	accepted := regexp.MustCompile(`\nslopewatch_readings_total (\S+)`)
	var end time.Time
	f.waitLong("the flood", func() bool {
		time.Sleep(300 * time.Millisecond)
		end = time.Now()
		page, _ := testkit.Get(f.manager.metrics + "/metrics")
		total, _ := strconv.ParseFloat(accepted.FindStringSubmatch(page)[1], 64)
		return int(total) >= sensorsEach*(3*f.size+reports) && strings.Contains(page, "slopewatch_spool_bytes 0")
	})
	stored := 0
	for i := range f.size {
		readings, err := f.store.readings(slopeName(i), sensors.Piezometer, start)
		testkit.Check(f.b, err)
		stored += len(readings)
	}
	f.b.ReportMetric(float64(reports*sensorsEach-stored), "flood-lost")
	f.b.ReportMetric(end.Sub(start).Seconds()-20, "flood-lag-s")
}

func (f *fleet) proc(of *daemon, name string) string {
	data, err := os.ReadFile(fmt.Sprintf("/proc/%d/%s", of.process.Pid, name))
	testkit.Check(f.b, err)
	return string(data)
}

// cpu returns the manager's processor time in seconds.
func (f *fleet) cpu() float64 { return f.cpuOf(f.manager.daemon) }

func (f *fleet) cpuOf(d *daemon) float64 {
	fields := strings.Fields(f.proc(d, "stat"))
	user, _ := strconv.ParseFloat(fields[13], 64)
	system, _ := strconv.ParseFloat(fields[14], 64)
	return (user + system) / 100
}

func (f *fleet) memory(field string) float64 {
	_, rest, _ := strings.Cut(f.proc(f.manager.daemon, "status"), field+":")
	kilobytes, _ := strconv.ParseFloat(strings.Fields(rest)[0], 64)
	return kilobytes / 1024
}

package controllers

import (
	"context"
	"fmt"
	"log/slog"
	"math"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/types"
	clocktest "k8s.io/utils/clock/testing"
	"sigs.k8s.io/controller-runtime/pkg/client/fake"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/app/manifest"
	"github.com/slopewatch/slopewatch/internal/intake/ingest"
	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/internal/notify/alerts"
	"github.com/slopewatch/slopewatch/internal/store/influx"
	"github.com/slopewatch/slopewatch/internal/store/spool"
	"github.com/slopewatch/slopewatch/internal/testkit"
	"github.com/slopewatch/slopewatch/sensors"
)

// bench is a reconciler on a fake clock, with no broker and an InfluxDB that is down.
type bench struct {
	*Reconciler
	t     *testing.T
	ctx   context.Context
	clock *clocktest.FakeClock
	hook  *testkit.Webhook
	// startQueue does so once.
	startQueue func()
}

func newBench(t *testing.T) *bench {
	b := &bench{t: t, clock: clocktest.NewFakeClock(time.Date(2026, 3, 1, 0, 0, 0, 0, time.UTC)), hook: testkit.NewWebhook(t)}
	log, scheme := slog.New(slog.DiscardHandler), runtime.NewScheme()
	testkit.Check(t, v1alpha1.AddToScheme(scheme))
	var receivers alerts.Config
	testkit.Check(t, receivers.AddWebhook(b.hook.URL))
	outbox, err := alerts.Open(filepath.Join(t.TempDir(), "outbox.db"), receivers.Receivers, log)
	testkit.Check(t, err)
	disk, err := spool.Open(filepath.Join(t.TempDir(), "spool.db"), 1<<20)
	testkit.Check(t, err)
	store := influx.New(influx.Config{URL: "http://" + testkit.FreeAddress(t)})
	b.Reconciler = New(fake.NewClientBuilder().WithScheme(scheme).Build(), Config{
		Archive: ingest.NewArchive(disk, store, log), Store: store, Alerts: outbox, Reminder: time.Hour, Clock: b.clock, Log: log,
	})
	var running sync.WaitGroup
	var stop func()
	b.ctx, stop = context.WithCancel(t.Context())
	running.Go(func() { outbox.Run(b.ctx) })
	b.startQueue = sync.OnceFunc(func() { running.Go(func() { b.work(b.ctx) }) })
	t.Cleanup(func() {
		stop()
		b.Close()
		running.Wait()
		_, _ = outbox.Close(), disk.Close()
	})
	return b
}

func (b *bench) add(name string, edit func(*v1alpha1.SlopeSpec)) *watch {
	slope, err := manifest.Load(filepath.Join(testkit.Root(), "config", "samples", "slope.yaml"))
	testkit.Check(b.t, err)
	slope.Namespace, slope.Name, slope.UID = "default", name, types.UID(name)
	edit(&slope.Spec)
	testkit.Check(b.t, b.client.Create(b.ctx, slope))
	return b.watchOf(b.ctx, slope)
}

// accept gives pz-1 a reading a second later.
func (b *bench) accept(w *watch, kPa float64) {
	b.clock.Step(time.Second)
	w.monitor.Accept([]instrument.Arrival{{Sensor: "pz-1", Samples: []sensors.Sample{{Time: b.clock.Now(), Value: kPa}}}}, b.clock.Now())
}

// read has a reading judged by way of the queue.
func (b *bench) read(w *watch, kPa float64) {
	b.accept(w, kPa)
	b.startQueue()
	_, err := b.Reconcile(b.ctx, reconcile.Request{NamespacedName: w.key})
	testkit.Check(b.t, err)
}

// settle has a reading judged at once, with no queue.
func (b *bench) settle(w *watch, kPa float64) v1alpha1.SlopeStatus {
	b.accept(w, kPa)
	b.search(b.ctx, w.key, func() {})
	return w.view().Status
}

func asIs(*v1alpha1.SlopeSpec) {}

func TestOneSlopesBadSpecOrSlowSearchNeverHoldsUpAnothersVerdict(t *testing.T) {
	b := newBench(t)
	b.read(b.add("bad", func(s *v1alpha1.SlopeSpec) { s.Section.Ground[1][0] = 1000 }), 0)
	for i := range assessedAtOnce + 1 {
		b.read(b.add(fmt.Sprint("slow-", i), func(s *v1alpha1.SlopeSpec) {
			s.Analyses = nil
			for i := range 16 {
				s.Analyses = append(s.Analyses, v1alpha1.Analysis{
					Name: fmt.Sprint(i), Method: "MorgensternPrice", Slices: 2000, Surface: &v1alpha1.Surface{Search: &v1alpha1.Search{Shape: "NonCircular"}},
				})
			}
		}), 0)
	}
	b.read(b.add("quick", asIs), 65)
	b.hook.WaitFor(t, "quick", "Critical")
	b.hook.WaitFor(t, "bad", "Unknown")
	if slow := b.lookUp(types.NamespacedName{Namespace: "default", Name: "slow-0"}).view(); slow.Status.State != "" {
		t.Errorf("the slow slope came first, with %s", slow.Status.State)
	}
}

func TestOnlyAChangedVerdictIsWrittenAtOnce(t *testing.T) {
	b := newBench(t)
	w := b.add("cut", asIs)
	written := b.settle(w, 10)
	if digestOf(&written).changeTo(written.DeepCopy()) != unchanged {
		t.Error("a verdict differs from itself")
	}
	for _, step := range []struct {
		kPa  float64
		want time.Duration
	}{{10, agePace}, {10.5, driftPace}, {65, 0}} {
		status := b.settle(w, step.kPa)
		if got := digestOf(&written).changeTo(&status).pace(w.plan, 1); got != step.want {
			t.Errorf("%g kPa after 10 is written after %s, want %s", step.kPa, got, step.want)
		}
	}
}

func TestACriticalSlopeIsToldOfAgainEachHour(t *testing.T) {
	b := newBench(t)
	w := b.add("cut", asIs)
	id := b.settle(w, 65).Alerts[0].ID
	testkit.Eventually(t, "delivery", func() error {
		if b.config.Alerts.Owes(id) {
			return fmt.Errorf("%s is owed", id)
		}
		return nil
	})
	for _, step := range []time.Duration{time.Hour - time.Second, time.Second, time.Second} {
		b.clock.Step(step)
		b.remind()
	}
	for kPa := 64.0; kPa >= 2; kPa -= 2 {
		b.settle(w, kPa)
	}
	b.clock.Step(15 * time.Minute)
	b.settle(w, 2)
	b.hook.WaitFor(t, "cut", "Critical", "Critical", "Stable")
}

func TestOneSlopesBacklogHoldsUpNoOthersAlert(t *testing.T) {
	b := newBench(t)
	var week []instrument.Arrival
	big := b.add("big", func(s *v1alpha1.SlopeSpec) {
		s.Piezometers, s.StaleAfter = nil, "8d"
		s.Analyses = []v1alpha1.Analysis{{Name: "slow", Method: "MorgensternPrice", Slices: 2000, Surface: &v1alpha1.Surface{Search: &v1alpha1.Search{Shape: "NonCircular"}}}}
		for i := range 100 {
			share := instrument.Arrival{Sensor: fmt.Sprint("pz-", i)}
			for hour := range 168 {
				share.Samples = append(share.Samples, sensors.Sample{Time: b.clock.Now().Add(time.Duration(hour-168) * time.Hour), Value: 50 + 40*math.Sin(float64(hour)/12)})
			}
			week = append(week, share)
			s.Piezometers = append(s.Piezometers, v1alpha1.Piezometer{Sensor: v1alpha1.Sensor{Name: v1alpha1.SensorName(share.Sensor)}, Tip: v1alpha1.Point{22 + 0.3*float64(i), 7}})
		}
	})
	big.monitor.Accept(week, b.clock.Now())
	b.read(big, 0)
	b.read(b.add("quick", asIs), 65)
	if b.hook.WaitFor(t, "quick", "Critical"); big.view().Status.State != "" {
		t.Error("the backlog was judged first")
	}
}

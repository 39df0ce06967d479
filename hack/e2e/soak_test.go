//go:build e2e

package e2e

import (
	"context"
	"fmt"
	"io/fs"
	"log/slog"
	"math"
	"math/rand/v2"
	"net"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"
	clocktesting "k8s.io/utils/clock/testing"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/app/manifest"
	"github.com/slopewatch/slopewatch/internal/app/service"
	"github.com/slopewatch/slopewatch/internal/app/standalone"
	"github.com/slopewatch/slopewatch/internal/testkit"
)

// soak is all that `up` runs, in this process and on a clock that the benchmark moves.
type soak struct {
	b            *testing.B
	folder       *standalone.Folder
	clock        *clocktesting.FakePassiveClock
	logger       testkit.Publisher
	hook         *testkit.Webhook
	metrics      string
	water, moved float64
}

func listen(b *testing.B) net.Listener {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	testkit.Check(b, err)
	return listener
}

func startSoak(b *testing.B) *soak {
	folder, err := standalone.OpenFolder(b.TempDir())
	testkit.Check(b, err)
	s, logs := &soak{b: b, folder: folder, clock: clocktesting.NewFakePassiveClock(time.Date(2025, 1, 1, 0, 0, 0, 0, time.UTC)), hook: testkit.NewWebhook(b)}, folder.OpenLogs()
	address, err := net.ResolveTCPAddr("tcp", testkit.FreeAddress(b))
	testkit.Check(b, err)
	broker, err := standalone.StartBroker(folder, logs, standalone.BrokerConfig{Listen: address})
	testkit.Check(b, err)
	b.Cleanup(broker.Stop)
	db := startStore(b, folder, logs).db
	etcd, err := standalone.StartEtcd(folder, logs)
	testkit.Check(b, err)
	b.Cleanup(etcd.Stop)
	api, err := standalone.StartAPIServer(context.Background(), folder, etcd)
	testkit.Check(b, err)
	b.Cleanup(api.Stop)
	config := service.Config{
		Cluster: api.Config, Broker: broker.Client, Store: db.Client, DataDir: folder.Path, SpoolBytes: 512 << 20, HTTP: listen(b), Clock: s.clock,
		PublishState: true, Log: slog.New(slog.DiscardHandler), LibraryLog: logs.Logger, AlertOptions: &service.AlertOptions{},
	}
	testkit.Check(b, config.Alerts.AddWebhook(s.hook.URL))
	controller, err := service.New(config)
	testkit.Check(b, err)
	var running sync.WaitGroup
	running.Go(func() { _ = controller.Run(b.Context()) })
	b.Cleanup(running.Wait)

	slope, err := manifest.Load(inRoot("config", "samples", "slope.yaml"))
	testkit.Check(b, err)
	slope.Namespace, slope.Spec.Piezometers = "default", nil
	for i := range sensorsEach {
		slope.Spec.Piezometers = append(slope.Spec.Piezometers, v1alpha1.Piezometer{Sensor: v1alpha1.Sensor{Name: v1alpha1.SensorName(fmt.Sprint("pz-", i))}, Tip: v1alpha1.Point{22 + 3*float64(i), 7}})
	}
	slope.Spec.RainGauges = []v1alpha1.RainGauge{{Sensor: v1alpha1.Sensor{Name: "rain"}}}
	slope.Spec.Extensometers = []v1alpha1.Extensometer{{Sensor: v1alpha1.Sensor{Name: "crack"}}}
	slopes, err := client.New(api.Config, client.Options{Scheme: service.Scheme()})
	testkit.Check(b, err)
	testkit.Check(b, slopes.Create(b.Context(), slope))
	s.metrics, s.logger = config.HTTP.Addr().String()+"/metrics", testkit.NewPublisher(b, paho.NewClientOptions().AddBroker("tcp://"+broker.Address).SetClientID("logger"))
	waitPage(b, s.metrics, "road-cut")
	waitPage(b, config.HTTP.Addr().String()+"/readyz", "ok")
	return s
}

const soakStep = time.Hour

// step sends the next simulated readings, with a storm in every ninth day, and waits for their verdict.
func (s *soak) step(n int, random *rand.Rand) {
	s.clock.SetTime(s.clock.Now().Add(soakStep))
	rain := 0.0
	if n/24%9 == 8 && n%24 < 10 {
		rain = 0.8 * float64(random.IntN(8+n/24%14))
	}
	s.water, s.moved = s.water*0.976+0.009*rain, s.moved+0.002
	send := func(sensor string, value float64) {
		s.logger.Publish("slopes/default/road-cut/"+sensor, 1, false, fmt.Sprintf(`{"time": %d, "value": %.3f}`, s.clock.Now().Unix(), value))
	}
	send("rain", rain)
	send("crack", s.moved+0.02*random.NormFloat64())
	for i := range sensorsEach {
		send(fmt.Sprint("pz-", i), 9.81*min(1, 0.3+s.water)*min(4+1.5*float64(i), 13)+0.02*random.NormFloat64())
	}
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(time.Millisecond) {
		page, _ := testkit.Get(s.metrics)
		fresh := 0
		for line := range strings.Lines(page) {
			if strings.HasPrefix(line, `slopewatch_sensor_age_seconds{namespace="default",sensor="pz-`) && strings.HasSuffix(line, " 0\n") {
				fresh++
			}
		}
		if fresh >= sensorsEach {
			return
		} else if time.Now().After(deadline) {
			s.b.Fatalf("no verdict at step %d", n)
		}
	}
}

// measure returns what must level off, and the size of InfluxDB, in MB.
func (s *soak) measure() (levels map[string]float64, store float64) {
	runtime.GC()
	runtime.GC()
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	levels = map[string]float64{"heap-MB": float64(memory.HeapAlloc) / 1e6, "goroutines": float64(runtime.NumGoroutine())}
	segments := 0
	_ = filepath.WalkDir(s.folder.Path, func(path string, entry fs.DirEntry, _ error) error {
		if info, err := entry.Info(); err == nil && !strings.Contains(path, "_series") {
			switch {
			case strings.Contains(path, "influxdb"):
				store += float64(info.Size()) / 1e6
			case filepath.Base(filepath.Dir(path)) == "wal":
				segments++
			default:
				levels["files-MB"] += float64(info.Size()) / 1e6
			}
		}
		return nil
	})
	// etcd's log grows by whole segments of 64 MB. It keeps two and a spare, and a third until it next tidies up.
	if segments > 4 {
		s.b.Errorf("etcd's log has %d segments", segments)
	}
	return levels, store
}

// BenchmarkSoak lives through a simulated year of one slope, whose twelve sensors report every hour.
func BenchmarkSoak(b *testing.B) {
	const month = 365 * 24 / 12
	s, random := startSoak(b), rand.New(rand.NewPCG(1, 2))
	most := [3]map[string]float64{{}, {}, {}}
	for m := range 12 {
		for n := range month {
			s.step(m*month+n, random)
		}
		levels, store := s.measure()
		fmt.Printf("month %d: heap %.0f MB, %.0f goroutines, files %.0f MB, InfluxDB %.1f MB, %d alerts\n", m+1, levels["heap-MB"], levels["goroutines"], levels["files-MB"], store, len(s.hook.Alerts()))
		for name, level := range levels {
			most[m/4][name] = math.Max(most[m/4][name], level)
		}
	}
	for name, last := range most[2] {
		if b.ReportMetric(last, name); last > 1.15*most[1][name] {
			b.Errorf("%s grew from %.0f in the middle of the year to %.0f at its end", name, most[1][name], last)
		}
	}
	_, store := s.measure()
	b.ReportMetric(store, "InfluxDB-MB")
	b.ReportMetric(0, "ns/op")
}

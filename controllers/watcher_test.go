package controllers

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"
	nats "github.com/nats-io/nats-server/v2/server"
	"k8s.io/apimachinery/pkg/api/meta"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/types"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/client/fake"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/app/manifest"
	"github.com/slopewatch/slopewatch/internal/intake/ingest"
	"github.com/slopewatch/slopewatch/internal/intake/mqtt"
	"github.com/slopewatch/slopewatch/internal/notify/alerts"
	"github.com/slopewatch/slopewatch/internal/store/influx"
	"github.com/slopewatch/slopewatch/internal/store/spool"
	"github.com/slopewatch/slopewatch/internal/testkit"
)

// startBroker lets in a logger that may do anything, and a watcher with the given rights.
func startBroker(t *testing.T, address string, rights *nats.Permissions) (stop func()) {
	tcp, err := net.ResolveTCPAddr("tcp", address)
	testkit.Check(t, err)
	server, err := nats.NewServer(&nats.Options{
		ServerName: "test", DontListen: true, NoSigs: true, JetStream: true, StoreDir: t.TempDir(), MQTT: nats.MQTTOpts{Host: "127.0.0.1", Port: tcp.Port},
		Users: []*nats.User{{Username: "logger"}, {Username: "watcher", Permissions: rights}},
	})
	testkit.Check(t, err)
	server.Start()
	stop = func() {
		server.Shutdown()
		server.WaitForShutdown()
	}
	t.Cleanup(stop)
	return stop
}

func mayNotPublish() *nats.Permissions {
	return &nats.Permissions{Publish: &nats.SubjectPermission{Deny: []string{"slopes.>"}}}
}

// hasteClock is the real one, and can jump ahead.
type hasteClock struct {
	mu    sync.Mutex
	ahead time.Duration
}

func (c *hasteClock) jump(by time.Duration) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.ahead += by
}

func (c *hasteClock) Now() time.Time {
	c.mu.Lock()
	defer c.mu.Unlock()
	return time.Now().Add(c.ahead)
}

func (c *hasteClock) Since(then time.Time) time.Duration { return c.Now().Sub(then) }

// post is a reconciler that leads, on a real broker and with an InfluxDB that is down. It looks at
// itself only when the test asks.
type post struct {
	*Reconciler
	t                *testing.T
	broker, dir      string
	probeTopic, name string
	shard            bool
	spoolBytes       int64
	clock            hasteClock
	hook             *testkit.Webhook
	log              testkit.Buffer
	spool            *spool.Spool
	stop             func()
}

func newPost(t *testing.T) *post {
	t.Parallel()
	return &post{t: t, broker: testkit.FreeAddress(t), dir: t.TempDir(), name: "watcher", spoolBytes: 1 << 20, hook: testkit.NewWebhook(t)}
}

func (p *post) start(slopes ...string) {
	t, log, scheme := p.t, slog.New(slog.NewTextHandler(&p.log, nil)), runtime.NewScheme()
	testkit.Check(t, v1alpha1.AddToScheme(scheme))
	cluster := fake.NewClientBuilder().WithScheme(scheme).Build()
	for _, name := range slopes {
		slope, err := manifest.Load(filepath.Join(testkit.Root(), "config", "samples", "slope.yaml"))
		testkit.Check(t, err)
		slope.Namespace, slope.Name, slope.UID = "default", name, types.UID(name)
		testkit.Check(t, cluster.Create(t.Context(), slope))
	}
	var receivers alerts.Config
	testkit.Check(t, receivers.AddWebhook(p.hook.URL))
	outbox, err := alerts.Open(filepath.Join(p.dir, "outbox.db"), receivers.Receivers, log)
	testkit.Check(t, err)
	p.spool, err = ingest.OpenSpool(filepath.Join(p.dir, "spool.db"), p.spoolBytes, log)
	testkit.Check(t, err)
	store := influx.New(influx.Config{URL: "http://" + testkit.FreeAddress(t)})
	r := New(cluster, Config{
		Broker: mqtt.Config{URL: "tcp://" + p.broker, ClientID: p.name, Username: "watcher"}, ProbeTopic: p.probeTopic, Shard: p.shard,
		DataDir: p.dir, Archive: ingest.NewArchive(p.spool, store, log), Store: store, Alerts: outbox, Clock: &p.clock, Log: log,
	})
	ctx, cancel := context.WithCancel(t.Context())
	var running sync.WaitGroup
	running.Go(func() { outbox.Run(ctx) })
	running.Go(func() { _ = r.lead(ctx) })
	p.Reconciler, p.stop = r, sync.OnceFunc(func() {
		cancel()
		running.Wait()
		r.Close()
		_, _ = outbox.Close(), p.spool.Close()
	})
	t.Cleanup(p.stop)
	p.lookAtItself(false)
}

func (p *post) logger(clientID string) testkit.Publisher {
	return testkit.NewPublisher(p.t, paho.NewClientOptions().AddBroker("tcp://"+p.broker).SetUsername("logger").SetClientID(clientID).SetMaxReconnectInterval(time.Second))
}

func (p *post) waitReady() { testkit.Eventually(p.t, "readiness", p.Ready) }

func (p *post) waitUnready(cause string) {
	p.t.Helper()
	testkit.Eventually(p.t, cause, func() error {
		if err := p.Ready(); err == nil || !strings.Contains(err.Error(), cause) {
			return errors.Join(errors.New("not yet"), err)
		}
		return nil
	})
}

func (p *post) waitAccepted(count int64) {
	p.t.Helper()
	testkit.Eventually(p.t, "readings", func() error {
		if counts := p.pipeline.Counts(); counts.Accepted < count {
			return fmt.Errorf("the counts are %+v", counts)
		}
		return nil
	})
}

// waitTold waits until the alerts about Slopewatch itself have exactly the given reasons.
func (p *post) waitTold(reasons ...string) {
	p.t.Helper()
	testkit.Eventually(p.t, "alerts", func() error {
		p.lookAtItself(false)
		owed := p.config.Alerts.Stats()[0].Owed
		var got []string
		for _, alert := range p.hook.Alerts() {
			if alert.Slope == "" && alert.Subject != string(alerts.Disk) {
				got = append(got, alert.Reason)
			}
		}
		if !slices.Equal(got, reasons) || owed > 0 {
			return fmt.Errorf("they are %v, want %v", got, reasons)
		}
		return nil
	})
}

const cutTopic = "slopes/default/cut/pz-1"

func TestRule12TheWatcherKnowsWhenItIsDeaf(t *testing.T) {
	p := newPost(t)
	stopBroker := startBroker(t, p.broker, nil)
	p.start("cut")
	p.waitReady()
	p.waitTold()

	// This broker connects and subscribes the watcher, acknowledges its probes, and drops them.
	stopBroker()
	p.waitUnready("broker")
	stopBroker = startBroker(t, p.broker, mayNotPublish())
	p.clock.jump(deafAfter)
	p.waitUnready("nor the probe")
	p.waitTold("Deaf")

	p.stop()
	p.start("cut")
	p.waitUnready("nor the probe")
	p.clock.jump(deafAfter)
	p.waitTold("Deaf")

	stopBroker()
	startBroker(t, p.broker, nil)
	p.waitTold("Deaf", "Hearing")
	if counts := p.pipeline.Counts(); counts.Unclaimed+counts.Accepted > 0 || p.config.Archive.Backlog().Failing {
		t.Errorf("the probes left %+v and %+v", counts, p.config.Archive.Backlog())
	}
}

func TestRule12OnlyWhatLatelyWentTheWholeWayIsProof(t *testing.T) {
	p := newPost(t)
	stopBroker := startBroker(t, p.broker, nil)
	probes, listener := make(chan paho.Message, 100), p.logger("listener")
	listener.Subscribe("slopes/_probe/#", 1, func(_ paho.Client, m paho.Message) { probes <- m }).Wait()
	p.start("cut")
	old := <-probes
	stopBroker()
	startBroker(t, p.broker, mayNotPublish())
	p.clock.jump(time.Minute)
	p.waitUnready("nor the probe")

	logger := p.logger("logger")
	logger.Send(old.Topic(), string(old.Payload()))
	logger.Send("slopes/_probe/another/probe", fmt.Sprintf(`{"slopewatchProbe":"another","sent":%d}`, time.Hour))
	logger.Publish(cutTopic, 0, false, `{"value": 1}`)
	p.waitAccepted(1)
	// Once the second of these is counted, all before the first are dealt with.
	for sent := range int64(2) {
		logger.Send("slopes/default/cut/nobody", "{}")
		testkit.Eventually(t, "the pipeline", func() error {
			if counts := p.pipeline.Counts(); counts.Unclaimed != sent+1 {
				return fmt.Errorf("the counts are %+v", counts)
			}
			return nil
		})
	}
	if p.Ready() == nil {
		t.Error("an old probe, another's probe or a reading at QoS 0 passed for proof")
	}
	logger.Send(cutTopic, `{"value": 2}`)
	p.waitReady()
}

func TestTheProbeCanBeMovedOrTurnedOff(t *testing.T) {
	for _, topic := range []string{"checks/slopewatch", ingest.ProbeOff} {
		t.Run(topic, func(t *testing.T) {
			p := newPost(t)
			stopBroker := startBroker(t, p.broker, mayNotPublish())
			p.probeTopic = topic
			p.start("cut")
			p.waitReady()
			stopBroker()
			p.waitUnready("broker")
		})
	}
}

func TestRule12OneRefusedSlopeLeavesTheWatcherReadyAndAllDoNot(t *testing.T) {
	p := newPost(t)
	startBroker(t, p.broker, &nats.Permissions{Subscribe: &nats.SubjectPermission{Deny: []string{"slopes.default.cut.*"}}})
	p.shard = true
	p.start("cut", "bank")
	p.waitReady()
	p.forget(types.NamespacedName{Namespace: "default", Name: "bank"})
	p.waitUnready("refused every slope's subscription")
}

func TestRule12AReceiverThatTakesNothingIsUnreadinessAndNotDeafness(t *testing.T) {
	p := newPost(t)
	startBroker(t, p.broker, nil)
	p.start()
	p.waitReady()
	p.hook.Break(true)
	p.config.Alerts.Raise("", nil, alerts.Alert{ID: "owed", Namespace: "default", Slope: "cut"})
	p.waitUnready("an alert is not reaching webhook")
	p.hook.Break(false)
	p.waitReady()
	p.waitTold()
}

func TestSubscribedTurnsFalseWhenTheBrokerIsDownFromTheStart(t *testing.T) {
	p := newPost(t)
	p.start("cut")
	key := client.ObjectKey{Namespace: "default", Name: "cut"}
	_, err := p.Reconcile(t.Context(), reconcile.Request{NamespacedName: key})
	testkit.Check(t, err)
	testkit.Eventually(t, "the condition", func() error {
		if conditions := p.Slope(key.Namespace, key.Name).Status.Conditions; !meta.IsStatusConditionFalse(conditions, v1alpha1.ConditionSubscribed) {
			return fmt.Errorf("they are %+v", conditions)
		}
		return nil
	})
}

func TestAFullSpoolIsToldOnceAndResolvedAcrossRestarts(t *testing.T) {
	p := newPost(t)
	startBroker(t, p.broker, nil)
	p.spoolBytes = 1024
	p.start("cut")
	p.waitReady()
	testkit.Check(t, p.spool.Append([]byte("["+strings.Repeat(" ", 1020)+"]")))
	p.logger("logger").Send(cutTopic, `{"value": 1}`)
	p.waitTold("SpoolFull")
	testkit.Eventually(t, "the bypass", func() error {
		if !p.pipeline.Bypassing() {
			return errors.New("no probe has come by it")
		}
		return nil
	})
	p.waitUnready("cannot be stored")

	p.stop()
	p.start("cut")
	testkit.Eventually(t, "the broker's backlog", func() error {
		if p.pipeline.Blocked() == nil && p.Ready() != nil {
			return errors.New("nothing has come")
		}
		return nil
	})
	p.waitTold("SpoolFull")
	p.stop()
	p.spoolBytes = 1 << 20
	p.start("cut")
	p.waitTold("SpoolFull", "SpoolDrained")
}

func TestATakeoverOnAnOutsideBrokerIsNamed(t *testing.T) {
	p := newPost(t)
	startBroker(t, p.broker, nil)
	p.start("cut")
	p.waitReady()
	p.logger(p.name)
	p.waitUnready("same client ID")
	testkit.Eventually(t, "the log", func() error {
		if !strings.Contains(p.log.String(), "same client ID") {
			return errors.New(p.log.String())
		}
		return nil
	})
	p.clock.jump(deafAfter)
	p.waitTold("Deaf")
}

//go:build e2e

package e2e

import (
	"fmt"
	"os"
	"os/user"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	paho "github.com/eclipse/paho.mqtt.golang"

	"github.com/slopewatch/slopewatch/internal/testkit"
)

// guardedSite is an `up` on a Mosquitto that is set up as the manual says.
type guardedSite struct {
	broker                 *daemon
	hook                   *testkit.Webhook
	acl, http, own, logger string
	dir                    string
}

const fullRights = "user slopewatch\ntopic read slopes/#\ntopic write slopes/_probe/#\n"

func startGuardedSite(t *testing.T, rights string, args ...string) *guardedSite {
	s := &guardedSite{
		hook: testkit.NewWebhook(t), acl: testkit.WriteFile(t, "acl", rights), dir: t.TempDir(),
		http: testkit.FreeAddress(t), own: testkit.FreeAddress(t), logger: testkit.FreeAddress(t),
	}
	account := func(name string) string {
		path := testkit.WriteFile(t, "passwords", name+":"+brokerPassword+"\n")
		output(t, find(t, "mosquitto_passwd"), "-U", path)
		return path
	}
	self, err := user.Current()
	testkit.Check(t, err)
	config := fmt.Sprintf("per_listener_settings true\nuser %s\nlistener %s 127.0.0.1\npassword_file %s\nacl_file %s\n"+
		"listener %s 127.0.0.1\npassword_file %s\nuse_username_as_clientid true\n", self.Username, port(s.own), account("slopewatch"), s.acl, port(s.logger), account("field"))
	s.broker = startDaemon(t, find(t, "mosquitto"), "-c", testkit.WriteFile(t, "mosquitto.conf", config))
	startDaemon(t, append([]string{
		inRoot("bin", "slopewatch"), "up", "--data-dir", s.dir, "--http-listen", s.http, "--webhook", s.hook.URL,
		"--mqtt-url", "tcp://" + s.own, "--mqtt-username", "slopewatch", "--mqtt-password-file", testkit.WriteFile(t, "password", brokerPassword),
	}, args...)...)
	waitPage(t, s.http+"/readyz", "ok")
	return s
}

func (s *guardedSite) grant(t *testing.T, rights string) {
	testkit.Check(t, os.WriteFile(s.acl, []byte(rights), 0o600))
	testkit.Check(t, s.broker.process.Signal(syscall.SIGHUP))
}

func (s *guardedSite) waitAlerts(t *testing.T, reasons ...string) {
	t.Helper()
	testkit.Eventually(t, "alerts", func() error {
		var got []string
		for _, alert := range s.hook.Alerts() {
			got = append(got, alert.Reason)
		}
		if !slices.Equal(got, reasons) {
			return fmt.Errorf("they are %v, want %v", got, reasons)
		}
		return nil
	})
}

func TestRule12ABrokerThatWithholdsMessagesIsFoundOut(t *testing.T) {
	s := startGuardedSite(t, fullRights)
	s.grant(t, "user slopewatch\ntopic write slopes/_probe/#\n")
	s.waitAlerts(t, "Deaf")
	if _, err := testkit.Get(s.http + "/readyz"); err == nil || !strings.Contains(err.Error(), "withholding") {
		t.Errorf("readiness is %v", err)
	}
	waitPage(t, s.http+"/metrics", "\nslopewatch_watching 0")
	waitPage(t, s.http+"/", "withholding")

	s.grant(t, fullRights)
	s.waitAlerts(t, "Deaf", "Hearing")
	waitPage(t, s.http+"/metrics", "\nslopewatch_watching 1")
}

func TestAnAccountThatOnlyReadsIsSafeFromALoggerOfTheSameName(t *testing.T) {
	s := startGuardedSite(t, "user slopewatch\ntopic read slopes/#\n", "--mqtt-probe-topic", "off")
	output(t, inRoot("bin", "slopewatch"), "kubectl", "--kubeconfig", filepath.Join(s.dir, "kubeconfig"), "--cache-dir", t.TempDir(), "apply", "-f", inRoot("config", "samples", "slope.yaml"))
	options := paho.NewClientOptions().AddBroker("tcp://" + s.logger).SetClientID("slopewatch").SetUsername("field").SetPassword(brokerPassword)
	testkit.NewPublisher(t, options).Send("slopes/default/road-cut/pz-1", `{"value": 65}`)
	s.waitAlerts(t, "BelowCritical")
	if log := s.broker.log.String(); strings.Contains(log, "already connected") {
		t.Errorf("the session was taken over:\n%s", log)
	}
}

func TestTheChartPassesOnTheProbesTopic(t *testing.T) {
	rendered := output(t, inRoot("bin", "tools", "helm"), "template", inRoot("charts", "slopewatch"),
		"--set", "mqtt.url=tcp://broker:1883,influxdb.url=http://influxdb:8086,mqtt.probeTopic=off")
	for _, flag := range []string{"--mqtt-probe-topic=off", "--mqtt-url=tcp://broker:1883", "--influxdb-bucket=slopewatch"} {
		if !strings.Contains(rendered, flag) {
			t.Errorf("%s is not rendered", flag)
		}
	}
}

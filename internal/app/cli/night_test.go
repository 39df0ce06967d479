package cli

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/testkit"
)

func (s *site) waitText(path string, parts ...string) {
	s.t.Helper()
	testkit.Eventually(s.t, path, func() error {
		text, err := s.get(path)
		for _, part := range parts {
			if err == nil && !strings.Contains(text, part) {
				err = fmt.Errorf("%q is not in %s", part, text)
			}
		}
		return err
	})
}

func TestASilenceAnAcknowledgementAndTheirRecord(t *testing.T) {
	t.Parallel()
	hook := testkit.NewWebhook(t)
	s := startSite(t, t.TempDir(), "--webhook", hook.URL)
	s.apply(sampleWith(t, "  site: {timeZone: Asia/Tokyo}\n"))
	logger, live := s.publisher(), "--kubeconfig="+s.kubeconfig()
	logger.Send("slopes/default/road-cut/pz-1", `{"value": 5}`)
	s.waitStatus("road-cut", inState(v1alpha1.Stable))
	_, err := command("acknowledge", "road-cut", "--by=x", live)
	wantError(t, err, "nothing to acknowledge")

	commandJSON[statusOutput](t, "silence", "road-cut", "--for=1h", "--by==<b>agent", live)
	logger.Send("slopes/default/road-cut/pz-1", `{"value": 30}`)
	if status := s.waitStatus("road-cut", inState(v1alpha1.Warning)); !status.Alerts[0].Silenced || len(hook.Alerts()) > 0 {
		t.Errorf("the alerts are %+v", status.Alerts)
	}
	for _, page := range []string{"/", "/map", "/slopes/default/road-cut"} {
		s.waitText(page, "silenced until", "JST, but not Critical, by =&lt;b&gt;agent")
	}
	commandJSON[statusOutput](t, "silence", "road-cut", "--end", live)
	hook.WaitFor(t, "road-cut", "Warning")
	if got := commandJSON[statusOutput](t, "acknowledge", "road-cut", "--by=engineer", "--note=On my way.", live); got.State != v1alpha1.Warning || got.Duty.Acknowledged.By != "engineer" {
		t.Errorf("got %+v", got)
	}
	logger.Send("slopes/default/road-cut/pz-1", `{"value": 60}`)
	if status := s.waitStatus("road-cut", inState(v1alpha1.Critical)); status.Duty.Acknowledged != nil {
		t.Errorf("it is still %+v", status.Duty)
	}
	_, err = s.kubectl("patch", "slope", "road-cut", "--type=merge", "-p", `{"metadata":{"annotations":{"kubernetes.io/change-cause":"new policy"}},"spec":{"staleAfter":"3h"}}`)
	testkit.Check(t, err)
	s.waitText("/slopes/default/road-cut/journal.csv", "state,Warning", "(silenced)", ",'=<b>agent,", "was ended early", "was taken by webhook", "engineer,acknowledged: On my way.",
		`kubectl-patch,"staleAfter changed from ""2h"" to ""3h""`, "new policy")
	s.waitText("/slopes/default/road-cut", `class="mark Critical"`, "Times are in Asia/Tokyo")
	s.waitText("/", `class="spark"`)

	tokyo, out := time.FixedZone("", 9*3600), filepath.Join(t.TempDir(), "month.html")
	_, err = command("report", "slope/road-cut", "--from", time.Now().In(tokyo).AddDate(0, 0, -1).Format(time.DateOnly), "--data-dir", s.dir, "--out", out, live)
	testkit.Check(t, err)
	page, err := os.ReadFile(out)
	testkit.Check(t, err)
	wantText(t, string(page), "Monitoring of road-cut", "so far", "<td>3</td><td>0</td>", "<td>5 kPa</td><td>60 kPa</td><td>55 kPa</td>", "On my way.", "=&lt;b&gt;agent")
}

func TestReceiversChangeWithNoRestart(t *testing.T) {
	t.Parallel()
	first, second := testkit.NewWebhook(t), testkit.NewWebhook(t)
	receiver := func(name string, hook *testkit.Webhook) []byte {
		return fmt.Appendf(nil, "version: 1\nreceivers: [{name: %s, webhook: {url: %q}}]\n", name, hook.URL)
	}
	file := testkit.WriteFile(t, "alerts.yaml", string(receiver("first", first)))
	s := startSite(t, t.TempDir(), "--alerts-file", file)
	s.apply(sample)
	testkit.Check(t, os.WriteFile(file, []byte("version: 1\nrecievers: []\n"), 0o600)) //nolint:misspell // as people do
	first.WaitFor(t, "", "Unknown")
	wantText(t, first.Alerts()[0].Message, "the old receivers stay in force", "unknown field")
	first.Break(true)
	s.publisher().Send("slopes/default/road-cut/pz-1", `{"value": 60}`)
	s.waitStatus("road-cut", inState(v1alpha1.Critical))
	testkit.Check(t, os.WriteFile(file, receiver("second", second), 0o600))
	second.WaitFor(t, "road-cut", "Critical")
	s.waitStatus("road-cut", func(status *v1alpha1.SlopeStatus) bool { return status.Alerts[0].Delivered })
	third := testkit.NewWebhook(t)
	testkit.Check(t, os.WriteFile(file, receiver("third", third), 0o600))
	third.WaitFor(t, "road-cut", "Critical") // which it was never owed
}

func TestOneSensorsSilenceHidesNoDangerThatAnotherShows(t *testing.T) {
	t.Parallel()
	hook := testkit.NewWebhook(t)
	s := startSite(t, t.TempDir(), "--webhook", hook.URL)
	s.apply(sample)
	_, err := s.kubectl("patch", "slope", "road-cut", "--type=json", "-p", `[{"op":"add","path":"/spec/piezometers/-","value":{"name":"pz-2","tip":[36,9]}}]`)
	testkit.Check(t, err)
	s.waitStatus("road-cut", inState(v1alpha1.Unknown))
	logger := s.publisher()
	logger.Send("slopes/default/road-cut/pz-1", `{"value": 5}`)
	logger.Send("slopes/default/road-cut/pz-2", `{"value": 5}`)
	s.waitStatus("road-cut", inState(v1alpha1.Stable))
	commandJSON[statusOutput](t, "silence", "road-cut", "--for=1h", "--by=agent", "--sensor=pz-1", "--kubeconfig="+s.kubeconfig())
	logger.Send("slopes/default/road-cut/pz-1", `{"value": 30}`)
	if status := s.waitStatus("road-cut", inState(v1alpha1.Warning)); !status.Alerts[0].Silenced {
		t.Errorf("the alerts are %+v", status.Alerts)
	}
	logger.Send("slopes/default/road-cut/pz-2", `{"value": 75}`)
	hook.WaitFor(t, "road-cut", "Warning")
}

func TestADeletedSlopesStateStaysClearedAfterACrash(t *testing.T) {
	t.Parallel()
	const state = "slopewatch/state/default/road-cut"
	s := startSite(t, t.TempDir())
	s.apply(sample)
	waitHeard(t, s.listen("first", state), state, "Unknown")
	_, err := s.kubectl("delete", "slope", "road-cut")
	testkit.Check(t, err)
	_ = s.stop(os.Kill)
	s = startSite(t, s.dir)
	s.apply(slopeWith(t, "staleAfter: 1h"))
	heard := s.listen("second", "slopewatch/#")
	testkit.Eventually(t, "the states", func() error {
		if heard("slopewatch/state/default/cut") == "" || heard(state) != "" {
			return fmt.Errorf("it says %q", heard(state))
		}
		return nil
	})
}

// listen returns the last message that an account has had on a topic.
func (s *site) listen(user, filter string) func(topic string) string {
	var last sync.Map
	client := paho.NewClient(paho.NewClientOptions().AddBroker("tcp://" + s.mqtt).SetClientID("listener-" + user).SetUsername(user).SetPassword("secret").SetAutoReconnect(false))
	for _, step := range []func() paho.Token{client.Connect, func() paho.Token {
		return client.Subscribe(filter, 1, func(_ paho.Client, m paho.Message) { last.Store(m.Topic(), string(m.Payload())) })
	}} {
		token := step()
		token.Wait()
		testkit.Check(s.t, token.Error())
	}
	s.t.Cleanup(func() { client.Disconnect(0) })
	return func(topic string) string {
		text, _ := last.LoadOrStore(topic, "")
		return fmt.Sprint(text)
	}
}

func waitHeard(t *testing.T, heard func(string) string, topic, part string) {
	t.Helper()
	testkit.Eventually(t, topic, func() error {
		if !strings.Contains(heard(topic), part) {
			return fmt.Errorf("it says %q, want %s", heard(topic), part)
		}
		return nil
	})
}

func TestASirenHearsTheStateAndNoLoggerCanSayIt(t *testing.T) {
	t.Parallel()
	const state = "slopewatch/state/default/road-cut"
	users := testkit.WriteFile(t, "users", "any:secret\nown:secret\nallow own slope road-cut\nother:secret\nallow other slope default/canal\nlate:secret\n")
	s := startSite(t, t.TempDir(), "--mqtt-listen-users-file", users)
	s.apply(sample)
	as := func(user string) testkit.Publisher {
		return testkit.NewPublisher(t, paho.NewClientOptions().AddBroker("tcp://"+s.mqtt).SetClientID(user).SetUsername(user).SetPassword("secret"))
	}
	siren := s.listen("own", state)
	s.waitStatus("road-cut", inState(v1alpha1.Unknown))
	as("other").Send("slopes/default/road-cut/pz-1", `{"value": 70}`)
	as("own").Send("slopes/default/road-cut/pz-1", `{"value": 60}`)
	waitHeard(t, siren, state, `"state":"Critical"`)
	s.waitStored("road-cut", "piezometer", 1)

	forger := paho.NewClient(paho.NewClientOptions().AddBroker("tcp://" + s.mqtt).SetClientID("any").SetUsername("any").SetPassword("secret").SetAutoReconnect(false))
	forger.Connect().Wait()
	defer forger.Disconnect(0)
	for _, topic := range []string{state, "slopewatch/state/default/forged", "slopewatch/open"} {
		forger.Publish(topic, 1, true, `{"state":"Stable"}`).Wait()
	}
	late := s.listen("late", "slopewatch/#")
	waitHeard(t, late, "slopewatch/open", "Stable")
	waitHeard(t, late, state, `"state":"Critical"`)
	var m struct {
		Time, ValidUntil time.Time
		FactorOfSafety   float64
		Watcher          string
	}
	if err := json.Unmarshal([]byte(late(state)), &m); err != nil || m.ValidUntil.Sub(m.Time) != 90*time.Second || m.FactorOfSafety == 0 || late("slopewatch/state/default/forged") != "" {
		t.Errorf("got %+v, %v", m, err)
	}
	waitHeard(t, late, m.Watcher, "true")
	testkit.Check(t, s.stop(syscall.SIGTERM))
	waitHeard(t, late, m.Watcher, "false")
}

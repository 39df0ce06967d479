package controllers

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/tidwall/gjson"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor"
	"github.com/slopewatch/slopewatch/internal/monitor/snapshot"
	"github.com/slopewatch/slopewatch/internal/notify/alerts"
	"github.com/slopewatch/slopewatch/internal/notify/duty/dutytest"
	"github.com/slopewatch/slopewatch/internal/testkit"
)

// standIn is a webhook, PagerDuty or Alertmanager. It knows which incidents are open.
type standIn struct {
	url  string
	mu   sync.Mutex
	open map[string]bool
	// taken are the alerts that it has had as a webhook.
	taken []alerts.Alert
}

func newStandIn(t *testing.T) *standIn {
	s := &standIn{open: map[string]bool{}}
	server := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		s.take(body)
	}))
	t.Cleanup(server.Close)
	s.url = server.URL
	return s
}

func (s *standIn) take(body []byte) {
	s.mu.Lock()
	defer s.mu.Unlock()
	message := gjson.ParseBytes(body)
	key, isStability := strings.CutPrefix(message.Get("dedup_key").String(), "slopewatch/default/cut/Stability/")
	switch {
	case message.IsArray():
		for _, posted := range message.Array() {
			if posted.Get("labels.alertname").String() == "SlopewatchStability" {
				key := posted.Get("labels.severity").String() + "/" + posted.Get("labels.cause").String()
				s.open[strings.TrimSuffix(key, "/")] = posted.Get("endsAt").Time().After(time.Now())
			}
		}
	case isStability:
		s.open[key] = message.Get("event_action").String() == "trigger"
	default:
		var alert alerts.Alert
		_ = json.Unmarshal(body, &alert)
		s.taken = append(s.taken, alert)
	}
}

func (s *standIn) incidents() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	maps.DeleteFunc(s.open, func(_ string, open bool) bool { return !open })
	return strings.Join(slices.Sorted(maps.Keys(s.open)), " ")
}

func (s *standIn) restart() {
	s.mu.Lock()
	defer s.mu.Unlock()
	clear(s.open)
}

// news returns the reason and the cause of each alert since the last call.
func (s *standIn) news() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	var news []string
	for _, alert := range s.taken {
		news = append(news, strings.TrimSuffix(alert.Reason+":"+string(alert.Cause), ":"))
	}
	s.taken = nil
	return strings.Join(news, " ")
}

// controlRoom is a reconciler whose one slope has the alarms that a test gives it.
type controlRoom struct {
	*bench
	watch  *watch
	source dutytest.Source

	webhook, criticalWebhook, pager, criticalPager, alertmanager, escalation, northPager *standIn
}

func newControlRoom(t *testing.T) *controlRoom {
	t.Parallel()
	c := &controlRoom{
		bench: newBench(t), webhook: newStandIn(t), criticalWebhook: newStandIn(t), pager: newStandIn(t), criticalPager: newStandIn(t),
		alertmanager: newStandIn(t), escalation: newStandIn(t), northPager: newStandIn(t),
	}
	c.configure("")
	c.watch = c.add("cut", asIs)
	return c
}

func (c *controlRoom) configure(more string) {
	file := fmt.Sprintf(`version: 1
receivers:
- {name: webhook, webhook: {url: %q}}
- {name: critical-webhook, severity: critical, webhook: {url: %q}}
- {name: pager, perMinute: 60000, pagerDuty: {routingKey: a, url: %q}}
- {name: critical-pager, severity: critical, perMinute: 60000, pagerDuty: {routingKey: b, url: %q}}
- {name: alertmanager, alertmanager: {urls: [%q]}}
- {name: escalation, escalateAfter: 15m, perMinute: 60000, pagerDuty: {routingKey: c, url: %q}}
- {name: north, selector: region=north, perMinute: 60000, pagerDuty: {routingKey: d, url: %q}}
`, c.webhook.url, c.criticalWebhook.url, c.pager.url, c.criticalPager.url, c.alertmanager.url, c.escalation.url, c.northPager.url)
	config, err := alerts.Load(testkit.WriteFile(c.t, "alerts.yaml", file+more))
	testkit.Check(c.t, err)
	testkit.Check(c.t, c.Reconfigure(config))
	c.drain()
}

// after lets time pass, and then has the slope assessed with some alarms, as [dutytest.Source.Next] takes them.
func (c *controlRoom) after(wait time.Duration, alarms string) {
	c.clock.Step(wait)
	slope := c.watch.view()
	status, raised := c.source.Next(&slope.Status, alarms, c.clock.Now())
	verdict := monitor.Result{Plan: c.watch.plan, Snapshot: snapshot.Snapshot{Status: status, Alerts: raised}}
	c.reroute(c.watch, slope, &verdict.Status)
	c.announce(c.ctx, slope, &slope.Status, &verdict)
	c.publish(c.watch, &verdict.Status)
	c.drain()
	c.remind()
	c.drain()
}

func (c *controlRoom) assess(alarms string) { c.after(time.Minute, alarms) }

// drain waits until every receiver has taken what it is owed.
func (c *controlRoom) drain() {
	ctx, cancel := context.WithTimeout(c.ctx, time.Minute)
	defer cancel()
	for slices.ContainsFunc(c.config.Alerts.Stats(), func(s alerts.Stats) bool { return s.Owed > 0 }) {
		testkit.Check(c.t, ctx.Err())
		time.Sleep(time.Millisecond)
	}
}

func (c *controlRoom) edit(change func(*v1alpha1.Slope)) {
	c.watch.mu.Lock()
	defer c.watch.mu.Unlock()
	c.watch.slope = c.watch.slope.DeepCopy()
	change(c.watch.slope)
}

func (c *controlRoom) acknowledge(alert string) bool {
	return c.Acknowledge(c.watch.view(), v1alpha1.Acknowledgement{By: "duty", Time: metav1.NewTime(c.clock.Now()), Alert: alert})
}

func (c *controlRoom) dutyAlert() string { return c.watch.view().Status.Duty.Alert }

func (c *controlRoom) want(what, got, want string) {
	c.t.Helper()
	if got != want {
		c.t.Errorf("%s: got %q, want %q", what, got, want)
	}
}

func TestEachCauseNotifiesThoseWhoTakeItsSeverity(t *testing.T) {
	c := newControlRoom(t)
	for _, step := range []struct{ alarms, all, criticalOnly, pager, alertmanager string }{
		{"FactorOfSafety=Critical", "Raised:FactorOfSafety", "Raised:FactorOfSafety", "critical", "critical"},
		{"FactorOfSafety=Critical Movement=Warning", "Raised:Movement", "", "critical warning/Movement", "critical warning/Movement"},
		{"FactorOfSafety=Critical Movement=Critical", "Raised:Movement", "Raised:Movement", "critical critical/Movement warning/Movement", "critical critical/Movement warning/Movement"},
		{"Movement=Critical", "AlarmCleared", "AlarmCleared", "critical critical/Movement warning/Movement", "critical critical/Movement warning/Movement"},
		{"Movement=Warning", "Eased", "Eased", "warning warning/Movement", "warning warning/Movement"},
		{"Overtopping=Warning", "Raised:Overtopping AlarmCleared", "", "warning warning/Overtopping", "warning warning/Overtopping"},
		{"", "Recovered", "", "", ""},
	} {
		c.assess(step.alarms)
		c.want(step.alarms+", the webhook", c.webhook.news(), step.all)
		c.want(step.alarms+", the webhook for Critical", c.criticalWebhook.news(), step.criticalOnly)
		c.want(step.alarms+", PagerDuty", c.pager.incidents(), step.pager)
		c.want(step.alarms+", Alertmanager", c.alertmanager.incidents(), step.alertmanager)
	}
}

func TestANewCriticalCauseStartsRemindersAndEscalationAgain(t *testing.T) {
	c := newControlRoom(t)
	const both = "FactorOfSafety=Critical RapidMovement=Critical"
	c.assess("FactorOfSafety=Critical")
	c.acknowledge(c.dutyAlert())
	c.after(2*time.Hour, both)
	c.after(15*time.Minute-time.Second, both)
	c.want("a second before the escalation", c.escalation.incidents(), "")
	c.after(time.Second, both)
	c.want("the escalation", c.escalation.incidents(), "critical")

	c.after(40*time.Minute, both+" Movement=Warning")
	c.after(time.Minute, both)
	c.criticalWebhook.news()
	c.after(4*time.Minute, both)
	c.want("an hour after it was raised", c.criticalWebhook.news(), "Reminder:RapidMovement")

	c.assess("FactorOfSafety=Critical")
	c.after(3*time.Hour, "FactorOfSafety=Critical")
	c.want("with only the acknowledged alarm left", c.criticalWebhook.news(), "AlarmCleared")
	c.assess("")
	c.want("the escalation at the end", c.escalation.incidents(), "")
}

func TestTheLinkOfACriticalServesAfterAWarningIsRaised(t *testing.T) {
	c := newControlRoom(t)
	c.assess("FactorOfSafety=Critical")
	critical := c.dutyAlert()
	c.assess("FactorOfSafety=Critical Movement=Warning")
	before := c.watch.view().Status
	if !c.acknowledge(critical) || c.acknowledge(critical) {
		t.Fatal("the link does not serve exactly once")
	}
	saved, err := c.config.Alerts.Verdict("cut")
	testkit.Check(t, err)
	if saved.Alarms[0].Acknowledged == nil || saved.Alarms[1].Acknowledged != nil || saved.Duty.Acknowledged != nil {
		t.Errorf("the outbox has %+v and %+v", saved.Alarms, saved.Duty)
	}
	if before.Alarms[0].Acknowledged != nil {
		t.Error("the status before was changed in place")
	}
}

func TestAFurtherSourceIsWrittenAtOnceAndCounted(t *testing.T) {
	c := newControlRoom(t)
	c.assess("Movement/p1=Warning")
	written := c.watch.view().Status
	c.assess("Movement/p1=Warning Movement/p2=Warning")
	slope := c.watch.view()
	if digestOf(&written).changeTo(&slope.Status) != urgent {
		t.Error("the write is not urgent")
	}
	saved, err := c.config.Alerts.Verdict("cut")
	if err != nil || len(saved.Alarms) != 2 {
		t.Errorf("the outbox has %+v, %v", saved.Alarms, err)
	}
	var series []string
	c.collectSlope(slope, func(desc *prometheus.Desc, value float64, labels ...string) {
		if desc == alarmsMetric {
			series = append(series, fmt.Sprint(labels, value))
		}
	})
	c.want("the metric", strings.Join(series, ", "), "[Movement Warning] 2")
}

func TestANewReceiverGetsEveryOpenIncident(t *testing.T) {
	c := newControlRoom(t)
	const left = "Movement=Critical Overtopping=Warning"
	const incidents = "critical critical/Movement warning/Overtopping"
	c.assess("FactorOfSafety=Critical")
	c.assess("FactorOfSafety=Critical " + left)
	c.assess(left)

	c.edit(func(slope *v1alpha1.Slope) { slope.Labels = map[string]string{"region": "north"} })
	c.assess(left)
	c.want("by new labels", c.northPager.incidents(), incidents)
	added := newStandIn(t)
	c.configure(fmt.Sprintf("- {name: added, pagerDuty: {routingKey: e, url: %q}}", added.url))
	c.want("by a new alerts file", added.incidents(), incidents)

	c.assess("")
	c.want("at the end", c.northPager.incidents()+added.incidents(), "")
}

func TestASlopeThatIsCreatedAgainClosesItsIncidents(t *testing.T) {
	c := newControlRoom(t)
	c.assess("FactorOfSafety=Critical Movement=Critical")
	c.acknowledge(c.dutyAlert())
	again := c.watch.view().DeepCopy()
	c.forget(c.watch.key)
	c.drain()
	c.want("once it is deleted", c.pager.incidents(), "critical critical/Movement")

	again.UID, again.Status = "again", v1alpha1.SlopeStatus{}
	c.watch = c.watchOf(c.ctx, again)
	c.assess("FactorOfSafety=Critical Movement=Critical")
	if alarms := c.watch.view().Status.Alarms; alarms[0].Acknowledged != nil {
		t.Errorf("its alarms are still acknowledged: %+v", alarms)
	}
	c.assess("")
	c.want("at the end", c.pager.incidents(), "")
}

func TestAStandbyClosesTheIncidentThatOnlyItKnowsOf(t *testing.T) {
	c := newControlRoom(t)
	c.assess("FactorOfSafety=Critical")
	c.assess("FactorOfSafety=Critical Movement=Critical")
	slope := c.watch.view()
	_, raised := c.source.Next(&slope.Status, "", c.clock.Now())

	// The recovery is owed to a webhook that is down, and the leader has since found the slope Critical by its factor.
	down := testkit.NewWebhook(t)
	down.Break(true)
	config, err := alerts.Load(testkit.WriteFile(t, "alerts.yaml", fmt.Sprintf("version: 1\nreceivers: [{name: pager, pagerDuty: {routingKey: a, url: %q}}]", down.URL)))
	testkit.Check(t, err)
	testkit.Check(t, c.Reconfigure(config))
	c.config.Alerts.Raise("", nil, alerts.For(slope, raised[0]))
	var stored v1alpha1.Slope
	testkit.Check(t, c.client.Get(c.ctx, c.watch.key, &stored))
	stored.Status, _ = c.source.Next(&v1alpha1.SlopeStatus{}, "FactorOfSafety=Critical", c.clock.Now().Add(time.Minute))
	testkit.Check(t, c.client.Update(c.ctx, &stored))
	c.leading.begun = false
	c.HandOver(c.ctx)
	c.HandOver(c.ctx)

	c.configure("")
	c.want("PagerDuty", c.pager.incidents(), "critical")
}

// Whatever causes come and go, and whenever silences begin and end, the incidents come to match the alarms.
func TestIncidentsFollowTheAlarmsThroughSilences(t *testing.T) {
	for seed := range uint64(6) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			c := newControlRoom(t)
			random := rand.New(rand.NewPCG(seed, 0))
			causes := []string{"FactorOfSafety", "Movement", "Overtopping"}
			states := map[string]string{}
			var story []string
			for range 80 {
				switch random.IntN(10) {
				case 0:
					silence := v1alpha1.Silence{By: "site", Until: metav1.NewTime(c.clock.Now().Add(30 * 24 * time.Hour)), IncludeCritical: random.IntN(2) == 0}
					c.edit(func(slope *v1alpha1.Slope) { slope.Spec.Silences = []v1alpha1.Silence{silence} })
				case 1, 2:
					c.edit(func(slope *v1alpha1.Slope) { slope.Spec.Silences = nil })
				}
				for range random.IntN(3) {
					states[causes[random.IntN(3)]] = []string{"", "", "Warning", "Critical"}[random.IntN(4)]
				}
				var alarms []string
				for _, cause := range causes {
					if states[cause] != "" {
						alarms = append(alarms, cause+"="+states[cause])
					}
				}
				c.after(4*time.Minute, strings.Join(alarms, " "))
				story = append(story, fmt.Sprint(alarms, " with ", len(c.watch.view().Spec.Silences), " silences"))
				err := c.checkIncidents()
				if err != nil {
					t.Fatalf("%v, after\n%s", err, strings.Join(story, "\n"))
				}
			}
		})
	}
}

// checkIncidents also makes sure that a refresh gives a restarted Alertmanager just what it had.
func (c *controlRoom) checkIncidents() error {
	slope := c.watch.view()
	status := &slope.Status
	var needed []string
	if snapshot.InDanger(status) && slope.Spec.Silences == nil {
		needed = append(needed, strings.ToLower(string(status.State)))
		for _, alarm := range status.Alarms {
			if alarm.OwnIncident {
				needed = append(needed, strings.ToLower(string(alarm.State))+"/"+string(alarm.Cause))
			}
		}
	}
	allowed := c.source.OwnIncidents()
	if snapshot.InDanger(status) {
		allowed = append(allowed, "warning", strings.ToLower(string(status.State)))
	}

	var faults []error
	receivers := map[string]*standIn{"pager": c.pager, "alertmanager": c.alertmanager, "critical pager": c.criticalPager, "escalation": c.escalation}
	for name, receiver := range receivers {
		open := strings.Fields(receiver.incidents())
		for _, incident := range open {
			if !slices.Contains(allowed, incident) {
				faults = append(faults, fmt.Errorf("%s is left open at %s", incident, name))
			}
		}
		for _, incident := range needed {
			takesIt := name == "pager" || name == "alertmanager" || name == "critical pager" && strings.HasPrefix(incident, "critical")
			if takesIt && !slices.Contains(open, incident) {
				faults = append(faults, fmt.Errorf("%s is not open at %s", incident, name))
			}
		}
	}
	had := c.alertmanager.incidents()
	c.alertmanager.restart()
	c.config.Alerts.Refresh(c.ctx, c.standing())
	if refreshed := c.alertmanager.incidents(); refreshed != had {
		faults = append(faults, fmt.Errorf("a refresh gives %q in place of %q", refreshed, had))
	}
	return errors.Join(faults...)
}

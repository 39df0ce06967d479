package alerts

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"time"

	"k8s.io/apimachinery/pkg/labels"
	"sigs.k8s.io/yaml"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/app/secret"
	"github.com/slopewatch/slopewatch/internal/intake/textfile"
)

// Config is where alerts go.
type Config struct {
	Receivers []Receiver
	// Reminder is how often a slope that stays Critical is told of again; 0 is never.
	Reminder  time.Duration
	Heartbeat Heartbeat
	Links     Links
	// paces are those of the accounts that several receivers may use.
	paces map[string]*pace
}

// Receiver is one destination.
type Receiver struct {
	// Name keys what it is owed, so it must not change.
	Name   string
	Sender Sender

	// entry is the name that it shares with the other addresses of one entry. With after set, it gets only what is escalated to that.
	entry string
	after time.Duration

	criticalOnly, badNewsOnly, forecasts bool
	selector                             labels.Selector
	pace                                 *pace
}

func (r *Receiver) selects(a *Alert) bool {
	return r.selector == nil || a.Slope == "" || r.selector.Matches(labels.Set(a.Labels))
}

// route returns an alert as this receiver should get it, if it should.
func (r *Receiver) route(a Alert) (Alert, bool) {
	wasCritical := a.Subject == v1alpha1.Stability && a.State != v1alpha1.Critical && (a.PreviousState == v1alpha1.Critical || a.pastSeverity() == Critical)
	switch {
	case !r.selects(&a), r.badNewsOnly && (a.Improves() || a.onlyPast()):
		return a, false
	case a.Subject == v1alpha1.Forecasts:
		return a, r.forecasts && (!r.criticalOnly || a.Forecast == v1alpha1.Critical)
	case (r.after > 0 || a.Reason == Escalated) && !slices.Contains(a.EscalatedTo, r.entry):
		return a, false
	case r.criticalOnly && wasCritical:
		a.Severity, a.Resolved = Critical, true // for this receiver the trouble is over
	case r.criticalOnly && a.Urgent:
		a.Severity = Critical
	case r.criticalOnly && a.Severity == Warning && a.pastSeverity() == Critical:
		a = a.pastAlone()
	}
	return a, !r.criticalOnly || a.Severity == Critical
}

// pastAlone is an alert about a Warning alarm, for a receiver that takes only the past Critical which it also reports.
func (a *Alert) pastAlone() Alert {
	past := *a
	past.Reason = "Was" + string(a.Past.State)
	past.Severity = a.pastSeverity()
	past.Cause, past.AlarmState = "", ""
	past.OwnIncident = false
	past.Cleared = nil
	past.Acknowledges = ""
	return past
}

// file is the YAML of --alerts-file.
type file struct {
	Version   int               `json:"version"`
	Reminder  v1alpha1.Duration `json:"reminder"`
	Heartbeat *struct {
		URL   secret.Value      `json:"url"`
		Every v1alpha1.Duration `json:"every"`
	} `json:"heartbeat"`
	Acknowledge *Links          `json:"acknowledge"`
	Receivers   []receiverEntry `json:"receivers"`
}

type receiverEntry struct {
	Name          string            `json:"name"`
	Severity      Severity          `json:"severity"`
	Selector      string            `json:"selector"`
	EscalateAfter v1alpha1.Duration `json:"escalateAfter"`
	Forecasts     bool              `json:"forecasts"`
	PerMinute     int               `json:"perMinute"`

	Webhook      *webhook   `json:"webhook"`
	Slack        *slack     `json:"slack"`
	Teams        *teams     `json:"teams"`
	PagerDuty    *pagerDuty `json:"pagerDuty"`
	Email        *email     `json:"email"`
	SMS          *twilio    `json:"sms"`
	Voice        *twilio    `json:"voice"`
	Alertmanager *struct {
		URLs []secret.Value `json:"urls"`
	} `json:"alertmanager"`
}

// Load reads a file of receivers. An empty path gives none.
func Load(path string) (config Config, err error) {
	var f file
	if path != "" {
		if err := f.read(path); err != nil {
			return config, err
		}
	}
	if config.Reminder, err = cmp.Or(f.Reminder, "1h").Parse(); err != nil {
		return config, fmt.Errorf("reminder: %w", err)
	}
	if beat := f.Heartbeat; beat != nil {
		every, err := cmp.Or(beat.Every, "1m").Parse()
		if err == nil && every < time.Second {
			err = errors.New("every must be at least 1s")
		}
		if err := cmp.Or(err, checkURL(beat.URL.Get())); err != nil {
			return config, fmt.Errorf("heartbeat: %w", err)
		}
		config.Heartbeat = Heartbeat{beat.URL, every}
	}
	if f.Acknowledge != nil {
		if config.Links = *f.Acknowledge; checkURL(config.Links.URL) != nil || strings.ContainsAny(config.Links.URL, "?# ") {
			return config, errors.New("acknowledge: url must be the address at which phones reach Slopewatch, such as https://slopes.example.com")
		}
	}
	for i, entry := range f.Receivers {
		if err := config.add(entry); err != nil {
			return config, fmt.Errorf("receivers[%d] (%s): %w", i, entry.Name, err)
		}
	}
	return config, nil
}

func (f *file) read(path string) error {
	opened, err := os.Open(path)
	if err != nil {
		return err
	}
	defer opened.Close()
	text, err := textfile.ReadAll(opened, 1<<20)
	if err != nil {
		return err
	}
	if err := yaml.UnmarshalStrict(text, f); err != nil { // the library goes by way of JSON, which the user never wrote
		return errors.New(regexp.MustCompile(`error (unmarshaling|converting YAML to) JSON: |while decoding JSON: |json: `).ReplaceAllString(err.Error(), ""))
	}
	if f.Version != formatVersion {
		return fmt.Errorf("must begin with \"version: %d\"", formatVersion)
	}
	return nil
}

// AddWebhook adds an unsigned webhook for every alert.
func (c *Config) AddWebhook(address string) error {
	return c.add(receiverEntry{Name: "webhook", Webhook: &webhook{URL: secret.Literal(address)}})
}

func (c *Config) add(entry receiverEntry) (err error) {
	r := Receiver{Name: entry.Name, entry: entry.Name, badNewsOnly: entry.Voice != nil}
	r.criticalOnly = entry.Severity == Critical || entry.EscalateAfter != "" || entry.Voice != nil && entry.Severity == ""
	switch r.after, err = cmp.Or(entry.EscalateAfter, "0s").Parse(); {
	case err != nil || entry.EscalateAfter != "" && r.after <= 0:
		return fmt.Errorf("escalateAfter must be a time such as 15m, not %q", entry.EscalateAfter)
	case entry.Name == "" || slices.ContainsFunc(c.Receivers, func(other Receiver) bool { return other.Name == entry.Name }):
		return errors.New("each receiver needs a name of its own")
	case entry.PerMinute < 0:
		return fmt.Errorf("perMinute must be at least 1, not %d", entry.PerMinute)
	case entry.Severity != "" && entry.Severity != Warning && entry.Severity != Critical:
		return fmt.Errorf("severity must be warning or critical, not %q", entry.Severity)
	}
	r.forecasts = entry.Forecasts
	if r.selector, err = labels.Parse(entry.Selector); err != nil {
		return fmt.Errorf("selector: %w", err)
	}
	senders, err := entry.senders()
	if err != nil {
		return err
	}
	for i, sender := range senders {
		if r.Sender = sender; i > 0 {
			r.Name = fmt.Sprintf("%s/%d", entry.Name, i+1)
		}
		r.pace = c.paceOf(&entry)
		c.Receivers = append(c.Receivers, r)
	}
	return nil
}

// paceOf returns the pace of one of an entry's lines, by the limits that each service documents.
func (c *Config) paceOf(e *receiverEntry) *pace {
	p, account := &pace{}, ""
	switch {
	case e.PagerDuty != nil:
		p, account = perMinute(120), "pagerDuty "+e.PagerDuty.RoutingKey.Get()
	case e.Slack != nil:
		p, account = perSecond(1), "slack "+e.Slack.URL.Get()
	case e.Teams != nil:
		p, account = perSecond(3), "teams "+e.Teams.URL.Get()
	case e.SMS != nil || e.Voice != nil:
		p = perSecond(1)
	case e.Email != nil:
		if p, account = perMinute(600), "email "+e.Email.Server+" "+e.Email.Username; e.Email.atMicrosoft() {
			p = perMinute(30)
		}
		p.connections = make(chan struct{}, 3)
	}
	if e.PerMinute > 0 {
		p.calls, account = perMinute(e.PerMinute).calls, cmp.Or(account, e.Name)
	}
	if account == "" {
		return p
	}
	if c.paces == nil {
		c.paces = map[string]*pace{}
	}
	if c.paces[account] = cmp.Or(c.paces[account], p); e.PerMinute > 0 {
		c.paces[account].calls = p.calls
	}
	return c.paces[account]
}

// senders returns one sender for each line that the entry needs.
func (e *receiverEntry) senders() (senders []Sender, err error) {
	kinds := []bool{e.Webhook != nil, e.Slack != nil, e.Teams != nil, e.PagerDuty != nil, e.Email != nil, e.SMS != nil, e.Voice != nil, e.Alertmanager != nil}
	switch {
	case len(slices.DeleteFunc(kinds, func(given bool) bool { return !given })) != 1:
		return nil, errors.New("give exactly one of webhook, slack, teams, pagerDuty, email, sms, voice and alertmanager")
	case e.Webhook != nil:
		return []Sender{e.Webhook}, checkURL(e.Webhook.URL.Get())
	case e.Slack != nil:
		return []Sender{e.Slack}, checkURL(e.Slack.URL.Get())
	case e.Teams != nil:
		return []Sender{e.Teams}, checkURL(e.Teams.URL.Get())
	case e.PagerDuty != nil:
		return []Sender{e.PagerDuty}, e.PagerDuty.check()
	case e.Email != nil:
		for _, address := range e.Email.To {
			senders = append(senders, mailbox{e.Email, address})
		}
		return senders, e.Email.check()
	case e.SMS != nil || e.Voice != nil:
		senders, err = cmp.Or(e.SMS, e.Voice).phones(e.Voice != nil)
		return senders, err
	case len(e.Alertmanager.URLs) == 0:
		return nil, errors.New("alertmanager needs the address of each replica in urls")
	}
	for _, address := range e.Alertmanager.URLs {
		senders, err = append(senders, &alertmanager{address}), cmp.Or(err, checkURL(address.Get()))
	}
	return senders, err
}

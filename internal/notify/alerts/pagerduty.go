package alerts

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"strings"

	"github.com/slopewatch/slopewatch/internal/app/secret"
)

// pagerDuty uses the Events API v2.
type pagerDuty struct {
	RoutingKey secret.Value `json:"routingKey"`
	// URL is for accounts in another region.
	URL string `json:"url"`
}

type pagerEvent struct {
	RoutingKey string        `json:"routing_key"`
	Action     string        `json:"event_action"`
	DedupKey   string        `json:"dedup_key"`
	Payload    *pagerPayload `json:"payload,omitempty"`
	Links      []pagerLink   `json:"links,omitempty"`
}

type pagerPayload struct {
	Summary  string   `json:"summary"`
	Source   string   `json:"source"`
	Severity Severity `json:"severity"`
	Details  Alert    `json:"custom_details"`
}

type pagerLink struct {
	Href string `json:"href"`
	Text string `json:"text"`
}

func (p *pagerDuty) address() string { return cmp.Or(p.URL, "https://events.pagerduty.com/v2/enqueue") }

func (p *pagerDuty) check() error {
	if p.RoutingKey.Get() == "" {
		return errors.New("pagerDuty needs a routingKey")
	}
	return checkURL(p.address())
}

// pagerEvents opens the new incident before it closes any other. The severity and the cause are in the key,
// because a second trigger on an open incident pages nobody.
func pagerEvents(alert Alert, routingKey string) (events []pagerEvent) {
	key := func(of incident) string {
		slope := alert.thread()
		if alert.Slope == "" {
			slope += alert.Labels["shard"]
		}
		if alert.Slope == "" && alert.Subject == Test {
			slope = alert.ID
		} else if len(slope) > 200 {
			slope = fmt.Sprintf("%x", sha256.Sum256([]byte(slope)))
		}
		slopeKey := fmt.Sprintf("slopewatch/%s/%s/%s", slope, alert.Subject, of.severity)
		if of.cause == "" {
			return slopeKey
		}
		return slopeKey + "/" + string(of.cause)
	}
	open := func(key string, severity Severity) {
		summary := alert.title() + ": " + oneLine(alert.Message)
		trigger := pagerEvent{RoutingKey: routingKey, Action: "trigger", DedupKey: key, Payload: &pagerPayload{
			Summary: strings.ToValidUTF8(summary[:min(len(summary), 1024)], ""), Source: cmp.Or(alert.Slope, "slopewatch"), Severity: severity, Details: alert,
		}}
		if alert.Runbook != "" {
			trigger.Links = []pagerLink{{alert.Runbook, "Runbook"}}
		}
		events = append(events, trigger)
	}
	opened, opens := alert.opens()
	if opens {
		open(key(opened), opened.severity)
	}
	// A danger that is over has an incident of its own, for whoever has looked at the slope to close.
	if alert.Past != nil {
		open("slopewatch/past/"+alert.ID, alert.pastSeverity())
	}
	for _, closed := range alert.closes() {
		events = append(events, pagerEvent{RoutingKey: routingKey, Action: "resolve", DedupKey: key(closed)})
	}
	return events
}

func (p *pagerDuty) Send(ctx context.Context, alert Alert) error {
	for _, event := range pagerEvents(alert, p.RoutingKey.Get()) {
		if _, err := post(ctx, p.address(), event); err != nil {
			return err
		}
	}
	return nil
}

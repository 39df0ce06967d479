package alerts

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/app/secret"
)

// alertmanager posts to one replica of Prometheus's Alertmanager.
type alertmanager struct{ url secret.Value }

const (
	// RefreshEvery is how often standing alerts must be told again: Alertmanager forgets them when
	// it restarts.
	RefreshEvery = 30 * time.Second
	// RefreshResolved is how long resolved ones are told again.
	RefreshResolved = 5 * time.Minute
	// alertLife is long, because an alert that runs out looks like a recovery.
	alertLife = 6 * time.Hour
	testLife  = 2 * time.Minute
	pastLife  = time.Hour
)

type postedAlert struct {
	Labels      map[string]string `json:"labels"`
	Annotations map[string]string `json:"annotations"`
	StartsAt    time.Time         `json:"startsAt"`
	EndsAt      time.Time         `json:"endsAt"`
}

var notInLabelName = regexp.MustCompile(`[^A-Za-z0-9_]`)

// postedAlerts keeps numbers out of the labels, which are an alert's identity.
func postedAlerts(a Alert, now time.Time) (posted []postedAlert) {
	name := "Slopewatch" + string(a.Subject)
	add := func(of incident, until time.Time) {
		labels := map[string]string{"alertname": name, "severity": string(of.severity)}
		if of.cause != "" {
			labels["cause"] = string(of.cause)
		}
		if a.Slope != "" {
			labels["namespace"], labels["slope"] = a.Namespace, a.Slope
		}
		for name, value := range a.Labels {
			labels["label_"+notInLabelName.ReplaceAllString(name, "_")] = value
		}
		notes := map[string]string{
			"summary": a.title(), "description": a.Message, "state": string(a.State), "sensor": a.Sensor, "asset": a.Asset, "action": a.Action, "runbook_url": a.Runbook,
		}
		if a.FactorOfSafety != nil {
			notes["factor_of_safety"] = fmt.Sprint(*a.FactorOfSafety)
		}
		posted = append(posted, postedAlert{labels, notes, a.Time, until})
	}
	// The slope fires at one severity at a time, or its Warning would fire beside its Critical until it ran out.
	slopeWarning, slopeCritical := incident{severity: Warning}, incident{severity: Critical}
	opened, opens := a.opens()
	stability := a.Subject == v1alpha1.Stability
	outranked := stability && opened == slopeWarning && a.State == v1alpha1.Critical
	switch {
	case a.Subject == Test:
		add(incident{severity: a.Severity}, now.Add(testLife))
	case opens && !outranked:
		add(opened, now.Add(alertLife))
	}
	closed := a.closes()
	if stability && opened == slopeCritical && !slices.Contains(closed, slopeWarning) {
		closed = append(closed, slopeWarning)
	}
	for _, over := range closed {
		add(over, a.Time)
	}
	if a.Past != nil {
		name = "SlopewatchPastDanger"
		add(incident{severity: a.pastSeverity()}, now.Add(pastLife))
	}
	return posted
}

func (m *alertmanager) Send(ctx context.Context, alert Alert) error { return m.post(ctx, alert) }

func (m *alertmanager) post(ctx context.Context, alerts ...Alert) error {
	var posted []postedAlert
	for _, alert := range alerts {
		posted = append(posted, postedAlerts(alert, time.Now())...)
	}
	if len(posted) == 0 {
		return nil
	}
	const route = "/api/v2/alerts"
	_, err := post(ctx, strings.TrimSuffix(strings.TrimRight(m.url.Get(), "/"), route)+route, posted)
	return err
}

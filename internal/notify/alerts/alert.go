// Package alerts delivers alerts. One stays owed, on disk, until each of its receivers takes it.
package alerts

import (
	"crypto/rand"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
)

// Severity is how urgent a trouble is.
type Severity string

// The severities.
const (
	Warning  Severity = "warning"
	Critical Severity = "critical"
)

// formatVersion is that of the JSON that webhooks get and the outbox stores.
const formatVersion = 1

// Alert is a message for people. Its JSON is the body of a webhook.
type Alert struct {
	Version int       `json:"version"`
	ID      string    `json:"id"`
	Time    time.Time `json:"time"`

	Namespace string            `json:"namespace"`
	Slope     string            `json:"slope"`
	Labels    map[string]string `json:"labels,omitempty"`
	Asset     string            `json:"asset,omitempty"`

	State          v1alpha1.State `json:"state"`
	PreviousState  v1alpha1.State `json:"previousState,omitempty"`
	FactorOfSafety *float64       `json:"factorOfSafety"`

	Subject v1alpha1.Subject `json:"subject"`
	Reason  string           `json:"reason"`
	// Severity is that of the trouble that this alert reports, or that it resolves.
	Severity Severity `json:"severity"`
	Resolved bool     `json:"resolved"`
	Sensor   string   `json:"sensor,omitempty"`
	Message  string   `json:"message"`
	Action   string   `json:"action,omitempty"`
	Runbook  string   `json:"runbook,omitempty"`
	// Cause, AlarmState, OwnIncident and Cleared are as in a Slope's status. A reminder or an escalation
	// has the cause of the worst alarm.
	Cause       v1alpha1.Cause      `json:"cause,omitempty"`
	AlarmState  v1alpha1.State      `json:"alarmState,omitempty"`
	OwnIncident bool                `json:"ownIncident,omitempty"`
	Cleared     *v1alpha1.Clearance `json:"cleared,omitempty"`
	// Past and Urgent are as in a Slope's status.
	Past   *v1alpha1.Episode `json:"past,omitempty"`
	Urgent bool              `json:"urgent,omitempty"`
	// Forecast is the state that an advisory says may come. State is the present one even so.
	Forecast v1alpha1.State `json:"forecastState,omitempty"`
	// Acknowledges is the ID of the alert that waits for a person, and AcknowledgeURL a link that answers it.
	Acknowledges   string `json:"acknowledges,omitempty"`
	AcknowledgeURL string `json:"acknowledgeURL,omitempty"`
	// EscalatedTo names the further receivers that get it.
	EscalatedTo []string `json:"escalatedTo,omitempty"`

	// alsoCloses are the incidents that it closes for the alerts which it supersedes. It is set for one attempt.
	alsoCloses []incident
}

// For completes an alert of a Slope's status with what its receivers need to know of the Slope.
func For(slope *v1alpha1.Slope, a v1alpha1.Alert) Alert {
	alert := Alert{
		Version: formatVersion, ID: a.ID, Time: a.Time.UTC(), Namespace: slope.Namespace, Slope: slope.Name, Labels: slope.Labels,
		State: a.State, PreviousState: a.PreviousState, FactorOfSafety: a.FactorOfSafety,
		Subject: a.Subject, Reason: a.Reason, Severity: Warning, Resolved: a.Resolved, Sensor: a.Sensor, Message: a.Message, Past: a.Past, Urgent: a.Urgent,
		Cause: a.Cause, AlarmState: a.AlarmState, OwnIncident: a.OwnIncident, Cleared: a.Cleared,
	}
	if site := slope.Spec.Site; site != nil {
		alert.Asset = site.Asset
	}
	if actions := slope.Spec.Actions; actions != nil {
		alert.Action, alert.Runbook = actions.For(a.State), actions.Runbook
	}
	if duty := slope.Status.Duty; duty != nil {
		if alert.EscalatedTo = duty.EscalatedTo; duty.Acknowledged == nil && !alert.Improves() && !alert.onlyPast() {
			alert.Acknowledges = duty.Alert
		}
	}
	if a.Subject == v1alpha1.Stability {
		alert.Severity = severityOf(alert.stateConcerned())
	}
	return alert
}

// stateConcerned is the state of the alarm that a Stability alert raises or clears, which need not be the slope's.
func (a *Alert) stateConcerned() v1alpha1.State {
	switch {
	case a.Resolved:
		return a.PreviousState
	case a.AlarmState != "":
		return a.AlarmState
	case a.OnlyClears():
		return a.worstCleared()
	}
	return a.State
}

func (a *Alert) worstCleared() v1alpha1.State {
	for _, cleared := range a.clearedCauses() {
		if cleared.State == v1alpha1.Critical {
			return v1alpha1.Critical
		}
	}
	return v1alpha1.Warning
}

// Advisory is like For, for word of a state that may come. It asks for no action and no answer.
func Advisory(slope *v1alpha1.Slope, a v1alpha1.Alert, coming v1alpha1.State) Alert {
	alert := For(slope, a)
	alert.Forecast, alert.FactorOfSafety, alert.Action, alert.Acknowledges, alert.EscalatedTo = coming, slope.Status.FactorOfSafety, "", "", nil
	return alert
}

// The subjects and reasons of alerts that no Slope's status lists.
const (
	Spool     v1alpha1.Subject = "Spool"
	Test      v1alpha1.Subject = "Test"
	Reminder                   = "Reminder"
	Escalated                  = "Escalated"
)

// About returns an alert about Slopewatch itself.
func About(subject v1alpha1.Subject, severity Severity, reason, message string, now time.Time) Alert {
	return Alert{Version: formatVersion, ID: rand.Text(), Time: now.UTC(), State: v1alpha1.Unknown, Subject: subject, Severity: severity, Reason: reason, Message: message}
}

// Improves says that the alert tells of something getting better.
func (a *Alert) Improves() bool {
	return a.stateImproves() || a.Cleared != nil
}

func (a *Alert) stateImproves() bool {
	return a.Resolved || (a.Subject == v1alpha1.Stability && a.State.Rank() < a.PreviousState.Rank())
}

// onlyPast says that the alert tells of a danger that is over, and of no change now.
func (a *Alert) onlyPast() bool { return a.Past != nil && a.Reason == "Was"+string(a.Past.State) }

// pastSeverity is that of the danger that is over.
func (a *Alert) pastSeverity() Severity {
	if a.Past != nil && a.Past.State == v1alpha1.Critical {
		return Critical
	}
	return Warning
}

// thread names the run of alerts that must arrive in order.
func (a *Alert) thread() string { return a.Namespace + "/" + a.Slope }

// title is the first line that a person reads.
func (a *Alert) title() string {
	if a.Asset != "" {
		return a.titleOf(a.name() + " (" + oneLine(a.Asset) + ")")
	}
	return a.titleOf(a.name())
}

func (a *Alert) name() string { return strings.TrimPrefix(a.thread(), "default/") }

func (a *Alert) titleOf(name string) string {
	switch {
	case a.Subject == Test:
		return "Test alert from Slopewatch"
	case a.Slope == "":
		return a.ownTitle()
	case a.Subject == v1alpha1.Forecasts && a.Resolved:
		return fmt.Sprintf("The forecast for %s is withdrawn, and it is %s", name, a.State)
	case a.Subject == v1alpha1.Forecasts:
		return fmt.Sprintf("Forecast: %s may become %s", name, a.Forecast)
	case a.onlyPast():
		return fmt.Sprintf("%s was %s, and is %s now", name, a.Past.State, a.State)
	case a.Reason == Escalated:
		return fmt.Sprintf("%s is %s, and nobody has answered", name, a.State)
	case a.Reason == Reminder:
		return fmt.Sprintf("%s is still %s", name, a.State)
	case a.Subject == v1alpha1.Monitoring && a.Resolved:
		return fmt.Sprintf("%s is fully monitored again, and %s", name, a.State)
	case a.Subject == v1alpha1.Monitoring:
		return fmt.Sprintf("%s is not fully monitored, and %s", name, a.State)
	case a.addsCause():
		return a.newCauseTitle(name)
	case a.OnlyClears():
		return a.stillTitle(name)
	case a.Reason == clearedByEdit:
		return a.editTitle(name)
	}
	return fmt.Sprintf("%s is %s", name, a.State)
}

// fact is one labelled line of an alert's body.
type fact struct{ label, text string }

// facts leaves out the runbook, which each medium links in its own way.
func (a *Alert) facts() []fact {
	was := string(a.PreviousState)
	if !a.reportsState() {
		was = "" // the state has not changed
	}
	all := []fact{{"What", a.Message}, {"Action", a.Action}, {"Sensor", a.Sensor}, {"Was", was}, {"Time", a.Time.Format("2006-01-02 15:04:05 MST")}}
	return slices.DeleteFunc(all, func(f fact) bool { return f.text == "" })
}

func oneLine(text string) string {
	return strings.Join(strings.FieldsFunc(text, unicode.IsControl), " ")
}

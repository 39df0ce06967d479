// Package alerts delivers alerts. One stays owed, on disk, until each of its receivers takes it.
package alerts

import (
	"fmt"
	"time"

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
}

// For completes an alert of a Slope's status with what its receivers need to know of the Slope.
func For(slope *v1alpha1.Slope, a v1alpha1.Alert) Alert {
	alert := Alert{
		Version: formatVersion, ID: a.ID, Time: a.Time.UTC(), Namespace: slope.Namespace, Slope: slope.Name, Labels: slope.Labels,
		State: a.State, PreviousState: a.PreviousState, FactorOfSafety: a.FactorOfSafety,
		Subject: a.Subject, Reason: a.Reason, Severity: Warning, Resolved: a.Resolved, Sensor: a.Sensor, Message: a.Message,
	}
	trouble := a.State
	if a.Resolved {
		trouble = a.PreviousState
	}
	if a.Subject == v1alpha1.Stability && trouble == v1alpha1.Critical {
		alert.Severity = Critical
	}
	return alert
}

// thread names the run of alerts that must arrive in order.
func (a *Alert) thread() string { return fmt.Sprintf("%s/%s", a.Namespace, a.Slope) }

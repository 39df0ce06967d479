package alerts

import (
	"slices"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
)

// incident is what PagerDuty and Alertmanager hold open for one slope and subject.
//
// The slope has one for each severity, which follows its state whichever causes come and go. A cause that
// is raised without making the state worse has one of its own, so that it pages even though the slope's
// is already open. That one stays open until an alert clears the cause at that severity.
type incident struct {
	severity Severity
	// cause is empty for the slope's incident.
	cause v1alpha1.Cause
}

func severityOf(state v1alpha1.State) Severity {
	if state == v1alpha1.Critical {
		return Critical
	}
	return Warning
}

// opens returns the incident that the alert opens or keeps open, if there is one.
func (a *Alert) opens() (incident, bool) {
	switch {
	case a.Resolved || a.OnlyClears():
		return incident{}, false
	case a.OwnIncident:
		return incident{severity: a.Severity, cause: a.Cause}, true
	}
	return incident{severity: a.Severity}, true
}

// closes returns the incidents that are over. A Warning that has become Critical is not:
// closing it would read as good news.
func (a *Alert) closes() []incident {
	var closed []incident
	switch {
	case a.Resolved && a.Subject == v1alpha1.Stability:
		closed = []incident{{severity: Critical}, {severity: Warning}}
	case a.Resolved:
		closed = []incident{{severity: a.Severity}}
	case a.stateImproves():
		closed = []incident{{severity: Critical}}
	}
	for _, cleared := range a.clearedCauses() {
		if cleared.OwnIncident {
			closed = append(closed, incident{severity: severityOf(cleared.State), cause: cleared.Cause})
		}
	}
	opened, _ := a.opens()
	for _, inherited := range a.alsoCloses {
		if inherited != opened && !slices.Contains(closed, inherited) {
			closed = append(closed, inherited)
		}
	}
	return closed
}

func (a *Alert) clearedCauses() []v1alpha1.ClearedCause {
	if a.Cleared == nil {
		return nil
	}
	return a.Cleared.Causes
}

// OnlyClears says that the alert clears some alarms, and leaves the slope's state as it was.
func (a *Alert) OnlyClears() bool {
	return a.Cleared != nil && !a.stateImproves()
}

// reportsState says that the alert is about the slope's own incident, not about one cause among others.
func (a *Alert) reportsState() bool {
	return !a.OwnIncident && !a.OnlyClears()
}

// supersedes says that a receiver which has taken a can do without an earlier alert that it refused.
func (a *Alert) supersedes(earlier *Alert) bool {
	switch {
	case a.thread() != earlier.thread() || a.Subject != earlier.Subject:
		return false
	case a.onlyPast():
		return earlier.onlyPast()
	case earlier.Cleared != nil:
		// If it arrived late, it could close an incident that has been opened again.
		// The later alert closes its incidents for it: see inPlaceOf.
		return true
	case earlier.OwnIncident:
		own, _ := earlier.opens()
		opened, opens := a.opens()
		repeated := opens && opened == own
		return repeated || a.Resolved || slices.Contains(a.closes(), own)
	}
	return a.reportsState()
}

// inPlaceOf has the alert close the incidents that the clearing alerts which it supersedes would have closed.
func (a *Alert) inPlaceOf(superseded []*debt) {
	for _, earlier := range superseded {
		if earlier.Alert.Cleared != nil {
			a.alsoCloses = append(a.alsoCloses, earlier.Alert.closes()...)
		}
	}
}

// keepsIncidents says that the receiver holds an incident open until an alert closes it.
func (r *Receiver) keepsIncidents() bool {
	switch r.Sender.(type) {
	case *pagerDuty, *alertmanager:
		return true
	}
	return false
}

// CloseIncidents owes a clearing alert to PagerDuty and Alertmanager alone.
func (d *Dispatcher) CloseIncidents(clearing Alert) {
	d.oweWhere([]Alert{clearing}, func(l *line) bool { return l.keepsIncidents() })
}

// IncidentRungs names the PagerDuty and Alertmanager receivers that a slope's Critical can be escalated to.
func (d *Dispatcher) IncidentRungs(a Alert) []string {
	var names []string
	for _, l := range d.lines() {
		if l.after > 0 && l.keepsIncidents() && l.selects(&a) {
			names = append(names, l.entry)
		}
	}
	return slices.Compact(names)
}

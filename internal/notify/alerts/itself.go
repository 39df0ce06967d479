package alerts

import (
	"maps"
	"slices"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
)

// With Spool, the subjects of alerts about Slopewatch itself.
const (
	Deafness    v1alpha1.Subject = "Deafness"
	Disk        v1alpha1.Subject = "Disk"
	DamagedFile v1alpha1.Subject = "DamagedFile"
	AlertsFile  v1alpha1.Subject = "AlertsFile"
)

var ownTitles = map[v1alpha1.Subject]struct{ begun, ended string }{
	Spool:       {"Slopewatch cannot store readings", "Slopewatch stores readings again"},
	Deafness:    {"Slopewatch may be missing readings", "Slopewatch hears readings again"},
	Disk:        {"Slopewatch is running out of disk", "Slopewatch has room on its disk again"},
	AlertsFile:  {"Slopewatch cannot use its new alerts file", "Slopewatch has taken its alerts file"},
	DamagedFile: {"Slopewatch has set a damaged file aside", "Slopewatch's damaged files are cleared away"},
}

// ownTitle is the title of an alert that has no slope.
func (a *Alert) ownTitle() string {
	switch titles, known := ownTitles[a.Subject]; {
	case !known:
		return "Slopewatch: " + a.Reason
	case a.Resolved:
		return titles.ended
	default:
		return titles.begun
	}
}

// Report raises an alert about Slopewatch itself, and remembers it across restarts. It passes over
// a trouble that already stands, and the end of one that does not.
func (d *Dispatcher) Report(a Alert) (raised bool) {
	d.reporting.Lock()
	defer d.reporting.Unlock()
	if _, stands := d.Stands(a.Subject); stands != a.Resolved {
		return false
	}
	d.report(a)
	return true
}

// ReportAgain is Report for news of a trouble that may already stand.
func (d *Dispatcher) ReportAgain(a Alert) {
	d.reporting.Lock()
	defer d.reporting.Unlock()
	d.report(a)
}

func (d *Dispatcher) report(a Alert) {
	if d.Shard != "" {
		a.Labels = map[string]string{"shard": d.Shard}
	}
	d.owe([]Alert{a}, put(slot{standingBucket, string(a.Subject)}, &a))
	d.mu.Lock()
	defer d.mu.Unlock()
	d.standing[a.Subject] = a
}

// Stands returns the alert about Slopewatch itself that is unresolved on a subject.
func (d *Dispatcher) Stands(subject v1alpha1.Subject) (Alert, bool) {
	d.mu.Lock()
	defer d.mu.Unlock()
	last, ok := d.standing[subject]
	return last, ok && !last.Resolved
}

// Reported returns the last alert about Slopewatch itself on each subject.
func (d *Dispatcher) Reported() []Alert {
	d.mu.Lock()
	defer d.mu.Unlock()
	return slices.Collect(maps.Values(d.standing))
}

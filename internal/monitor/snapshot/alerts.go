package snapshot

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/alarm"
)

// raise completes an alert, adds it to the snapshot, and returns its ID.
func (b *builder) raise(alert v1alpha1.Alert) string {
	alert.ID = b.newID(alert.Reason, alarm.Key{}, alert.State)
	alert.Time = metav1.NewTime(b.Now)
	alert.PreviousState = cmp.Or(alert.PreviousState, b.reported)
	alert.FactorOfSafety = cmp.Or(alert.FactorOfSafety, b.Result.Factor())
	b.Alerts = append(b.Alerts, alert)
	b.reported = alert.State
	return alert.ID
}

func join(parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(s string) bool { return s == "" }), "; ")
}

// firstFew cuts a long list short, and says how many it left out.
func firstFew(items []string) []string {
	const shown = 4
	if len(items) <= shown {
		return items
	}
	return append(items[:shown:shown], fmt.Sprintf("and %d more", len(items)-shown))
}

// LastOn returns the last alert on a subject. One that tells only of the past changes nothing that
// stands, and is passed over.
func LastOn(status *v1alpha1.SlopeStatus, subject v1alpha1.Subject) (v1alpha1.Alert, bool) {
	for _, alert := range slices.Backward(status.Alerts) {
		if alert.Subject == subject && !OnlyPast(alert) {
			return alert, true
		}
	}
	return v1alpha1.Alert{}, false
}

// OnlyPast says that an alert tells of an alarm that has cleared, and of no change now.
func OnlyPast(a v1alpha1.Alert) bool { return a.Past != nil && a.Reason == "Was"+string(a.Past.State) }

// Status lists RecentAlerts, and up to mostAlerts only while they are undelivered or still stand.
const (
	RecentAlerts = 8
	mostAlerts   = 50
)

// KeepRecent drops the oldest alerts that status no longer needs. The last on each subject stays,
// and so does each that an active alarm names.
func KeepRecent(alerts []v1alpha1.Alert, active []v1alpha1.Alarm) []v1alpha1.Alert {
	for i := 0; i < len(alerts) && len(alerts) > RecentAlerts; {
		alert := alerts[i]
		superseded := slices.ContainsFunc(alerts[i+1:], func(next v1alpha1.Alert) bool {
			return next.Subject == alert.Subject && (!OnlyPast(next) || OnlyPast(alert))
		})
		named := slices.ContainsFunc(active, func(a v1alpha1.Alarm) bool { return a.Alert == alert.ID })
		done := alert.Delivered || alert.Undeliverable != "" || len(alerts) > mostAlerts
		if superseded && done && !named {
			alerts = slices.Delete(alerts, i, i+1)
		} else {
			i++
		}
	}
	return alerts
}

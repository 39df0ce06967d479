package controllers

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"maps"
	"strings"
	"sync"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/types"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/snapshot"
	"github.com/slopewatch/slopewatch/internal/notify/alerts"
	"github.com/slopewatch/slopewatch/internal/notify/duty"
	"github.com/slopewatch/slopewatch/internal/present/story"
)

// By rule 11 no danger ends because its Slope was deleted or relabelled. Those who were told of it
// are told that they will hear no more, and a Slope that comes back has its danger still.

// routing is how a watch's alerts have been addressed.
type routing struct {
	// telling is held while alerts are raised, so that none follows the one that says the Slope is gone.
	// It guards the rest, in place of the watch's lock.
	telling sync.Mutex
	gone    bool
	// addressed is the Slope as its receivers know it, while it is in danger.
	addressed *v1alpha1.Slope
}

const (
	// departedFor is how long a Slope that comes back inherits its danger.
	departedFor = 30 * 24 * time.Hour
)

// simulated says that a Slope's readings are made up, so that it leaves nothing to the next of its name.
func simulated(slope *v1alpha1.Slope) bool { return slope.Labels[story.SimulatedLabel] == "true" }

func departedKey(key types.NamespacedName) string { return "departed/" + key.String() }

// notice is an alert about the watch itself.
func (r *Reconciler) notice(slope *v1alpha1.Slope, reason, message string, resolved bool) alerts.Alert {
	alert := alerts.For(slope, v1alpha1.Alert{
		ID: strings.ToLower(rand.Text()[:20]), Time: metav1.NewTime(r.config.Clock.Now()), Subject: v1alpha1.Monitoring, Reason: reason, Message: message,
		State: slope.Status.State, PreviousState: slope.Status.State, FactorOfSafety: slope.Status.FactorOfSafety, Resolved: resolved, Urgent: true,
	})
	if alert.State == v1alpha1.Critical {
		alert.Severity = alerts.Critical
	}
	return alert
}

// reroute tells the receivers that a change of labels takes a danger away from, and those that it
// brings it to. slope has the verdict before next.
func (r *Reconciler) reroute(w *watch, slope *v1alpha1.Slope, next *v1alpha1.SlopeStatus) {
	relabelled := w.addressed != nil && !maps.Equal(w.addressed.Labels, slope.Labels)
	if relabelled && snapshot.InDanger(&slope.Status) {
		before := *slope
		before.Labels = w.addressed.Labels
		farewell := r.notice(&before, "SlopeUnrouted", fmt.Sprintf("its labels were changed while it is %s, so you will hear no more of it; the danger has not ended: %s", slope.Status.State, slope.Status.Message), false)
		r.config.Alerts.Reroute(farewell, slope.Labels, forNewReceivers(slope))
	}
	switch {
	case snapshot.InDanger(next) && (w.addressed == nil || relabelled):
		w.addressed = &v1alpha1.Slope{
			ObjectMeta: metav1.ObjectMeta{Namespace: slope.Namespace, Name: slope.Name, UID: slope.UID, Labels: slope.Labels},
			Spec:       v1alpha1.SlopeSpec{Site: slope.Spec.Site, Actions: slope.Spec.Actions},
		}
	case !snapshot.InDanger(next) && w.addressed != nil:
		w.addressed = nil
	default:
		return
	}
	r.config.Alerts.KeepAddress(string(w.uid), w.addressed)
}

// forNewReceivers returns the alerts that tell of a slope in danger as it is now.
func forNewReceivers(slope *v1alpha1.Slope) (list []alerts.Alert) {
	for _, alert := range duty.Standing(&slope.Status) {
		if alert.Resolved { // a silence holds back the danger that has begun since
			continue
		}
		alert.FactorOfSafety = slope.Status.FactorOfSafety
		if !alert.OwnIncident {
			alert.Message = slope.Status.Message
		}
		list = append(list, alerts.For(slope, alert))
	}
	return list
}

// depart ends the watch over a Slope that was deleted, or that this shard no longer selects.
func (r *Reconciler) depart(w *watch) {
	w.telling.Lock()
	defer w.telling.Unlock()
	w.gone = true
	slope := w.view()
	slope.Status = *withMemory(&slope.Status, w.checkpoint)
	if w.addressed != nil {
		slope.Labels = w.addressed.Labels
	}
	r.bidFarewell(slope)
}

func (r *Reconciler) bidFarewell(slope *v1alpha1.Slope) {
	if standing := advisoryOf(&slope.Status); standing != nil {
		alert := standingAdvisory(slope, standing)
		alert.ID, alert.Time, alert.Reason, alert.Resolved = alert.ID+"-gone", r.config.Clock.Now().UTC(), "ForecastWithdrawn", true
		alert.Message = "the Slope is no longer watched here, so its advisory is withdrawn; the storm may still come"
		r.config.Alerts.Raise("", nil, alert)
		slope.Status.Forecast = nil
	}
	if snapshot.InDanger(&slope.Status) && !simulated(slope) {
		how := "deleted"
		if r.config.Shard {
			how = "deleted, or moved to another shard,"
		}
		alert := r.notice(slope, "SlopeDeleted", fmt.Sprintf("the Slope was %s while %s, and is no longer watched here; the danger has not ended: %s", how, slope.Status.State, slope.Status.Message), false)
		status := slope.Status
		status.AssessedTime = new(metav1.NewMicroTime(alert.Time))
		r.config.Alerts.Raise(departedKey(client.ObjectKeyFromObject(slope)), &status, alert)
		r.note(slope, alert)
	}
	r.config.Alerts.KeepAddress(string(slope.UID), nil)
	r.forgetVerdict(string(slope.UID))
}

func (r *Reconciler) forgetVerdict(key string) {
	if err := r.config.Alerts.Forget(key); err != nil {
		r.config.Log.Error("a deleted Slope's verdict could not be dropped", "cause", err)
	}
}

// departedWhileAway finds the Slopes in danger that were deleted while no controller ran. Among
// replicas another may have seen them recover or go, so it is left to whichever led.
func (r *Reconciler) departedWhileAway(ctx context.Context) {
	for _, slope := range r.config.Alerts.Addresses() {
		var now v1alpha1.Slope
		err := r.client.Get(ctx, client.ObjectKeyFromObject(slope), &now, client.UnsafeDisableDeepCopy)
		if (err == nil && now.UID == slope.UID) || client.IgnoreNotFound(err) != nil {
			continue
		}
		if !r.config.Elected {
			slope.Status, _ = r.config.Alerts.Verdict(string(slope.UID)) // with none there is nothing to tell
		}
		r.bidFarewell(slope)
	}
}

// welcomeBack gives a new watch what its name left behind. It needs the watch locked.
func (r *Reconciler) welcomeBack(w *watch) {
	w.addressed = r.config.Alerts.Address(string(w.uid))
	left, err := r.config.Alerts.Verdict(departedKey(w.key))
	if err != nil || left.AssessedTime == nil {
		return
	}
	defer r.forgetVerdict(departedKey(w.key))
	slope := *w.slope
	slope.Status = left
	message := "the Slope is watched here again"
	if w.status.AssessedTime == nil && r.config.Clock.Since(left.AssessedTime.Time) < departedFor {
		w.status, message = left, fmt.Sprintf("the Slope was created again, and is %s until its readings or a release say otherwise", left.State)
		w.status.ObservedGeneration, w.status.Duty = 0, nil // its people were told that it had gone
		for i := range w.status.Alarms {
			w.status.Alarms[i].Acknowledged = nil
		}
	}
	alert := r.notice(&slope, "WatchedAgain", message, true)
	alert.State = cmp.Or(w.status.State, v1alpha1.Unknown)
	r.config.Alerts.Raise(string(w.uid), &w.status, alert)
	r.note(&slope, alert)
}

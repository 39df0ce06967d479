package controllers

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"time"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/types"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor"
	"github.com/slopewatch/slopewatch/internal/monitor/snapshot"
	"github.com/slopewatch/slopewatch/internal/present/story"
	"github.com/slopewatch/slopewatch/internal/store/influx"
)

// writing is the last status that the API server took, and when.
type writing struct {
	written   digest
	writtenAt time.Time
	// failedWrites counts those since then. It belongs to the lane that writes.
	failedWrites int
}

const (
	// A write that failed is tried again after firstRetry, and twice as late each time up to longestRetry.
	firstRetry, longestRetry = 100 * time.Millisecond, 5 * time.Second
	writeTimeout             = 15 * time.Second
	// connectGrace keeps a start from flipping every Slope's Subscribed condition twice.
	connectGrace = 5 * time.Second
)

// publish makes verdict the one in force, or with nil keeps the present one. It adds what the
// verdict cannot know, and books a write if that is due.
func (r *Reconciler) publish(w *watch, verdict *v1alpha1.SlopeStatus) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if verdict != nil {
		w.status = *verdict
	}
	r.completeStatus(w)
}

// publishResult is like publish, for a status that has a new checkpoint.
func (r *Reconciler) publishResult(w *watch, result *monitor.Result) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.status = result.Status
	w.checkpoint = result.Checkpoint
	r.completeStatus(w)
}

// completeStatus needs the watch locked.
func (r *Reconciler) completeStatus(w *watch) {
	if w.status.AssessedTime == nil {
		return
	}
	w.status.Alerts = slices.Clone(w.status.Alerts)
	for i := range w.status.Alerts {
		if alert := &w.status.Alerts[i]; !alert.Delivered && alert.Undeliverable == "" {
			alert.Delivered, alert.Undeliverable = r.config.Alerts.Delivery(alert.ID)
		}
	}
	w.status.Conditions = slices.Clone(w.status.Conditions)
	r.setSubscribed(w)
	r.applyOutlook(w)
	r.bookForecast(w)
	r.bookWrite(w)
}

func (r *Reconciler) setSubscribed(w *watch) {
	now := r.config.Clock.Now()
	switch lossy, err := r.pipeline.Lossy(influx.Slope(w.key)), r.pipeline.Check(influx.Slope(w.key)); {
	case len(w.plan.Sources) == 0:
		meta.RemoveStatusCondition(&w.status.Conditions, v1alpha1.ConditionSubscribed)
	case err == nil && lossy != "":
		snapshot.SetCondition(&w.status, now, v1alpha1.ConditionSubscribed, true, story.AtMostOnce, "readings on "+lossy+" come at QoS 0, so those sent while Slopewatch is away may be lost")
	case err == nil:
		snapshot.SetCondition(&w.status, now, v1alpha1.ConditionSubscribed, true, "Granted", "the broker has granted every sensor's topic")
	case now.Sub(r.started) > connectGrace:
		snapshot.SetCondition(&w.status, now, v1alpha1.ConditionSubscribed, false, "BrokerTrouble", err.Error())
	}
}

// bookWrite needs the watch locked.
func (r *Reconciler) bookWrite(w *watch) {
	if change := w.written.changeTo(&w.status); change != unchanged {
		wait := w.writtenAt.Add(change.pace(w.plan, r.size())).Sub(r.config.Clock.Now())
		r.queue.Add(writingStatus, w.key, int(change), max(0, wait))
	}
}

func (r *Reconciler) writeOrRetry(ctx context.Context, key types.NamespacedName, _ func()) {
	w := r.lookUp(key)
	if w == nil {
		return
	}
	err := r.writeStatus(ctx, w)
	if err == nil || apierrors.IsNotFound(err) || ctx.Err() != nil {
		w.failedWrites = 0
		return
	}
	if w.failedWrites == 2 {
		r.config.Log.Warn("status cannot be written; alerts go on", "slope", key.String(), "cause", err)
	}
	r.queue.Add(writingStatus, key, int(urgent), min(longestRetry, firstRetry<<min(w.failedWrites, 10)))
	w.failedWrites++
}

// writeStatus replaces the whole status, unless the name now belongs to another Slope.
func (r *Reconciler) writeStatus(ctx context.Context, w *watch) error {
	w.mu.Lock()
	status, before := w.status, w.written
	checkpoint := w.checkpoint
	w.mu.Unlock()
	next := digestOf(&status)
	if next == before {
		return nil
	}
	value, err := json.Marshal(withMemory(&status, checkpoint))
	if err != nil {
		return err
	}
	patch := fmt.Appendf(nil, `[{"op":"test","path":"/metadata/uid","value":%q},{"op":"add","path":"/status","value":%s}]`, w.uid, value)
	ctx, cancel := context.WithTimeout(ctx, writeTimeout)
	defer cancel()
	// Asking for the metadata alone spares both sides a copy of the spec.
	target := &metav1.PartialObjectMetadata{ObjectMeta: metav1.ObjectMeta{Namespace: w.key.Namespace, Name: w.key.Name}}
	target.SetGroupVersionKind(v1alpha1.GroupVersion.WithKind("Slope"))
	if err := r.client.Status().Patch(ctx, target, client.RawPatch(types.JSONPatchType, patch)); err != nil {
		return err
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	w.written, w.writtenAt = next, r.config.Clock.Now()
	r.bookWrite(w)
	return nil
}

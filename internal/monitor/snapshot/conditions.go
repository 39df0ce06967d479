package snapshot

import (
	"slices"
	"strings"
	"time"

	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/monitor/stability"
	"github.com/slopewatch/slopewatch/internal/present/words"
	"github.com/slopewatch/slopewatch/sensors/movement"
)

// writeConditions follows kstatus: Ready is always there, and the others only while they are true.
func (b *builder) writeConditions() {
	b.Status.Conditions = slices.Clone(b.Previous.Conditions)
	var fault, provisional string
	if b.Plan.Fault != nil {
		fault = b.Plan.Fault.Error()
	}
	if b.Result.Provisional {
		provisional = "the alarm was raised without waiting for a search; the least factor follows"
	}
	awaited := b.describeAwaited()
	b.setWhile(v1alpha1.ConditionStalled, "InvalidSpec", fault)
	b.setWhile(v1alpha1.ConditionProvisional, "Searching", provisional)
	b.setWhile(v1alpha1.ConditionReconciling, "AwaitingReadings", awaited)

	reason, message := "Assessed", "every analysis has run on fresh readings"
	switch gaps := gapsOf(&b.Status); {
	case len(gaps) > 0:
		reason, message = gaps[0].reason, describeGaps(gaps)
	case awaited != "":
		reason, message = "AwaitingReadings", awaited
	case b.Unread:
		reason, message = "AwaitingStoredReadings", "InfluxDB may hold readings that have not been judged, and has not answered yet"
	case len(b.awaitedMovement()) > 0:
		reason, message = "AwaitingReadings", DescribeCaveat(b.awaitedMovement()[0])
	}
	SetCondition(&b.Status, b.Now, v1alpha1.ConditionReady, reason == "Assessed", reason, message)
	b.setWhile(v1alpha1.ConditionModelContradicted, "MovingWhileStable", b.describeContradiction())
}

// setWhile sets a condition that has a message, and removes one that has none.
func (b *builder) setWhile(kind, reason, message string) {
	if message == "" {
		meta.RemoveStatusCondition(&b.Status.Conditions, kind)
		return
	}
	SetCondition(&b.Status, b.Now, kind, true, reason, message)
}

func (b *builder) describeAwaited() string {
	var awaited []string
	for _, s := range b.Status.Sensors {
		if s.Health == v1alpha1.Waiting {
			awaited = append(awaited, s.Name)
		}
	}
	if awaited == nil || b.Plan.Fault != nil {
		return ""
	}
	return "the first reading is awaited from " + strings.Join(awaited, ", ")
}

// describeContradiction says when the ground disagrees with its model.
func (b *builder) describeContradiction() string {
	notStable := func(g stability.Grade) bool { return g.State != v1alpha1.Stable }
	if !b.Result.Complete() || slices.ContainsFunc(b.Result.Grades, notStable) {
		return ""
	}
	for _, s := range b.Status.Sensors {
		m := s.Movement
		if m != nil && (m.Velocity >= movement.VerySlow*b.Plan.PerDay() || m.State.Rank() >= v1alpha1.Warning.Rank()) {
			return s.Name + " shows movement though every analysis says Stable; check the strengths, the water and the slip surface"
		}
	}
	return ""
}

// SetCondition sets a condition at the status's generation.
func SetCondition(status *v1alpha1.SlopeStatus, now time.Time, kind string, holds bool, reason, message string) {
	value := metav1.ConditionFalse
	if holds {
		value = metav1.ConditionTrue
	}
	meta.SetStatusCondition(&status.Conditions, metav1.Condition{
		Type: kind, Status: value, Reason: reason, Message: message,
		ObservedGeneration: status.ObservedGeneration, LastTransitionTime: metav1.NewTime(now),
	})
}

// Searching says that a status was made without a search, so that its factor is only an upper bound.
func Searching(status *v1alpha1.SlopeStatus) bool {
	return meta.IsStatusConditionTrue(status.Conditions, v1alpha1.ConditionProvisional)
}

// MarkIfOutdated withdraws the Stable of a stored status that no controller has kept current: one
// of an older spec, or one that calls a sensor healthy well after it went stale.
func MarkIfOutdated(plan *model.Plan, status *v1alpha1.SlopeStatus, now time.Time) {
	cause := ""
	if status.AssessedTime != nil && status.ObservedGeneration != plan.Generation {
		cause = "the spec has changed since this verdict"
	}
	for _, sensor := range plan.Sensors {
		s := model.SensorNamed(status, sensor.Name)
		limit := sensor.StaleAfter*5/4 + time.Minute // status is paced, so it may trail the readings by a while
		if s.Health == v1alpha1.Healthy && s.Time != nil && now.Sub(s.Time.Time) > limit {
			cause = "this verdict of " + words.Clock(s.Time.Time) + " is out of date; is the controller running?"
		}
	}
	if cause == "" {
		return
	}
	status.Message = cause + " (" + status.Message + ")"
	if status.State == v1alpha1.Stable {
		status.State = v1alpha1.Unknown
	}
}

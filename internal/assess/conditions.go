package assess

import (
	"slices"
	"strings"
	"time"

	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/sensors/movement"
)

// setConditions follows kstatus: Ready is always there, and Stalled and Reconciling only when true.
func (r *report) setConditions() {
	r.Status.Conditions = slices.Clone(r.previous.Conditions)
	if fault := r.plan.Fault; fault != nil {
		r.setCondition(v1alpha1.ConditionStalled, true, "InvalidSpec", fault.Error())
	} else {
		meta.RemoveStatusCondition(&r.Status.Conditions, v1alpha1.ConditionStalled)
	}
	var awaited []string
	for _, s := range r.Status.Sensors {
		if s.Health == v1alpha1.Waiting && r.plan.Fault == nil {
			awaited = append(awaited, s.Name)
		}
	}
	waiting := "the first reading is awaited from " + strings.Join(awaited, ", ")
	if r.grader.proof != nil {
		r.setCondition(v1alpha1.ConditionProvisional, true, "Searching", "the last critical surface proves the danger; the search for the least factor follows")
	} else {
		meta.RemoveStatusCondition(&r.Status.Conditions, v1alpha1.ConditionProvisional)
	}
	if len(awaited) > 0 {
		r.setCondition(v1alpha1.ConditionReconciling, true, "AwaitingReadings", waiting)
	} else {
		meta.RemoveStatusCondition(&r.Status.Conditions, v1alpha1.ConditionReconciling)
	}
	switch gaps := gapsOf(&r.Status); {
	case len(gaps) > 0:
		r.setCondition(v1alpha1.ConditionReady, false, gaps[0].reason, describeGaps(gaps))
	case len(awaited) > 0:
		r.setCondition(v1alpha1.ConditionReady, false, "AwaitingReadings", waiting)
	case len(unjudged(&r.Status)) > 0:
		r.setCondition(v1alpha1.ConditionReady, false, "AwaitingReadings", DescribeCaveat(unjudged(&r.Status)[0]))
	default:
		r.setCondition(v1alpha1.ConditionReady, true, "Assessed", "every analysis has run on fresh readings")
	}
}

func (r *report) setCondition(kind string, holds bool, reason, message string) {
	SetCondition(&r.Status, r.now, kind, holds, reason, message)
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

// setContradiction says when the ground disagrees with its model.
func (r *report) setContradiction() {
	i := slices.IndexFunc(r.Status.Sensors, func(s v1alpha1.SensorStatus) bool {
		return s.Movement != nil && (s.Movement.Velocity >= movement.VerySlow*r.plan.perDay() || s.Movement.State.Rank() > v1alpha1.Unknown.Rank())
	})
	if i < 0 || !r.result.complete || r.result.danger != v1alpha1.Stable {
		meta.RemoveStatusCondition(&r.Status.Conditions, v1alpha1.ConditionModelContradicted)
		return
	}
	r.setCondition(v1alpha1.ConditionModelContradicted, true, "MovingWhileStable",
		r.Status.Sensors[i].Name+" shows movement though every analysis says Stable; check the strengths, the water and the slip surface")
}

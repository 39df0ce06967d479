package assess

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/words"
)

// explain says in a sentence why the slope is in its state.
func (j *judge) explain(f finding) string {
	ready := meta.FindStatusCondition(j.Status.Conditions, v1alpha1.ConditionReady)
	switch {
	case j.Status.State == v1alpha1.Unknown:
		return ready.Message
	case f.danger == j.held:
		return j.describe(f)
	case j.improving != nil:
		return fmt.Sprintf("%s; %s ends at %s if that lasts", j.describe(f), j.held, words.Clock(j.improving.Since.Add(j.Plan.hold)))
	case j.deaf || !f.Complete():
		return fmt.Sprintf("%s stands, because %s", j.held, ready.Message)
	}
	if f.Evaluation.danger(*j.Plan.Spec.Recovery.Margin).Rank() < j.held.Rank() {
		return fmt.Sprintf("%s; %s ends at half the velocity at which it began", j.moving.text, j.held)
	}
	return fmt.Sprintf("%s, but %s ends only %g above its threshold", j.describe(f), j.held, *j.Plan.Spec.Recovery.Margin)
}

// describe leads with movement when that outranks the calculation.
func (j *judge) describe(f finding) string {
	if f.motion != nil {
		return f.motion.text + "; " + j.describeFactor(f)
	}
	return j.describeFactor(f)
}

func (j *judge) describeFactor(f finding) string {
	if f.Governing < 0 || f.governing().Err != nil {
		return "there is no factor of safety"
	}
	o := f.governing()
	relation, threshold := "at or above", o.Spec.Thresholds.Warning
	switch state := o.State(); {
	case o.Factor() == v1alpha1.MaxFactorOfSafety:
		return "nothing drives a slide"
	case state == v1alpha1.Critical:
		relation, threshold = "below", o.Spec.Thresholds.Critical
	case state == v1alpha1.Warning:
		relation = "below"
	}
	return fmt.Sprintf("factor of safety %.3f (%s) is %s %g", o.Shown(), o.Spec.Name, relation, threshold)
}

func (j *judge) describeReading(f finding, sensor string) string {
	i := j.Plan.SensorIndex(sensor)
	if i < 0 {
		return ""
	}
	return fmt.Sprintf("; %s read %.5g %s", sensor, f.values[i], j.Plan.Sensors[i].Unit)
}

// setConditions follows kstatus: Ready is always there, and Stalled and Reconciling only when true.
func (j *judge) setConditions() {
	j.Status.Conditions = slices.Clone(j.Previous.Conditions)
	if fault := j.Plan.Fault; fault != nil {
		j.setCondition(v1alpha1.ConditionStalled, true, "InvalidSpec", fault.Error())
	} else {
		meta.RemoveStatusCondition(&j.Status.Conditions, v1alpha1.ConditionStalled)
	}
	var awaited []string
	for _, s := range j.Status.Sensors {
		if s.Health == v1alpha1.Waiting && j.Plan.Fault == nil {
			awaited = append(awaited, s.Name)
		}
	}
	waiting := "the first reading is awaited from " + strings.Join(awaited, ", ")
	if len(awaited) > 0 {
		j.setCondition(v1alpha1.ConditionReconciling, true, "AwaitingReadings", waiting)
	} else {
		meta.RemoveStatusCondition(&j.Status.Conditions, v1alpha1.ConditionReconciling)
	}
	switch gaps := gapsOf(&j.Status); {
	case len(gaps) > 0:
		j.setCondition(v1alpha1.ConditionReady, false, gaps[0].reason, describeGaps(gaps))
	case len(awaited) > 0:
		j.setCondition(v1alpha1.ConditionReady, false, "AwaitingReadings", waiting)
	default:
		j.setCondition(v1alpha1.ConditionReady, true, "Assessed", "every analysis has run on fresh readings")
	}
}

func (j *judge) setCondition(kind string, holds bool, reason, message string) {
	SetCondition(&j.Status, j.Now, kind, holds, reason, message)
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

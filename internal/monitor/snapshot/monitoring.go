package snapshot

import (
	"fmt"
	"slices"
	"strings"

	"k8s.io/apimachinery/pkg/api/meta"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/monitor/movement"
	"github.com/slopewatch/slopewatch/internal/monitor/timeline"
	"github.com/slopewatch/slopewatch/internal/present/words"
)

// gap is something that the monitoring has to do without.
type gap struct {
	reason, message string
	// name is that of the sensor or the analysis.
	name string
}

func (g *gap) isOfSensor() bool { return strings.HasPrefix(g.reason, "Sensor") }

// gapsOf lists those that a status shows.
func gapsOf(status *v1alpha1.SlopeStatus) []gap {
	var gaps []gap
	if stalled := meta.FindStatusCondition(status.Conditions, v1alpha1.ConditionStalled); stalled != nil {
		gaps = append(gaps, gap{reason: stalled.Reason, message: stalled.Message})
	}
	for _, a := range status.Analyses {
		if a.Error != "" {
			gaps = append(gaps, gap{reason: "AnalysisFailed", name: a.Name, message: fmt.Sprintf("analysis %s failed: %s", a.Name, a.Error)})
		}
	}
	for _, s := range status.Sensors {
		if reason, message := troubleOf(&s); reason != "" {
			gaps = append(gaps, gap{reason: reason, name: s.Name, message: message})
		}
	}
	for _, s := range unjudged(status) {
		if s.Movement.Caveat == string(movement.TooNoisy) {
			gaps = append(gaps, gap{reason: "SensorTooNoisy", name: s.Name, message: DescribeCaveat(s)})
		}
	}
	return gaps
}

func troubleOf(s *v1alpha1.SensorStatus) (reason, message string) {
	switch {
	case s.Health == v1alpha1.Suspect && s.Doubt != nil:
		return "SensorSuspect", s.Name + " is suspect: " + s.Doubt.Message
	case s.Health == v1alpha1.NeverHeard:
		return "SensorSilent", s.Name + " has never been heard"
	case s.Health == v1alpha1.Stale && s.Time != nil:
		return "SensorSilent", fmt.Sprintf("%s has been silent since %s", s.Name, words.Clock(s.Time.Time))
	case runsBackwards(s):
		return "SensorBackwards", DescribeCaveat(*s)
	}
	return "", ""
}

// alertedGapsOf adds the sensors that were withdrawn from under an active alarm. The assessment is
// whole without them, and those who rely on it must know.
func alertedGapsOf(status *v1alpha1.SlopeStatus) []gap {
	gaps := gapsOf(status)
	for _, latch := range status.Latches {
		if latch.Reason == timeline.SensorWithdrawn {
			gaps = append(gaps, gap{reason: latch.Reason, name: latch.Sensor, message: latch.Message + ", and the danger has not ended"})
		}
	}
	return gaps
}

// SensorsWithGaps names those that a Monitoring alert would tell of.
func SensorsWithGaps(status *v1alpha1.SlopeStatus) []string {
	var names []string
	for _, g := range alertedGapsOf(status) {
		if g.isOfSensor() {
			names = append(names, g.name)
		}
	}
	return names
}

func describeGaps(gaps []gap) string {
	var messages []string
	for _, g := range gaps {
		messages = append(messages, g.message)
	}
	return strings.Join(firstFew(messages), "; ")
}

// alertOnMonitoring alerts on each new gap, and again when the last one closes. Once a gap has met an
// alarm, every receiver hears of it and of its end.
func (b *builder) alertOnMonitoring() {
	before, now := alertedGapsOf(b.Previous), alertedGapsOf(&b.Status)
	opened := slices.DeleteFunc(slices.Clone(now), func(g gap) bool {
		return slices.ContainsFunc(before, func(old gap) bool { return old.reason == g.reason && old.name == g.name })
	})
	last, _ := LastOn(b.Previous, v1alpha1.Monitoring)
	alert := v1alpha1.Alert{Subject: v1alpha1.Monitoring, State: b.Status.State, Urgent: last.Urgent && !last.Resolved}
	switch {
	case len(opened) > 0:
		alert.Reason, alert.Message = opened[0].reason, describeGaps(opened)
		alert.Urgent = alert.Urgent || InDanger(&b.Status)
		if opened[0].isOfSensor() {
			alert.Sensor = opened[0].name
		}
	case len(now) > 0 && b.Status.State == v1alpha1.Warning && !alert.Urgent: // a Critical speaks for itself
		alert.Reason, alert.Message = now[0].reason, describeGaps(now)
		alert.Urgent = true
	case len(now) == 0 && len(before) > 0:
		alert.Reason = "MonitoringRestored"
		alert.Message = join(b.describeRestoration(before), describeRelease(b.Released)) + ": " + b.Status.Message
		alert.Resolved = true
	default:
		return
	}
	b.raise(alert)
}

// describeRestoration does not call monitoring whole when a gap closed only because its sensor was left out.
func (b *builder) describeRestoration(closed []gap) string {
	var without []string
	for _, g := range closed {
		health := model.SensorNamed(&b.Status, g.name).Health
		if g.isOfSensor() && (health == "" || health == v1alpha1.OutOfService) {
			without = append(without, g.name)
		}
	}
	if without != nil {
		return "the watch goes on without " + strings.Join(without, ", ")
	}
	return "monitoring is whole again"
}

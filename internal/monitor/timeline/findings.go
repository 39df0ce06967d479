package timeline

import (
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/alarm"
	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/internal/monitor/stability"
	"github.com/slopewatch/slopewatch/sensors"
)

// observation is what one view shows at one instant, short of the factors of safety. It costs microseconds.
type observation struct {
	*definition
	at         time.Time
	conditions *stability.Conditions
	// ifSuspectIsRight has the pools at the levels that suspect gauges read. It is nil if no gauge is suspect.
	ifSuspectIsRight *stability.Conditions
	// water covers the instruments that the factors rest on, and whole all that bear on the state.
	water, whole alarm.Support
	// findings are those that need no analysis.
	findings []alarm.Finding
}

func (v *view) observe(at time.Time) observation {
	o := observation{definition: v.definition, at: at, conditions: &stability.Conditions{Water: v.levels(at)}}
	for i := range v.instruments {
		if !v.plan.Bears(i) {
			continue
		}
		state, d := &v.instruments[i], v.plan.Instrument(i)
		var own alarm.Support
		addSupport(&own, state, &d, at)
		addSupport(&o.whole, state, &d, at)
		if state.Displacement != nil {
			o.findings = v.appendMovement(o.findings, i, own, at)
			if state.Counted(&d, at) != nil {
				o.conditions.Gates = stability.AppendGates(o.conditions.Gates, v.plan, i, state.Displacement.Zones)
			}
			continue
		}
		addSupport(&o.water, state, &d, at)
		if d.Sensor.Kind == sensors.LevelGauge && v.plan.Groundwater.Points[i] != nil {
			o.findings = append(o.findings, v.overtopping(i, &o, own))
		}
	}
	o.ifSuspectIsRight = v.withSuspectPools(o.conditions)
	return o
}

func addSupport(support *alarm.Support, state *instrument.State, d *instrument.Definition, at time.Time) {
	freshUntil := state.FreshUntil(d)
	if !at.Before(freshUntil) && support.Failed == "" {
		support.Failed = d.ID.Name
	}
	support.HasNew = support.HasNew || state.Origin == instrument.Fresh
	support.FreshUntil = earlier(support.FreshUntil, freshUntil)
	if state.Good != nil && state.Good.Time.After(support.ReadAt) {
		support.ReadAt = state.Good.Time
		support.Lag = max(0, state.Lag)
	}
}

// suspectLevel returns the level that gauge i reads while it is suspect. A suspect reading may raise an alarm, and clears none.
func (v *view) suspectLevel(i int) (level float64, isSuspect bool) {
	state := &v.instruments[i]
	if state.Doubt == nil || state.Latest == nil || state.Latest.RawOnly {
		return 0, false
	}
	if state.SetAside && !state.Doubt.Since.After(state.ReleasedAt) { // a person has answered for this doubt
		return 0, false
	}
	return v.plan.Head(i, state.Latest.Value), true
}

func (v *view) withSuspectPools(valid *stability.Conditions) *stability.Conditions {
	site := &v.plan.Groundwater
	var suspect *stability.Conditions
	for i, point := range site.Points {
		if point == nil || point.Pool == nil {
			continue
		}
		level, isSuspect := v.suspectLevel(i)
		if !isSuspect {
			continue
		}
		if suspect == nil {
			suspect = &stability.Conditions{Water: slices.Clone(valid.Water), Gates: valid.Gates}
		}
		suspect.Water[i] = v.ground.LevelAt(site, point, level)
	}
	return suspect
}

// overtopping is a cause of its own, since no analysis here sees a bank erode.
func (v *view) overtopping(i int, o *observation, support alarm.Support) alarm.Finding {
	name := v.plan.Sensors[i].Name
	detail := alarm.Detail{At: o.at, Sensor: name, Easing: name, Reason: "Overtopped", Conditions: o.conditions}
	if level := o.conditions.Water[i]; level.Known {
		detail.Text = v.plan.Overtopping(i, level.Head)
		detail.Severity = level.Head
	}
	if level, isSuspect := v.suspectLevel(i); isSuspect && detail.Text == "" && v.plan.Overtopping(i, level) != "" {
		detail.Text = v.plan.Overtopping(i, level) + ", if its suspect gauge is right"
	}
	state := v1alpha1.Stable
	switch {
	case detail.Text != "":
		state = v1alpha1.Critical
	case v.plan.Fault != nil && !v.hadFault:
		state = v1alpha1.Unknown // the crest may be what makes no sense
	}
	return alarm.Finding{Key: alarm.Key{Cause: v1alpha1.CauseOvertopping, Source: name}, Shows: state, WithMargin: state, Support: support, Detail: detail}
}

// grader gives the grades of some conditions under a definition.
type grader func(*definition, *stability.Conditions) stability.Grades

// allFindings adds the factors of safety, whose grades are given. before are the conditions of the
// instant before, or nil.
func (o *observation) allFindings(grades stability.Grades, before *stability.Conditions, grade grader) []alarm.Finding {
	site := &o.plan.Groundwater
	detail := alarm.Detail{At: o.at, Severity: site.Wetness(o.conditions.Water), Conditions: o.conditions}
	if before != nil {
		detail.Sensor, detail.Easing = site.GreatestChanges(before.Water, o.conditions.Water)
	} else {
		detail.Sensor, detail.Easing = site.GreatestChanges(nil, o.conditions.Water)
	}
	var suspect stability.Grades
	if o.ifSuspectIsRight != nil {
		suspect = grade(o.definition, o.ifSuspectIsRight)
	}
	findings := slices.Grow(slices.Clip(o.findings), len(o.plan.Spec.Analyses))
	for i, analysis := range o.plan.Spec.Analyses {
		finding := alarm.Finding{
			Key:   alarm.Key{Cause: v1alpha1.CauseFactorOfSafety, Source: analysis.Name},
			Shows: v1alpha1.Unknown, WithMargin: v1alpha1.Unknown, Support: o.water, Detail: detail,
		}
		if i < len(grades) {
			finding.Shows, finding.WithMargin = grades[i].State, grades[i].WithMargin
		}
		if i < len(suspect) && suspect[i].State.Rank() > max(finding.Shows.Rank(), v1alpha1.Unknown.Rank()) {
			finding.Shows = suspect[i].State
			finding.Detail.Text = "the slope is " + string(finding.Shows) + " if the pool has really fallen as its suspect gauge says"
		}
		findings = append(findings, finding)
	}
	return findings
}

// formerFindings is like allFindings, for an earlier definition.
func (o *observation) formerFindings(grade grader) []alarm.Finding {
	switch {
	case o.plan.Fault == nil:
		return o.allFindings(grade(o.definition, o.conditions), nil, grade)
	case o.hadFault:
		return o.findings // it never gave a factor, so no alarm of one rests on it
	}
	// It does not fit the present model, so nothing can be said under it.
	findings := slices.Clone(o.allFindings(nil, nil, grade))
	for i := range findings {
		findings[i].Shows = v1alpha1.Unknown
	}
	return findings
}

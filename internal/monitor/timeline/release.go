package timeline

import (
	"fmt"
	"hash/fnv"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/internal/monitor/alarm"
	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/sensors"
)

// A release first acts on the instruments and the ground: it sets aside what a failed instrument
// last read, drains what the ground remembers, and accepts the movement so far. Which alarms then
// clear is for package alarm to say.

// mostReleases is how many are remembered: four times as many as a spec can hold.
const mostReleases = 64

// newReleases returns the releases of a spec that have not acted, and the checksums of those that have
// by then. A release acts once, even if it is taken out of the spec and put back.
func newReleases(plan *model.Plan, acted []uint32) (releases []alarm.Release, all []uint32) {
	all = slices.Clone(acted)
	for _, r := range plan.Spec.Releases {
		// The checksum is stored, so how it is made never changes.
		sum := fnv.New32a()
		fmt.Fprintln(sum, r.By, r.Note, r.Sensor, r.Time.Unix())
		all = append(slices.DeleteFunc(all, func(known uint32) bool { return known == sum.Sum32() }), sum.Sum32())
		if !slices.Contains(acted, sum.Sum32()) {
			given := r.Time.Add(sensors.MaxClockSkew) // by a clock that is not ours
			releases = append(releases, alarm.Release{By: r.By, Note: r.Note, Sensor: string(r.Sensor), Given: given})
		}
	}
	return releases, all[max(0, len(all)-mostReleases):]
}

func (s *state) release(r *alarm.Release, now time.Time, grade grader) []alarm.Cleared {
	concerns := func(*alarm.Alarm) bool { return true }
	switch {
	case !r.Corrects.IsZero():
		concerns = func(a *alarm.Alarm) bool { return s.present.restsOn(a, r.Sensor) }
	case r.Sensor == "":
		for i := range s.present.instruments {
			s.releaseInstrument(i, r, now)
		}
	default:
		concerns = s.releaseSensor(r, now)
	}
	if len(s.alarms.Active()) == 0 {
		return nil
	}
	return s.alarms.ClearByRelease(r, concerns, s.evidenceAt(now, grade))
}

// releaseSensor acts on one instrument, and returns which alarms that concerns. To accept a suspect
// instrument concerns none by itself: the alarms are then left to its readings.
func (s *state) releaseSensor(r *alarm.Release, now time.Time) (concerns func(*alarm.Alarm) bool) {
	acted := false
	if i := s.present.plan.SensorIndex(r.Sensor); i >= 0 {
		state, d := &s.present.instruments[i], s.present.plan.Instrument(i)
		if state.Doubt != nil && !state.Doubt.Since.After(r.Given) {
			state.AcceptSuspect(&d)
			s.present.updateGround()
		} else {
			acted = s.releaseInstrument(i, r, now)
		}
	}
	held := map[alarm.Key]bool{}
	for _, a := range s.alarms.Active() {
		latched := slices.ContainsFunc(a.Latches, func(latch alarm.Latch) bool { return latch.Sensor == r.Sensor })
		waitsForRelease := a.Source == r.Sensor && alarm.CauseNamed(a.Cause).Evidence == ""
		held[a.Key] = held[a.Key] || latched || waitsForRelease || s.wasEdited(&a, r.Sensor) || acted && s.present.restsOn(&a, r.Sensor)
	}
	if s.coversAllOn(r, r.Sensor) {
		for i := range s.formers {
			s.formers[i] = s.formers[i].adopting(r.Sensor, &s.present)
		}
	}
	return func(a *alarm.Alarm) bool { return held[a.Key] }
}

func (s *state) wasEdited(a *alarm.Alarm, sensor string) bool {
	return slices.ContainsFunc(s.formers, func(former view) bool {
		return former.number >= a.Definition && former.restsOn(a, sensor) && slices.Contains(former.editedSince(s.present.plan), sensor)
	})
}

// coversAllOn says that some alarm rests on an instrument, and that a release covers each one that
// does. Otherwise it must leave the instrument alone, or it would act on an alarm that came later.
func (s *state) coversAllOn(r *alarm.Release, sensor string) bool {
	found := false
	for _, a := range s.alarms.Active() {
		rests := s.present.restsOn(&a, sensor) || slices.ContainsFunc(s.formers, func(former view) bool { return former.restsOn(&a, sensor) })
		if rests && !r.Covers(&a) {
			return false
		}
		found = found || rests
	}
	return found
}

// releaseInstrument says whether it changed what instrument i shows.
func (s *state) releaseInstrument(i int, r *alarm.Release, now time.Time) (acted bool) {
	v := &s.present
	state, d := &v.instruments[i], v.plan.Instrument(i)
	if state.Good == nil || !s.coversAllOn(r, d.ID.Name) {
		return false
	}
	if r.Sensor == "" {
		v.drainAt(i, s.at)
	}
	failedAt := state.FailedAt(&d)
	hasFailed := state.Doubt != nil || !failedAt.After(now)
	switch {
	case hasFailed && !failedAt.After(r.Given):
		// What it last read before it failed is no evidence against a person who has been to look.
		state.SetReadingAside()
	case state.Displacement != nil:
		state.AcceptMovement(&d)
	default:
		return false
	}
	return true
}

// drain repeats a release's draining of the ground, when the past is judged again.
func (v *view) drain(at time.Time) {
	for i := range v.instruments {
		v.drainAt(i, at)
	}
}

// drainAt leaves wet the banks of a suspect gauge, since nobody knows what level they would drain to.
func (v *view) drainAt(i int, at time.Time) {
	point := v.plan.Groundwater.Points[i]
	if point != nil && (point.Pool == nil || v.instruments[i].Doubt == nil) {
		v.ground.Drain(point, at)
	}
}

// adopting returns an earlier view with one instrument as the present view has it, on a person's word.
func (v *view) adopting(sensor string, present *view) view {
	saved := v.save(true)
	saved.Instruments = saved.Instruments.Adopting(sensor, present.plan.Instruments())
	saved.Ground = saved.Ground.Clone()
	saved.States[sensor] = instrument.State{}
	if i := present.plan.SensorIndex(sensor); i >= 0 {
		saved.States[sensor] = present.instruments[i]
	}
	if place := present.ground.Of(sensor); place != nil {
		saved.Ground.Set(*place)
	}
	return restore(present.plan.WithInstruments(saved.Instruments), &saved)
}

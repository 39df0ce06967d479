package simulator

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
)

// law6SameMovementSameAlarm takes one instrument of movement, alone and free of noise, and compares it
// with itself turned and in another unit, or with itself read more often. To save time a run does one of the two.
func (j *judge) law6SameMovementSameAlarm() {
	index := slices.IndexFunc(j.Instruments, instrument.measuresMovement)
	if index < 0 || len(j.Motions) == 0 {
		return
	}
	alone := *j.Scenario
	alone.Site = cut
	alone.Search = noSearch
	alone.Weather = nil
	alone.Incidents = nil
	alone.Staggered = false
	alone.Instruments = []instrument{j.Instruments[index]}
	alone.Instruments[0].Noise = 0
	if j.NoiseSeed%2 == 0 {
		j.checkAnyAxisAndUnit(alone)
	} else {
		j.checkReadMoreOften(alone)
	}
}

func (j *judge) checkAnyAxisAndUnit(given Scenario) {
	plain := given
	turn := given.Motions[0].Bearing
	plain.OldBearing -= turn
	plain.Motions = slices.Clone(given.Motions)
	for n := range plain.Motions {
		plain.Motions[n].Bearing -= turn
	}
	i := given.Instruments[0]
	plain.Instruments = []instrument{{Name: i.Name, Kind: i.Kind, Every: i.Every, Patience: i.Patience, Unit: unitsOf(i.Kind)[0], Scale: 1}}
	until := given.endOfMotions()
	givenOnsets := onsetsIn(&given, until)
	plainOnsets := onsetsIn(&plain, until)
	for _, state := range alarmStates {
		givenTick := given.tickOf(cmp.Or(givenOnsets[state], until))
		plainTick := given.tickOf(cmp.Or(plainOnsets[state], until))
		first := min(givenTick, plainTick)
		last := max(givenTick, plainTick)
		// Rounding may move a threshold by one reading, and a shear zone shows on each axis only from some millimetres.
		// A first small step may lie on a threshold too, and then be the only one for a long time.
		isClear := j.travel(i, 0, first) > clearStep && j.travel(i, first, last) > clearStep
		if last-first > i.Every && isClear {
			j.violate("6/axis-and-unit", fmt.Sprintf("free of noise, %s is first %s at %s; turned downhill and in plain units, at %s",
				i.Name, state, j.clock(givenOnsets[state]), j.clock(plainOnsets[state])))
		}
	}
}

func (j *judge) checkReadMoreOften(often Scenario) {
	i := often.Instruments[0]
	often.Instruments[0].Every = 1
	seldom := often
	seldom.Instruments = []instrument{i}
	seldom.Instruments[0].Every = []int{2, 4, 8, 12}[j.NoiseSeed/2%4]
	critical := onsetsIn(&seldom, often.endOfMotions())[v1alpha1.Critical]
	if critical.IsZero() {
		return
	}
	tick := often.tickOf(critical)
	every := seldom.Instruments[0].Every
	if tick < every || j.trueVelocity(i, tick-every, tick) < velocityExcess*often.CriticalVelocity {
		return
	}
	// The readings of the two fall differently about a threshold, which may cost one interval.
	if onsetsIn(&often, often.timeOf(tick+every))[v1alpha1.Critical].IsZero() {
		j.violate("6/read-more-often", fmt.Sprintf("free of noise and read every %d ticks, %s is Critical at %s; read every tick, it is not an interval later", every, i.Name, j.clock(critical)))
	}
}

func (s *Scenario) endOfMotions() time.Time {
	const aftermath = 12
	end := 0
	for _, m := range s.Motions {
		end = max(end, m.At+m.For)
	}
	return s.timeOf(end + aftermath)
}

// onsetsIn returns when a scenario is first in each state of alarm, or in a worse one.
func onsetsIn(s *Scenario, until time.Time) map[v1alpha1.State]time.Time {
	r := newRun(scriptOf(s))
	r.playUntil(until)
	onsets := map[v1alpha1.State]time.Time{}
	for _, o := range slices.Backward(r.observations) {
		for _, state := range alarmStates {
			if o.status.State.Rank() >= state.Rank() {
				onsets[state] = o.at
			}
		}
	}
	return onsets
}

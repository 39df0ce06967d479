package simulator

import (
	"slices"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
)

// law7QuietWorldRaisesNoCritical applies to every run until its first trouble, and to some throughout.
func (j *judge) law7QuietWorldRaisesNoCritical() {
	status := j.latest().status
	if status.State == v1alpha1.Critical && j.hasBeenQuiet() {
		j.violate("7/quiet-world", "the slope is Critical in a quiet world: "+status.Message)
	}
}

// hasBeenQuiet allows mild weather, slow creep, faults of delivery, restarts and edits of the model.
func (j *judge) hasBeenQuiet() bool {
	const mildWeather, slowCreep = 0.25, 1 // a size, and mm a day
	hasBegun := func(tick int) bool { return !j.timeOf(tick).After(j.now) }
	badWeather := slices.ContainsFunc(j.Weather, func(w weather) bool { return hasBegun(w.At) && w.Size > mildWeather })
	moves := slices.ContainsFunc(j.Motions, func(m motion) bool { return hasBegun(m.At) && (m.Kind != creep || m.Speed > slowCreep) })
	unsound := slices.ContainsFunc(j.Incidents, func(i incident) bool {
		return hasBegun(i.At) && (i.among(instrumentFaults) || i.among(instrumentEdits) || i.Kind == mistyped)
	})
	// A mild flood and a mild drawdown add up to more than mild.
	poolSwings := j.Site == canalBank && len(j.Weather) > 1
	return !badWeather && !moves && !unsound && !poolSwings
}

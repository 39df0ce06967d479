package alarm

import "github.com/slopewatch/slopewatch/api/v1alpha1"

// Cause describes one kind of alarm.
type Cause struct {
	Name v1alpha1.Cause
	// States are those that it can have, the lesser first.
	States []v1alpha1.State
	// OfEveryWaterInstrument says that it rests on all the piezometers, level gauges and barometers.
	// Any other rests on its source alone.
	OfEveryWaterInstrument bool
	// RaisedWhen says what raises it.
	RaisedWhen string
	// Evidence says what the readings must do to clear it. If it is empty none can, and only a release does.
	Evidence string
}

var (
	bothStates   = []v1alpha1.State{v1alpha1.Warning, v1alpha1.Critical}
	criticalOnly = []v1alpha1.State{v1alpha1.Critical}
)

// Causes lists every cause of alarm. Among alarms of one state, the later cause here explains the
// slope's state, since movement outranks calculation.
var Causes = []Cause{
	{
		Name:                   v1alpha1.CauseFactorOfSafety,
		States:                 bothStates,
		OfEveryWaterInstrument: true,
		RaisedWhen:             "an analysis is under its threshold, or would be if a suspect level gauge were right",
		Evidence:               "the factor must stay over its threshold by recovery.margin",
	},
	{
		Name:       v1alpha1.CauseOvertopping,
		States:     criticalOnly,
		RaisedWhen: "a level gauge reads over the crest, even if it is suspect",
		Evidence:   "the pool must stay under the crest",
	},
	{
		// Ground that has collapsed stops too, so lying still is no evidence.
		Name:       v1alpha1.CauseRapidMovement,
		States:     criticalOnly,
		RaisedWhen: "the ground moves at 1.8 m an hour or more",
	},
	{
		Name:       v1alpha1.CauseMovement,
		States:     bothStates,
		RaisedWhen: "the ground passes a velocity of spec.movement, accelerates, surges or jumps",
		Evidence:   "the ground must stay under half of the velocity that raised it",
	},
	{
		Name:       v1alpha1.CauseFailureForecast,
		States:     criticalOnly,
		RaisedWhen: "inverse velocity forecasts failure within movement.horizon",
		Evidence:   "the forecast must lapse, and the movement must ease from Critical",
	},
}

// CauseNamed returns the description of a cause. One that this version does not know clears only by a release.
func CauseNamed(name v1alpha1.Cause) *Cause {
	if i := Order(name); i >= 0 {
		return &Causes[i]
	}
	return &Cause{Name: name, States: bothStates}
}

// Order returns a cause's place in [Causes], or -1.
func Order(name v1alpha1.Cause) int {
	for i := range Causes {
		if Causes[i].Name == name {
			return i
		}
	}
	return -1
}

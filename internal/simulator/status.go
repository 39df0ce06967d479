package simulator

import (
	"slices"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
)

var alarmStates = []v1alpha1.State{v1alpha1.Warning, v1alpha1.Critical}

func isAlarming(state v1alpha1.State) bool { return slices.Contains(alarmStates, state) }

// worstOf is the state of a cause's worst alarm, or Stable.
func worstOf(status *v1alpha1.SlopeStatus, cause v1alpha1.Cause) v1alpha1.State {
	worst := v1alpha1.Stable
	for _, alarm := range status.Alarms {
		if alarm.Cause == cause && alarm.State.Rank() > worst.Rank() {
			worst = alarm.State
		}
	}
	return worst
}

// sensorIn finds an instrument under its first name or a later one. It gives zero for one that is not there.
func sensorIn(status *v1alpha1.SlopeStatus, name string) v1alpha1.SensorStatus {
	for _, sensor := range status.Sensors {
		if firstName(sensor.Name) == name {
			return sensor
		}
	}
	return v1alpha1.SensorStatus{}
}

// factorIn is an analysis's factor of safety, or nil if it has none.
func factorIn(status *v1alpha1.SlopeStatus, name string) *float64 {
	for _, analysis := range status.Analyses {
		if firstName(analysis.Name) == name {
			return analysis.FactorOfSafety
		}
	}
	return nil
}

func isUnsound(sensor v1alpha1.SensorStatus) bool {
	return sensor.Health == v1alpha1.Stale || sensor.Health == v1alpha1.Suspect
}

func isTooShort(sensor v1alpha1.SensorStatus) bool {
	return sensor.Movement != nil && sensor.Movement.Caveat == "TooShort"
}

// hasRecovered allows Unknown for a record of movement that is too short or too noisy to judge.
func hasRecovered(status *v1alpha1.SlopeStatus) bool {
	cannotBeJudged := func(sensor v1alpha1.SensorStatus) bool {
		return sensor.Movement != nil && (sensor.Movement.Caveat == "TooShort" || sensor.Movement.Caveat == "TooNoisy")
	}
	excused := slices.ContainsFunc(status.Sensors, cannotBeJudged) && !slices.ContainsFunc(status.Sensors, isUnsound)
	return status.State == v1alpha1.Stable || status.State == v1alpha1.Unknown && excused
}

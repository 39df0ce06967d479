package simulator

import (
	"slices"
	"strings"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
)

// A core that keeps only the slope's state leaves status.alarms empty. This file derives stand-ins for
// the alarms, to the core's advantage: one lasts until the slope's state falls below it, and an alert of
// a worse state counts for every cause that is then active. Only product.go calls it.

// addStandIns fills in a status's alarms, and returns the sent alerts with their causes.
func addStandIns(previous, status *v1alpha1.SlopeStatus, raised, sent []v1alpha1.Alert, now time.Time) []v1alpha1.Alert {
	status.Alarms = nil
	for _, alarm := range previous.Alarms {
		hasWarning := alarm.Cause == v1alpha1.CauseFactorOfSafety || alarm.Cause == v1alpha1.CauseMovement
		if status.State == v1alpha1.Warning && hasWarning {
			alarm.State = v1alpha1.Warning
		}
		movement := sensorIn(status, firstName(alarm.Source)).Movement
		unlatched := alarm.Cause == v1alpha1.CauseRapidMovement && movement != nil && movement.RapidTime == nil
		if status.State.Rank() >= alarm.State.Rank() && !unlatched && !isOfDeletedAnalysis(alarm, status) {
			status.Alarms = append(status.Alarms, alarm)
		}
	}
	for _, alarm := range shownAlarms(status) {
		raiseStandIn(status, alarm, now)
	}
	unexplained := !slices.ContainsFunc(status.Alarms, func(a v1alpha1.Alarm) bool { return a.State == status.State })
	if unexplained && len(raised) > 0 {
		raiseStandIn(status, alarmOfAlerts(raised, status.State), now)
	}
	var named []v1alpha1.Alert
	for _, alert := range sent {
		isNew := slices.ContainsFunc(raised, func(a v1alpha1.Alert) bool { return a.ID == alert.ID })
		worsens := alert.State.Rank() > previous.State.Rank() && alert.State == status.State
		switch {
		case alert.Subject == v1alpha1.Stability && worsens && isNew:
			named = append(named, forEachCause(alert, previous, status)...)
		case alert.Subject == v1alpha1.Stability && !isNew: // its silence has ended
			named = append(named, forEachCause(alert, &v1alpha1.SlopeStatus{}, status)...)
		default:
			named = append(named, alert)
		}
	}
	return named
}

func isOfDeletedAnalysis(alarm v1alpha1.Alarm, status *v1alpha1.SlopeStatus) bool {
	isListed := slices.ContainsFunc(status.Analyses, func(a v1alpha1.AnalysisStatus) bool { return firstName(a.Name) == firstName(alarm.Source) })
	return alarm.Cause == v1alpha1.CauseFactorOfSafety && factorIn(status, mainAnalysis) != nil && !isListed
}

func raiseStandIn(status *v1alpha1.SlopeStatus, alarm v1alpha1.Alarm, now time.Time) {
	if !isAlarming(alarm.State) || alarm.State.Rank() > status.State.Rank() {
		return
	}
	alarm.Since = metav1.NewTime(now)
	alarm.ID = now.String()
	index := slices.IndexFunc(status.Alarms, func(a v1alpha1.Alarm) bool {
		return a.Cause == alarm.Cause && firstName(a.Source) == firstName(alarm.Source)
	})
	switch {
	case index < 0:
		status.Alarms = append(status.Alarms, alarm)
	case alarm.State.Rank() > status.Alarms[index].State.Rank():
		status.Alarms[index] = alarm
	}
}

func shownAlarms(status *v1alpha1.SlopeStatus) []v1alpha1.Alarm {
	var shown []v1alpha1.Alarm
	for _, analysis := range status.Analyses {
		shown = append(shown, v1alpha1.Alarm{Cause: v1alpha1.CauseFactorOfSafety, Source: analysis.Name, State: analysis.State})
	}
	if strings.Contains(status.Message, "runs over the crest") {
		shown = append(shown, v1alpha1.Alarm{Cause: v1alpha1.CauseOvertopping, Source: gaugeName, State: v1alpha1.Critical})
	}
	for _, sensor := range status.Sensors {
		if sensor.Movement == nil {
			continue
		}
		shown = append(shown, v1alpha1.Alarm{Cause: v1alpha1.CauseMovement, Source: sensor.Name, State: sensor.Movement.State})
		if sensor.Movement.RapidTime != nil {
			shown = append(shown, v1alpha1.Alarm{Cause: v1alpha1.CauseRapidMovement, Source: sensor.Name, State: v1alpha1.Critical})
		}
		isForecast := strings.HasPrefix(status.Message, sensor.Name) && strings.Contains(status.Message, "failure is forecast")
		if isForecast && sensor.Movement.State == v1alpha1.Critical {
			shown = append(shown, v1alpha1.Alarm{Cause: v1alpha1.CauseFailureForecast, Source: sensor.Name, State: sensor.Movement.State})
		}
	}
	return shown
}

// alarmOfAlerts explains a state that the present readings do not show.
func alarmOfAlerts(raised []v1alpha1.Alert, state v1alpha1.State) v1alpha1.Alarm {
	alarm := v1alpha1.Alarm{Cause: v1alpha1.CauseFactorOfSafety, Source: mainAnalysis, State: state}
	for _, alert := range raised {
		switch alert.Reason {
		case "Overtopped":
			return v1alpha1.Alarm{Cause: v1alpha1.CauseOvertopping, Source: alert.Sensor, State: state}
		case "Moving", "Accelerating", "FailureForecast":
			return v1alpha1.Alarm{Cause: v1alpha1.CauseMovement, Source: alert.Sensor, State: state}
		}
	}
	return alarm
}

// forEachCause repeats an alert for each cause that has worsened.
func forEachCause(alert v1alpha1.Alert, previous, status *v1alpha1.SlopeStatus) []v1alpha1.Alert {
	copies := []v1alpha1.Alert{alert}
	for _, cause := range causesOf(status) {
		alert.Cause = cause
		alert.AlarmState = worstOf(status, cause)
		if alert.AlarmState.Rank() > worstOf(previous, cause).Rank() {
			copies = append(copies, alert)
		}
	}
	return copies
}

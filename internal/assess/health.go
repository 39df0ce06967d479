package assess

import (
	"cmp"
	"math"
	"slices"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/words"
	"github.com/slopewatch/slopewatch/sensors"
)

// readSensors sets each sensor's status and the values that the analyses use. A silent sensor
// keeps its last good value.
func (j *judge) readSensors() {
	j.Values = make([]float64, len(j.Plan.Sensors))
	for i := range j.Plan.Sensors {
		sensor, state := &j.Plan.Sensors[i], j.Readings.Sensors[i]
		status := v1alpha1.SensorStatus{Name: sensor.Name, Kind: string(sensor.Kind), Unit: sensor.Unit, Refused: state.Refused, LastRefusal: state.Refusal}
		if !state.RefusalTime.IsZero() {
			status.LastRefusalTime = new(metav1.NewTime(state.RefusalTime))
		}
		if j.Values[i] = math.NaN(); state.Last != nil {
			j.Values[i] = state.Last.Value
			status.Value, status.Time = new(state.Last.Value), new(metav1.NewMicroTime(state.Last.Time))
			if !sensor.OutOfService && state.Last.Time.After(j.newest) {
				j.newest = state.Last.Time
			}
		}
		j.setHealth(sensor, &status)
		j.deaf = j.deaf || (status.Health != v1alpha1.Healthy && !sensor.OutOfService && sensor.Kind != sensors.RainGauge)
		if sensor.Kind.Moves() && state.Last != nil && !sensor.OutOfService {
			j.readMovement(state, &status)
		}
		j.Status.Sensors = append(j.Status.Sensors, status)
	}
	if !j.newest.IsZero() {
		j.Status.LastReadingTime = new(metav1.NewTime(j.newest))
	}
}

func (j *judge) setHealth(sensor *sensors.Sensor, status *v1alpha1.SensorStatus) {
	if sensor.OutOfService {
		status.Health = v1alpha1.OutOfService
		return
	}
	var heard time.Time
	fresh, silent := v1alpha1.Healthy, v1alpha1.Stale
	if status.Time != nil {
		heard = status.Time.Time
	} else {
		status.WaitingSince = cmp.Or(SensorNamed(&j.Previous, sensor.Name).WaitingSince, new(metav1.NewTime(j.Now)))
		heard, fresh, silent = status.WaitingSince.Time, v1alpha1.Waiting, v1alpha1.NeverHeard
	}
	if deadline := heard.Add(sensor.StaleAfter); j.Now.Before(deadline) {
		status.Health = fresh
		j.recheckBy(deadline)
		return
	}
	status.Health = silent
}

// SensorNamed returns a sensor's status, or the zero one.
func SensorNamed(status *v1alpha1.SlopeStatus, name string) v1alpha1.SensorStatus {
	if i := slices.IndexFunc(status.Sensors, func(s v1alpha1.SensorStatus) bool { return s.Name == name }); i >= 0 {
		return status.Sensors[i]
	}
	return v1alpha1.SensorStatus{}
}

// readingsUnchanged says that no sensor has a newer reading than at the last verdict.
func (j *judge) readingsUnchanged() bool {
	return !slices.ContainsFunc(j.Status.Sensors, func(s v1alpha1.SensorStatus) bool {
		return !s.Time.Equal(SensorNamed(&j.Previous, s.Name).Time)
	})
}

// driver names the sensor whose water moved most in the given direction since the last verdict.
func (j *judge) driver(values []float64, direction float64) (name string) {
	most := 0.0
	for i, value := range values {
		sensor := &j.Plan.Sensors[i]
		if math.IsNaN(value) || sensor.OutOfService || sensor.HeadPerUnit == 0 {
			continue
		}
		before := j.Plan.mounts[i].at.Y
		if earlier := SensorNamed(&j.Previous, sensor.Name); earlier.Value != nil {
			before = j.Plan.Head(i, *earlier.Value)
		}
		moved := direction * (j.Plan.Head(i, value) - before)
		if sensor.Kind == sensors.LevelGauge { // a pool can do harm or good either way
			moved = math.Abs(moved)
		}
		if moved > most {
			name, most = sensor.Name, moved
		}
	}
	return name
}

// Resume gives a station the readings and counts that an earlier verdict recorded.
func (p *Plan) Resume(station *sensors.Station, status *v1alpha1.SlopeStatus) {
	for _, s := range status.Sensors {
		state := sensors.State{Refused: s.Refused, Refusal: s.LastRefusal}
		if s.LastRefusalTime != nil {
			state.RefusalTime = s.LastRefusalTime.Time
		}
		if s.Value != nil && s.Time != nil {
			state.Last = &sensors.Reading{Sensor: s.Name, Kind: sensors.Kind(s.Kind), Time: s.Time.UTC(), Value: *s.Value, Unit: s.Unit}
		}
		p.resumeMovement(s, &state)
		station.Resume(s.Name, state)
	}
}

// Doubt withdraws the Stable of a stored status that no controller has kept current: one of an
// older spec, or whose sensors it calls healthy well after they went stale.
func (p *Plan) Doubt(status *v1alpha1.SlopeStatus, now time.Time) {
	cause := ""
	if status.AssessedTime != nil && status.ObservedGeneration != p.Generation {
		cause = "the spec has changed since this verdict"
	}
	for i := range p.Sensors {
		// Status is paced, so it may trail the readings by a while.
		s, limit := SensorNamed(status, p.Sensors[i].Name), p.Sensors[i].StaleAfter*5/4+time.Minute
		if s.Health == v1alpha1.Healthy && s.Time != nil && now.Sub(s.Time.Time) > limit {
			cause = "this verdict of " + words.Clock(s.Time.Time) + " is out of date; is the controller running?"
		}
	}
	if cause != "" {
		status.State, status.Message = worse(status.State, v1alpha1.Unknown), cause+" ("+status.Message+")"
	}
}

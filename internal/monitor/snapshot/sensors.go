package snapshot

import (
	"cmp"
	"math"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/monitor/movement"
	"github.com/slopewatch/slopewatch/internal/monitor/timeline"
	"github.com/slopewatch/slopewatch/internal/present/words"
	"github.com/slopewatch/slopewatch/sensors"
	classes "github.com/slopewatch/slopewatch/sensors/movement"
)

func (b *builder) writeSensors() {
	var newest time.Time
	if len(b.Plan.Sensors) > 0 {
		b.Status.Sensors = make([]v1alpha1.SensorStatus, len(b.Plan.Sensors))
	}
	for i := range b.Plan.Sensors {
		status := b.sensorStatus(i)
		if status.Time != nil && status.Health != v1alpha1.OutOfService && status.Time.After(newest) {
			newest = status.Time.Time
		}
		b.Status.Sensors[i] = status
	}
	if !newest.IsZero() {
		b.Status.LastReadingTime = new(metav1.NewTime(newest))
	}
}

func (b *builder) sensorStatus(i int) v1alpha1.SensorStatus {
	state, d := &b.Instruments[i], b.Plan.Instrument(i)
	if state.ArchiveEnded(&d, b.Now) {
		state = &instrument.State{}
	}
	delivery := b.Deliveries[i]
	status := v1alpha1.SensorStatus{
		Name: d.Sensor.Name, Kind: string(d.Sensor.Kind), Unit: d.Sensor.Unit,
		Late: delivery.Late, Refused: delivery.Refused, LastRefusal: delivery.LastRefusal,
	}
	if delivery.Refused > 0 {
		status.LastRefusalTime = new(metav1.NewTime(delivery.LastRefusalAt))
	}
	if doubt := state.Doubt; doubt != nil {
		status.Doubt = &v1alpha1.Doubt{Reason: string(doubt.Reason), Message: doubt.Message, Since: toSecond(doubt.Since)}
	}
	b.writeHealth(&status, state, d.Sensor)
	if state.Good == nil {
		return status
	}
	status.Time = new(metav1.NewMicroTime(state.Good.Time))
	status.Unit = state.Good.Unit
	if state.SetAside {
		return status
	}
	status.Value = new(state.Good.Value)
	level := b.Result.Water[i]
	status.PoolRise = level.PoolRise
	if level.StillWet {
		status.WetTo = &level.WetTo
	}
	if b.Result.Misfits != nil {
		status.Misfit = b.Result.Misfits[i]
	}
	if state.Displacement != nil && !d.Sensor.OutOfService {
		b.writeMovement(&status, state)
	}
	return status
}

func (b *builder) writeHealth(status *v1alpha1.SensorStatus, state *instrument.State, sensor *sensors.Sensor) {
	// It is one thing while it has been heard within staleAfter, and another after that.
	var heard time.Time
	whileHeard, whenSilent := v1alpha1.Healthy, v1alpha1.Stale
	switch {
	case sensor.OutOfService:
		whenSilent = v1alpha1.OutOfService
	case state.Doubt != nil:
		heard, whileHeard = state.Doubt.Last, v1alpha1.Suspect
		if state.Good == nil {
			whenSilent = v1alpha1.Suspect
		}
	case state.SetAside:
	case state.Good != nil:
		heard = state.Good.Time
	default:
		status.WaitingSince = cmp.Or(model.SensorNamed(b.Previous, sensor.Name).WaitingSince, new(metav1.NewTime(b.Now)))
		heard = status.WaitingSince.Time
		whileHeard, whenSilent = v1alpha1.Waiting, v1alpha1.NeverHeard
	}
	status.Health = whenSilent
	if deadline := heard.Add(sensor.StaleAfter); b.Now.Before(deadline) {
		status.Health = whileHeard
		b.recheckBy(deadline)
	}
}

func (b *builder) writeMovement(status *v1alpha1.SensorStatus, state *instrument.State) {
	d := state.Displacement
	for _, zone := range d.Zones {
		status.ShearZones = append(status.ShearZones, v1alpha1.ShearZone{Top: zone.Top, Bottom: zone.Bottom, Displacement: words.Significant(zone.Displacement)})
	}
	if axes := state.Good.Axes; axes != nil {
		status.Shift = make([]float64, len(axes))
		for i := range min(len(d.Origin), len(axes)) {
			status.Shift[i] = words.Significant(math.Round(1e7*(axes[i]-d.Origin[i])) / 1e7)
		}
		status.Value = new(words.Significant(sensors.Length(status.Shift)))
	}

	motion := &d.Motion
	m := &v1alpha1.Movement{
		State:         timeline.StateOf(d),
		Caveat:        string(motion.Unjudged),
		Velocity:      words.Significant(motion.Velocity * b.Plan.PerDay()),
		Class:         classes.Class(motion.Velocity),
		UsualVelocity: words.Significant(motion.Habit.Usual * b.Plan.PerDay()),
	}
	status.Movement = m
	if motion.Backwards {
		m.Caveat = backwards
	}
	if m.Caveat != "" && m.State == v1alpha1.Stable {
		m.State = v1alpha1.Unknown
	}
	if !motion.Onset.IsZero() {
		m.AcceleratingSince = new(toSecond(motion.Onset))
	}
	if f := motion.Forecast; f != nil && b.Now.Before(f.Latest) {
		m.Forecast = &v1alpha1.Forecast{Time: toSecond(f.Time), Earliest: toSecond(f.Earliest), Latest: toSecond(f.Latest), Quality: words.Significant(f.Quality)}
		b.recheckBy(f.Latest)
	}
	if since := b.rapidSince(status.Name); !since.IsZero() {
		m.State = v1alpha1.Critical
		m.RapidTime = new(toSecond(since))
	}
}

// backwards is the caveat of a sensor that runs backwards. The others are those of [movement.Unjudged].
const backwards = "Backwards"

func runsBackwards(s *v1alpha1.SensorStatus) bool {
	return s.Movement != nil && s.Movement.Caveat == backwards
}

// DescribeCaveat words a sensor's caveat, or returns "".
func DescribeCaveat(s v1alpha1.SensorStatus) string {
	if s.Movement == nil {
		return ""
	}
	switch s.Movement.Caveat {
	case string(movement.TooShort):
		return s.Name + " has too few readings to show whether the ground moves"
	case string(movement.TooNoisy):
		return s.Name + " is too noisy to show whether the ground moves"
	case backwards:
		return s.Name + " runs steadily backwards; if it shortens as the slope slides, set its scale to -1"
	}
	return ""
}

// awaitedMovement returns the sensors of movement that keep the slope from being Stable until they can be judged.
func (b *builder) awaitedMovement() []v1alpha1.SensorStatus {
	list := unjudged(&b.Status)
	for i, state := range b.Instruments {
		sensor := &b.Plan.Sensors[i]
		if state.Displacement != nil && b.Plan.Bears(i) && state.Displacement.MayHideMovement(sensor, b.Plan.Movement) {
			list = append(list, model.SensorNamed(&b.Status, sensor.Name))
		}
	}
	return list
}

// unjudged returns the sensors of movement that cannot yet be judged, if no other sensor speaks for the slope.
func unjudged(status *v1alpha1.SlopeStatus) []v1alpha1.SensorStatus {
	var list []v1alpha1.SensorStatus
	for _, s := range status.Sensors {
		kind := sensors.Kind(s.Kind)
		if s.Health == v1alpha1.OutOfService || kind == sensors.RainGauge || kind == sensors.Barometer {
			continue
		}
		if s.Movement == nil || s.Movement.State != v1alpha1.Unknown || runsBackwards(&s) {
			return nil
		}
		list = append(list, s)
	}
	return list
}

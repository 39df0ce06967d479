package web

import (
	"fmt"
	"math"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/monitor/movement"
	"github.com/slopewatch/slopewatch/internal/present/web/draw"
	"github.com/slopewatch/slopewatch/internal/store/influx"
	"github.com/slopewatch/slopewatch/sensors"
)

// travel is one point of a record of movement.
type travel struct {
	at time.Time
	// position has only its first axis for an extensometer.
	position movement.Position
}

// addVector charts how far a survey point or a tiltmeter has gone since the period began.
func (h *history) addVector(plan *model.Plan, sensor *sensors.Sensor, chart draw.Chart, outlines map[string]influx.Outline) {
	names := sensor.Kind.Axes(sensor.Vector.Axes)
	var travels []travel
	var first movement.Position
	chart.Title, chart.Gap = "Shift of "+chart.Title, chart.Gap+2*outlines[names[0]].Step
	for i, sample := range outlines[names[0]].Samples[sensor.Name] {
		var axes []float64
		for _, name := range names {
			if all := outlines[name].Samples[sensor.Name]; i < len(all) && all[i].Time.Equal(sample.Time) && sample.Unit == sensor.Unit {
				axes = append(axes, all[i].Mean)
			}
		}
		if len(axes) < len(names) || sensors.Length(axes) == 0 && travels != nil { // as with no fix
			continue
		}
		at := instrument.PositionOf(sensor, axes)
		if travels == nil {
			first = at
		}
		shift := at.Distance(first) / sensor.Vector.Millimetres
		travels, chart.Samples = append(travels, travel{at: sample.Time, position: at.Minus(first)}), append(chart.Samples, draw.Sample{Time: sample.Time, Low: shift, High: shift})
	}
	h.addMovement(plan, sensor, chart, travels)
}

func (h *history) addInclinometer(plan *model.Plan, sensor *sensors.Sensor, chart draw.Chart, readings []sensors.Reading, zones []v1alpha1.ShearZone) {
	const shown = 5
	var picked []sensors.Reading
	for i := range min(shown, len(readings)) {
		picked = append(picked, readings[i*(len(readings)-1)/max(1, min(shown, len(readings))-1)])
		picked[i].Time = picked[i].Time.In(chart.From.Location())
	}
	if picked != nil {
		h.Profiles = append(h.Profiles, profile{sensor.Name, draw.Profiles(picked, zones, plan.Spec.Units.Length())})
	}
	perMillimetre, _ := sensors.Convert(1, "mm", sensor.Unit)
	var travels []travel
	for i, position := range instrument.ProfilePositions(sensor, readings) {
		r := readings[i]
		moved, _ := sensor.Travel(r)
		travels = append(travels, travel{at: r.Time, position: position})
		chart.Samples = append(chart.Samples, draw.Sample{Time: r.Time, Low: moved * perMillimetre, High: moved * perMillimetre})
	}
	chart.Title, chart.Gap = "Shear at "+sensor.Name, 0
	h.addMovement(plan, sensor, chart, travels)
}

// addMovement adds a record of displacement and, where it moves more than its noise, its inverse
// velocity, which falls to zero at a failure.
func (h *history) addMovement(plan *model.Plan, sensor *sensors.Sensor, displacement draw.Chart, travels []travel) {
	unit := plan.Spec.Units.Displacement()
	perMillimetre, _ := sensors.Convert(1, "mm", unit)
	inverse := draw.Chart{Title: "Inverse velocity at " + sensor.Name, Unit: fmt.Sprintf("days/%s", unit), From: displacement.From, To: displacement.To, FromZero: true}
	var tracker movement.Tracker
	least := math.Inf(1)
	for i, r := range travels {
		if i > 0 && !r.at.After(travels[i-1].at) {
			continue
		}
		var state movement.State
		if sensor.Kind == sensors.Extensometer {
			state = tracker.Add(r.at, r.position[0], sensor.Noise)
		} else {
			state = tracker.AddPosition(r.at, r.position, sensor.Noise)
		}
		if state.Velocity > 0 && !state.Unconfirmed {
			days := 1 / (state.Velocity * perMillimetre * day.Seconds())
			inverse.Samples, inverse.Gap, least = append(inverse.Samples, draw.Sample{Time: r.at, Low: days, High: days}), 3*state.Interval, min(least, days)
		}
	}
	inverse.Ceiling = 50 * least // the slow start would flatten the end, which is what matters
	if h.Movement = append(h.Movement, displacement); inverse.Samples != nil {
		h.Movement = append(h.Movement, inverse)
	}
}

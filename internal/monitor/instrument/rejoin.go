package instrument

import (
	"cmp"

	"github.com/slopewatch/slopewatch/internal/monitor/movement"
	"github.com/slopewatch/slopewatch/sensors"
)

// gainOf returns how many millimetres one unit of a sensor's raw value stands for.
func gainOf(sensor *sensors.Sensor) float64 {
	millimetres, _ := sensors.Convert(1, sensor.Unit, "mm")
	if sensor.Vector != nil {
		millimetres = sensor.Vector.Millimetres
	}
	return millimetres * cmp.Or(sensor.Scale, 1)
}

// rejoin makes the record ready for the first reading under a new calibration, so that the edit is
// no movement and hides none. last is the last valid reading, as the new calibration reads it.
//
// An edit can mean two things. If the sensor itself was changed, as by a reset, the record is right
// as it stands. If the calibration was corrected, the record must be corrected too. It takes
// whichever gives the smaller step from the last reading to the next.
func (d *Displacement) rejoin(sensor *sensors.Sensor, last, next *sensors.Reading) {
	if sensor.Kind == sensors.Inclinometer && len(last.Profile) == 0 { // a checkpoint keeps no profile
		d.Restart(sensor, nil)
		return
	}
	rec := &d.record
	stepIfChanged := d.measure(sensor, last, next).position.Plus(rec.offset).Distance(rec.last.position)

	var corrected Displacement
	atLast := corrected.measure(sensor, nil, last)
	corrected.record.casing = atLast.casing
	stepIfCorrected := corrected.measure(sensor, last, next).position.Distance(atLast.position)
	if stepIfChanged < stepIfCorrected {
		return
	}

	if d.Gain != 0 && d.Gain != gainOf(sensor) {
		factor := gainOf(sensor) / d.Gain
		rec.tracker = rec.tracker.Rescaled(factor)
		rec.last.position = rec.last.position.Times(factor)
		rec.beforeBurst = nil
		d.Motion.Habit = movement.Habit{}
	}
	rec.casing = atLast.casing
	rec.offset = rec.last.position.Minus(atLast.position)
}

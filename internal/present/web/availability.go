package web

import (
	"context"
	"time"

	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/internal/present/story"
	"github.com/slopewatch/slopewatch/internal/store/influx"
	"github.com/slopewatch/slopewatch/sensors"
)

// availability sums up one sensor's period.
type availability struct {
	Name string
	// Share is that of the time in which it had a believed reading that was not stale.
	Share             string
	Readings, Suspect int
	LongestGap        time.Duration
	// Least, Most and Change are of the believed readings.
	Least, Most, Change string
}

// availabilityOf reads a week at a time, so that a long period is never in memory whole.
func availabilityOf(ctx context.Context, store *influx.Client, slope influx.Slope, sensor *sensors.Sensor, p period) (availability, error) {
	a, covered, last := availability{Name: sensor.Name}, time.Duration(0), time.Time{}
	var first, latest *sensors.Reading
	var least, most *float64
	cover := func(until time.Time) {
		if !last.IsZero() {
			covered += max(0, min(until.Sub(last), sensor.StaleAfter)-max(0, p.From.Sub(last)))
		}
		a.LongestGap = max(a.LongestGap, min(until.Sub(last), until.Sub(p.From)).Round(time.Second))
	}
	for from := p.From.Add(-sensor.StaleAfter); from.Before(p.To); from = from.Add(7 * day) {
		readings, err := store.Readings(ctx, influx.Selection{Slope: slope, Kind: sensor.Kind, Sensor: sensor.Name, Span: influx.Span{From: from, To: from.Add(min(7*day, p.To.Sub(from)))}})
		if err != nil {
			return a, err
		}
		for i, r := range readings {
			within := r.Time.After(p.From)
			if r.Suspect != "" || r.RawOnly {
				a.Suspect += map[bool]int{true: 1}[within]
				continue
			}
			cover(r.Time)
			value, alike := valueIn(sensor, r)
			if last = r.Time; within {
				a.Readings++
			}
			if !within || !alike {
				continue
			}
			if latest = &readings[i]; first == nil {
				first, least, most = latest, new(value), new(value)
			}
			*least, *most = min(*least, value), max(*most, value)
		}
	}
	cover(p.To)
	if a.Share = percent(covered, p.To.Sub(p.From)); first != nil {
		a.Change = story.Quantity(new(changeOf(sensor, *first, *latest)), sensor.Unit)
	}
	if sensor.Vector == nil { // whose values are coordinates
		a.Least, a.Most = story.Quantity(least, sensor.Unit), story.Quantity(most, sensor.Unit)
	}
	return a, nil
}

// valueIn gives a reading in the sensor's present unit, and an inclinometer's as its movement.
func valueIn(sensor *sensors.Sensor, r sensors.Reading) (float64, bool) {
	if sensor.Kind == sensors.Inclinometer {
		millimetres, _ := sensor.Travel(r)
		return sensors.Convert(millimetres, "mm", sensor.Unit)
	}
	return sensors.Convert(r.Value, r.Unit, sensor.Unit)
}

func changeOf(sensor *sensors.Sensor, first, last sensors.Reading) float64 {
	if sensor.Vector != nil && len(first.Axes) == len(last.Axes) && first.Unit == last.Unit {
		shift := make([]float64, len(first.Axes))
		for i := range shift {
			shift[i] = last.Axes[i] - first.Axes[i]
		}
		length, _ := sensors.Convert(sensors.Length(shift), last.Unit, sensor.Unit)
		return length
	}
	if sensor.Kind == sensors.Inclinometer { // the length of the change, since it may be across an old shear
		positions := instrument.ProfilePositions(sensor, []sensors.Reading{first, last})
		length, _ := sensors.Convert(positions[1].Distance(positions[0]), "mm", sensor.Unit)
		return length
	}
	from, _ := valueIn(sensor, first)
	to, _ := valueIn(sensor, last)
	return to - from
}

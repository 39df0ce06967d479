package records

import (
	"context"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/internal/present/words"
	"github.com/slopewatch/slopewatch/sensors"
)

// farthestAir is how far from a reading its barometer's may be, if that goes stale sooner. Weather moves
// the air by about a tenth of a metre of water in that time.
const farthestAir = 24 * time.Hour

// Read reduces and tallies each entry, and visits it with its reading or with why it has none. Both `import`
// and `replay` go this way, so they agree. now is the real time, after which no reading can lie.
func (s *Set) Read(ctx context.Context, now time.Time, visit func(Entry, *sensors.Reading, error) error) error {
	reader, taken := instrument.NewReader(s.plan.Sensors, nil), make([]timeSet, len(s.plan.Sensors))
	return s.Each(ctx, func(e Entry) error {
		sensor := &s.plan.Sensors[e.Sensor]
		reading, err := reader.Read(e.Sensor, e.Sample, now)
		switch {
		case err != nil:
		case reading.RawOnly:
			err = sensors.Refuse(sensors.Missing, "its barometer has no good reading")
		case reading.Air != nil && reader.AirGap(e.Sensor, e.Time) > max(farthestAir, s.plan.Sensors[s.plan.SensorIndex(sensor.Air.Barometer)].StaleAfter):
			err = sensors.Refuse(sensors.Missing, "its barometer, %s, has no reading within a day of %s", sensor.Air.Barometer, words.Clock(e.Time))
		case !taken[e.Sensor].add(reading.Time.UnixMicro()):
			err = ErrRepeated
		}
		if err != nil {
			s.Tally.Refuse(sensor.Name, e, err)
		} else {
			s.Tally.Take(&reading)
		}
		return visit(e, &reading, err)
	})
}

// timeSet is small for times that come in order, either way.
type timeSet struct {
	rising, falling []int64
	others          map[int64]bool
}

// add reports false for a time that it has already.
func (s *timeSet) add(at int64) bool {
	switch {
	case len(s.rising) == 0 || at > s.rising[len(s.rising)-1]:
		s.rising = append(s.rising, at)
		return true
	case at < s.rising[0] && (len(s.falling) == 0 || -at > s.falling[len(s.falling)-1]):
		s.falling = append(s.falling, -at)
		return true
	}
	_, risen := slices.BinarySearch(s.rising, at)
	if _, fallen := slices.BinarySearch(s.falling, -at); risen || fallen || s.others[at] {
		return false
	}
	if s.others == nil {
		s.others = map[int64]bool{}
	}
	s.others[at] = true
	return true
}

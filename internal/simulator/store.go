package simulator

import (
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/sensors"
)

// store stands in for InfluxDB. It has one reading for each sensor and time.
type store struct {
	// readings has each sensor's, oldest first.
	readings map[string][]sensors.Reading
	// away keeps it from answering. What is written meanwhile waits in the spool, and so is not lost.
	away bool
	// revalidated counts the readings that were suspect and are no longer.
	revalidated int
}

func newStore() *store { return &store{readings: map[string][]sensors.Reading{}} }

func (s *store) find(sensor string, at time.Time) (index int, found bool) {
	return slices.BinarySearchFunc(s.readings[sensor], at, func(r sensors.Reading, at time.Time) int { return r.Time.Compare(at) })
}

// write stores a reading. As in InfluxDB, the fields that a second write leaves out stay as they were.
func (s *store) write(r sensors.Reading) {
	index, found := s.find(r.Sensor, r.Time)
	if !found {
		s.readings[r.Sensor] = slices.Insert(s.readings[r.Sensor], index, r)
		return
	}
	r.Suspect = s.readings[r.Sensor][index].Suspect
	s.readings[r.Sensor][index] = r
}

// replace stores a reading in place of any other for its time.
func (s *store) replace(r sensors.Reading) {
	s.write(r)
	s.flag(r)
}

// flag records whether a stored reading is suspect.
func (s *store) flag(r sensors.Reading) {
	index, found := s.find(r.Sensor, r.Time)
	if !found {
		s.write(r)
		return
	}
	stored := &s.readings[r.Sensor][index]
	if stored.Suspect != "" && r.Suspect == "" {
		s.revalidated++
	}
	stored.Suspect = r.Suspect
}

// newest returns up to count of a sensor's readings, from after one time until another.
func (s *store) newest(sensor string, after, until time.Time, count int) []sensors.Reading {
	from, _ := s.find(sensor, after.Add(time.Nanosecond))
	to, _ := s.find(sensor, until.Add(time.Nanosecond))
	from = min(max(from, to-count), to)
	return s.readings[sensor][from:to]
}

// names returns the sensors that have readings, in order.
func (s *store) names() []string {
	var names []string
	for name := range s.readings {
		names = append(names, name)
	}
	slices.Sort(names)
	return names
}

// all returns every reading, oldest first.
func (s *store) all() []sensors.Reading {
	var all []sensors.Reading
	for _, name := range s.names() {
		all = append(all, s.readings[name]...)
	}
	slices.SortStableFunc(all, func(a, b sensors.Reading) int { return a.Time.Compare(b.Time) })
	return all
}

func isValid(r sensors.Reading) bool { return r.Suspect == "" && !r.RawOnly }

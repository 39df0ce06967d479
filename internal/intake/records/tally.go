package records

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/internal/intake/logfile"
	"github.com/slopewatch/slopewatch/sensors"
)

// Tally accounts for what was read.
type Tally struct {
	// Rows counts those with a time, and Readings the values taken from them.
	Rows     int           `json:"rows"`
	Readings int           `json:"readings"`
	Sensors  []SensorTally `json:"sensors"`
	Refused  []Refused     `json:"refused,omitempty"`
	// Unselected counts the rows that no filter took, and Unbound those of tables that have no bound column.
	Unselected int          `json:"unselected,omitempty"`
	Unbound    int          `json:"unbound,omitempty"`
	Columns    []Understood `json:"columns,omitempty"`
}

// SensorTally sums up one sensor's readings.
type SensorTally struct {
	Name     string    `json:"name"`
	Unit     string    `json:"unit"`
	Readings int       `json:"readings"`
	First    time.Time `json:"first"`
	Last     time.Time `json:"last"`
	Least    float64   `json:"least"`
	Most     float64   `json:"most"`
}

// Refused counts the values of a sensor, or with no sensor the rows, that share a cause.
type Refused struct {
	Sensor string        `json:"sensor,omitempty"`
	Cause  sensors.Cause `json:"cause"`
	Count  int           `json:"count"`
	// First describes the first of them.
	First string `json:"first"`
}

func (t *Tally) countRow(f *file, row *logfile.Row) {
	switch {
	case !slices.ContainsFunc(f.bindings, func(b *binding) bool { return row.Has(b.first.index) }):
		t.Unbound++
	case row.Fault != nil:
		t.Refuse("", Entry{File: f.name, Line: row.Line}, row.Fault)
	case !slices.ContainsFunc(f.bindings, func(b *binding) bool { return b.takes(row) }):
		t.Unselected++
	default:
		t.Rows++
	}
}

// AssumedUTC says that some times carried no zone, and none was given.
func (t *Tally) AssumedUTC() bool {
	return slices.ContainsFunc(t.Columns, func(c Understood) bool { return c.Zone == logfile.AssumedUTC })
}

// Refuse counts an entry that was not taken.
func (t *Tally) Refuse(sensor string, e Entry, why error) {
	cause := sensors.CauseOf(why)
	for i := range t.Refused {
		if r := &t.Refused[i]; r.Sensor == sensor && r.Cause == cause {
			r.Count++
			return
		}
	}
	t.Refused = append(t.Refused, Refused{sensor, cause, 1, fmt.Sprintf("%s line %d: %v", e.File, e.Line, why)})
}

// Take counts a reading.
func (t *Tally) Take(r *sensors.Reading) {
	i := 0
	for i < len(t.Sensors) && t.Sensors[i].Name != r.Sensor {
		i++
	}
	if i == len(t.Sensors) {
		t.Sensors = append(t.Sensors, SensorTally{Name: r.Sensor, Unit: r.Unit, First: r.Time, Last: r.Time, Least: r.Value, Most: r.Value})
	}
	s := &t.Sensors[i]
	t.Readings, s.Readings, s.Least, s.Most = t.Readings+1, s.Readings+1, min(s.Least, r.Value), max(s.Most, r.Value)
	if r.Time.Before(s.First) {
		s.First = r.Time
	}
	if r.Time.After(s.Last) {
		s.Last = r.Time
	}
}

// ErrRepeated refuses a second reading for one time.
var ErrRepeated = sensors.Refuse(sensors.BadTime, "its time already has a reading")

// Err says, for a run that took nothing, why.
func (t *Tally) Err() error {
	switch {
	case t.Readings > 0:
		return nil
	case t.Rows == 0 && t.Unselected > 0:
		return errors.New("no reading was taken: no row has the values that --where gives")
	case len(t.Refused) == 0:
		return errors.New("no reading was taken: those columns are blank")
	}
	return fmt.Errorf("no reading was taken: %s", t.Refused[0].First)
}

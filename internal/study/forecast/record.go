// Package forecast looks ahead: from a slope's record and the rain to come, to its heads and through its
// analyses. It does no I/O, and nothing in it changes a state.
//
// A [Record] holds the readings by the day (record.go, rain.go). ahead.go gives the heads, days.go the
// factors, tolerance.go the rain that a slope can take, and advisory.go when people are told.
package forecast

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/study/recharge"
	"github.com/slopewatch/slopewatch/sensors"
)

const (
	day, daySeconds = 24 * time.Hour, 86400
	// Longest is how much of a record is used.
	Longest = recharge.MostDays * day
	// recent is how long readings are kept by the hour. Days that end at the last reading are cut from those.
	recent = 12 * day
)

// Record is the believed readings of a slope's water and rain, and the models that have been fitted to them.
type Record struct {
	plan *model.Plan
	// Gauge is the index of the rain gauge.
	Gauge int
	rain  gauge
	// levels has an entry for each sensor, which is nil but for a piezometer or a level gauge in service.
	levels []*levels
}

// levels are one sensor's heads, in metres.
type levels struct {
	points []level
	judge  instrument.Track
	limits instrument.Well
	recharge.Well
}

type level struct {
	at   int64
	head float64
}

// Possible says that a slope has what a forecast needs, but for the readings.
func Possible(plan *model.Plan) bool {
	return plan.Fault == nil && plan.ForecastFault() == nil && gaugeOf(plan) >= 0 && slices.ContainsFunc(plan.Sensors, func(s sensors.Sensor) bool { return s.Kind == sensors.Piezometer && !s.OutOfService })
}

// RulesOf returns a plan's spec.forecast, or the zero one.
func RulesOf(plan *model.Plan) *v1alpha1.ForecastRules {
	return cmp.Or(plan.Spec.Forecast, &v1alpha1.ForecastRules{})
}

func gaugeOf(plan *model.Plan) int {
	return slices.IndexFunc(plan.Sensors, func(s sensors.Sensor) bool {
		return s.Kind == sensors.RainGauge && !s.OutOfService && cmp.Or(string(RulesOf(plan).RainGauge), s.Name) == s.Name
	})
}

// ErrNoSensors is why a slope is not [Possible].
var ErrNoSensors = errors.New("a forecast needs a piezometer and a rain gauge in service")

// NewRecord returns an empty record of a plan that is [Possible].
func NewRecord(plan *model.Plan) *Record {
	r := &Record{plan: plan, Gauge: gaugeOf(plan), levels: make([]*levels, len(plan.Sensors))}
	r.rain = gauge{cumulative: plan.Cumulative(plan.Sensors[r.Gauge].Name), staleAfter: plan.Sensors[r.Gauge].StaleAfter}
	for i, s := range plan.Sensors {
		if s.HeadPerUnit != 0 && !s.OutOfService {
			r.levels[i] = &levels{limits: *plan.Instrument(i).Well, Well: recharge.Well{Tip: plan.Place(i).Y / plan.LengthOf("m")}}
		}
	}
	return r
}

// Uses says that sensor i's readings are part of the record.
func (r *Record) Uses(i int) bool { return i == r.Gauge || r.levels[i] != nil }

// Newest returns the time of sensor i's last reading, believed or not, or zero.
func (r *Record) Newest(i int) time.Time {
	if i == r.Gauge {
		return r.rain.last
	}
	return cmp.Or(r.levels[i].judge.Last(), &sensors.Reading{}).Time
}

// Take adds a sensor's next reading. Imported history was never judged, so each is judged here.
func (r *Record) Take(reading *sensors.Reading) {
	i := r.plan.SensorIndex(reading.Sensor)
	if i < 0 || !r.Uses(i) || reading.RawOnly || reading.Kind != r.plan.Sensors[i].Kind || !reading.Time.After(r.Newest(i)) {
		return
	}
	if reading = instrument.InUnit(reading, r.plan.Sensors[i].Unit); reading == nil {
		return
	}
	if i == r.Gauge {
		mm, _ := sensors.Convert(reading.Value, reading.Unit, "mm")
		r.rain.take(reading.Time, mm, reading.Temperature)
		return
	}
	l, flagged := r.levels[i], reading.Suspect != ""
	if l.judge.Last() == nil && !l.limits.Holds(reading) { // then the section is wrong, and says nothing of later ones
		l.limits.Most = math.Inf(1)
	}
	if l.judge.Doubt != nil && !flagged && (!reading.Imported && reading.Calibration != 0 && l.judge.Latest != nil && l.judge.Latest.Suspect != "" || reading.Time.Sub(l.judge.Doubt.Since) > forgiven) {
		l.judge.Release()
	}
	if l.judge.JudgeWater(&l.limits, reading) && !flagged {
		l.add(level{reading.Time.Unix(), r.metres(i, reading.Value)})
	}
}

// forgiven is how long a doubt leaves readings out, since nobody can release one in old history.
const forgiven = 30 * day

func (r *Record) metres(i int, value float64) float64 {
	return r.plan.Head(i, value) / r.plan.LengthOf("m")
}
func (r *Record) value(i int, metres float64) float64 {
	return r.plan.ValueAt(i, metres*r.plan.LengthOf("m"))
}

// add keeps the last of each hour.
func (l *levels) add(p level) {
	if n := len(l.points) - 1; n >= 0 && stepOf(l.points[n].at, 3600, 0) == stepOf(p.at, 3600, 0) {
		l.points = l.points[:n]
	}
	l.points = append(l.points, p)
}

// Shrink keeps of older readings only what a day needs.
func (r *Record) Shrink(now time.Time) {
	old, oldest := now.Add(-recent).Unix(), now.Add(-Longest).Unix()
	var falls []fall
	for _, f := range r.rain.falls {
		if n := len(falls) - 1; f.to > oldest && (n < 0 || f.to > old || !falls[n].absorb(f, daySeconds, 0)) {
			falls = append(falls, f)
		}
	}
	r.rain.falls = slices.Clone(falls)
	for _, l := range r.levels {
		if l == nil {
			continue
		}
		var points []level
		for k, p := range l.points {
			if p.at > oldest && (p.at > old || k == len(l.points)-1 || stepOf(p.at, daySeconds, 0) != stepOf(l.points[k+1].at, daySeconds, 0)) {
				points = append(points, p)
			}
		}
		l.points = slices.Clone(points)
	}
}

// poolOf returns the level gauge that is nearest to piezometer i, or −1.
func (r *Record) poolOf(i int) int {
	pool, away := -1, func(j int) float64 { return math.Abs(r.plan.Place(j).X - r.plan.Place(i).X) }
	for j, l := range r.levels {
		if l != nil && len(l.points) > 0 && r.plan.Sensors[j].Kind == sensors.LevelGauge && (pool < 0 || away(j) < away(pool)) {
			pool = j
		}
	}
	return pool
}

// ends returns the ends of piezometer i's days, up to a time. They are at midnight (UTC), unless it is read only once
// a day or less: then they follow the time of its readings, such as each morning.
func (r *Record) ends(i int, until int64) (ends []int64) {
	points := r.levels[i].points
	if len(points) == 0 || len(r.rain.falls) == 0 {
		return nil
	}
	first := max(r.rain.falls[0].from, points[0].at-2*365*daySeconds) // two years of rain settle the slowest store
	const leeway = daySeconds / 2
	for end, k := stepOf(first, daySeconds, 0)*daySeconds+daySeconds, 0; ; end += daySeconds {
		for k < len(points) && points[k].at <= end-leeway {
			k++
		}
		// Only a reading up to its own time and those before it may place a day's end.
		if k < len(points) && points[k].at <= end+leeway {
			if alone := k == 0 || points[k].at-points[k-1].at > 20*3600; alone {
				end = points[k].at
			} else {
				end = (end + leeway) / daySeconds * daySeconds
			}
		}
		if len(ends) > 0 && end-ends[len(ends)-1] < leeway {
			continue
		} else if end > until {
			return ends
		}
		ends = append(ends, end)
	}
}

// days cuts the record of piezometer i at the given ends. The first day is 24 hours long.
func (r *Record) days(i int, ends []int64) []recharge.Day {
	days, rain, heads, pools := make([]recharge.Day, len(ends)), rainfall(r.rain.falls), r.levels[i].points, []level(nil)
	if pool := r.poolOf(i); pool >= 0 {
		pools = r.levels[pool].points
	}
	for k, end := range ends {
		from := end - daySeconds
		if k > 0 {
			from = ends[k-1]
		}
		d := &days[k]
		d.End, d.Head, d.Pool = time.Unix(end, 0).UTC(), lastBetween(&heads, from, end), lastBetween(&pools, from, end)
		d.Rain, d.Celsius, d.Unsure = rain.between(from, end)
	}
	return days
}

// lastBetween takes the points up to a time off a list, and returns the last if it is after another, or NaN.
func lastBetween(points *[]level, from, to int64) float64 {
	head := math.NaN()
	for ; len(*points) > 0 && (*points)[0].at <= to; *points = (*points)[1:] {
		if (*points)[0].at > from {
			head = (*points)[0].head
		}
	}
	return head
}

// Last returns each sensor's last believed value by its index, and the time of the newest reading.
func (r *Record) Last() (values map[int]float64, at time.Time) {
	values, at = map[int]float64{}, r.rain.last
	for i, l := range r.levels {
		if l != nil && l.points != nil {
			last := l.points[len(l.points)-1]
			if values[i] = r.value(i, last.head); last.at > at.Unix() {
				at = time.Unix(last.at, 0)
			}
		}
	}
	return values, at.UTC()
}

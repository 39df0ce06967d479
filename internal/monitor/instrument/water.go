package instrument

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/internal/present/words"
	"github.com/slopewatch/slopewatch/sensors"
)

// Well is the water that a piezometer or a level gauge reads. Its lengths are in metres.
type Well struct {
	Sensor *sensors.Sensor
	// The water stands Zero + PerUnit × the reading above the tip, or above a pool's bed.
	Zero, PerUnit float64
	// Most is the highest that the ground could hold.
	Most float64
}

func (w *Well) height(r *sensors.Reading) float64 { return w.Zero + w.PerUnit*r.Value }

// Holds says whether the ground could hold a reading.
func (w *Well) Holds(r *sensors.Reading) bool { return w.height(r) <= w.Most }

// Rose says that the water stands clearly higher at one reading than at an earlier one.
func (w *Well) Rose(before, r *sensors.Reading) bool { return w.height(r) > w.height(before)+leastFall }

const (
	// leastFall is a step that weather, noise or a dipper's hand can make in no time.
	leastFall = 0.3
	// Ground drains as pressure diffuses, by the square root of time (Terzaghi). A metre in a day is
	// just more than the fastest fall at Cleveland Corral. A gate empties a pool faster.
	groundDrains, poolDrains = 1.0, 4.0
	// No ground drains dry faster than emptiesFastest, and no water at all moves faster than fastest.
	emptiesFastest, fastest = 15.0, 30.0
	// longestSpike is in readings.
	longestSpike = 3
	// vacuum is more suction than a piezometer holds steady, in metres.
	vacuum = -3.0
	// collapsed is the share of its height under which a reading has gone to nothing, or to a unit at
	// least six times larger, as from kPa to psi or to metres.
	collapsed = 1.0 / 6
	// dry is how near the tip the water is when a sensor has nothing to read.
	dry = 0.1
	// recession is how many further falls show that a first was no fault.
	recession = 3
)

// unitRatios are those of ft and m, cm and in, ft of water and psi, kPa and ft of water, in and ft,
// and the metric lengths.
var unitRatios = []float64{3.2808, 2.54, 2.3067, 2.9891, 12, 10, 100, 1000}

// JudgeWater takes the next reading of a piezometer or a level gauge.
func (t *Track) JudgeWater(w *Well, r *sensors.Reading) (believed bool) {
	if t.begin(r) {
		return false
	}
	// A level that was reached by believed steps, or released, may go on rising.
	if !w.Holds(r) && (t.Good == nil || w.Rose(t.Good, r)) {
		if t.Doubt != nil && t.Doubt.Reason == SuddenFall { // the graver doubt must outlast this one
			return t.doubt(r, *t.Doubt)
		}
		return t.doubt(r, w.impossible(r))
	}
	if t.Doubt != nil && t.Doubt.Reason == SuddenFall {
		if !t.showsLife(w, r) {
			return false
		}
	} else if d := cmp.Or(t.suddenFall(w, r), t.ranDry(w, r), t.poolLeapt(w, r)); d != nil {
		return t.doubt(r, *d)
	}
	if d := t.Doubt; d != nil && d.Reason == Unresponsive && w.height(r) < d.Level+answers {
		still := *d
		still.Level = min(d.Level, w.height(r))
		return t.doubt(r, still)
	} else if d != nil && d.Reason == Unresponsive {
		t.Released = r.Time
	}
	if t.stuck(w, r) {
		return t.doubt(r, Doubt{Reason: Stuck, Message: fmt.Sprintf("it has read exactly %.10g since %s, and water in the ground is never so still",
			Raw(r), words.Clock(time.Unix(t.Habit.RunSince, 0)))})
	}
	return t.believeWater(w, r)
}

// answers is the rise, in metres, that shows life in a sensor that had stopped answering to rain. answerTakes is
// how long it then has to show more.
const answers, answerTakes = 0.05, 30 * 24 * time.Hour

// DoubtAnswer doubts a sensor that has stopped answering to rain, unless it has lately been believed again.
func (t *Track) DoubtAnswer(w *Well, at time.Time, message string) {
	if t.Doubt == nil && t.Good != nil && at.Sub(t.Released) > answerTakes {
		t.Doubt = &Doubt{Reason: Unresponsive, Message: message, Since: at, Last: at, Level: w.height(t.Good), Broken: true}
	}
}

// reach is how far water can move in a time, at so many metres in the first day.
func reach(pace float64, in time.Duration) float64 { return leastFall + pace*math.Sqrt(in.Hours()/24) }

func (w *Well) isPool() bool { return w.Sensor.Kind == sensors.LevelGauge }

func (w *Well) impossible(r *sensors.Reading) Doubt {
	if w.isPool() {
		return Doubt{Reason: Impossible, Message: fmt.Sprintf("%s would drown the whole section; check its datum, or give its range", show(r))}
	}
	return Doubt{Reason: Impossible, Message: fmt.Sprintf("%s is %.1f m of water over its tip, more than the ground there could hold", show(r), w.height(r))}
}

func (t *Track) believeWater(w *Well, r *sensors.Reading) bool {
	h := &t.Habit
	before, returned := h.Before, h.Before != nil
	if h.Before, h.LastFall = nil, 0; t.Good != nil {
		fall, took := w.height(t.Good)-w.height(r), r.Time.Sub(t.Good.Time)
		switch {
		case fall <= groundDrains*took.Hours()/24 || w.height(r) < dry:
			h.Peak, h.PeakAt = 0, 0
		case h.Peak == 0:
			h.Peak, h.PeakAt = float32(w.height(t.Good)), t.Good.Time.Unix()
		}
		if h.Aloft++; before != nil && h.Aloft < longestSpike && math.Abs(fall) < leastFall {
			h.Before = before
		} else {
			h.Aloft = 0
		}
		if h.Fall *= 0.9; fall > t.usualFall(took) && !returned && t.Doubt == nil {
			h.Fall, h.FallTook = float32(fall), float32(took.Seconds())
		}
		if h.LastFall = float32(max(0, fall)); -fall > leastFall && h.Seen >= 2 {
			h.Before = new(w.height(t.Good))
		}
	}
	h.note(t.Good, r)
	return t.believe(r)
}

// usualFall is what the sensor has lately fallen by in such a time.
func (t *Track) usualFall(in time.Duration) float64 {
	if t.Habit.Fall == 0 {
		return 0
	}
	return float64(t.Habit.Fall) * math.Sqrt(min(1, in.Seconds()/float64(t.Habit.FallTook)))
}

// suddenFall returns the doubt about a fall from the last good reading that no ground could drain.
func (t *Track) suddenFall(w *Well, r *sensors.Reading) *Doubt {
	if t.Good == nil {
		return nil
	}
	was, now, took := w.height(t.Good), w.height(r), r.Time.Sub(t.Good.Time)
	fall, usual, drains := was-now, t.usualFall(took), groundDrains
	if w.isPool() {
		drains = poolDrains
	}
	d, how := &Doubt{Reason: SuddenFall, Size: fall, Level: now, Broken: true}, ""
	switch {
	case fall <= leastFall:
		return nil
	case r.Dry && fall <= max(reach(drains, took), 3*usual): // a person saw it
		return nil
	case Raw(r) == 0 && fall > 1.5*usual:
		how = "and exactly 0 is what a cut cable reads"
	case t.Habit.Before != nil && math.Abs(now-*t.Habit.Before) <= max(0.02, 2*usual):
		return nil // back from a spike
	case was > dry && now < collapsed*was && fall > 2*usual && !w.isPool():
		how = "as if its cable were cut or its unit changed"
	case changedUnit(Raw(t.Good), Raw(r)) && fall > 3*usual:
		how = "as if its unit had changed"
	case fall > max(reach(drains, took), 3*usual):
		how, d.Broken = "faster than the ground could drain; was it replaced?", false
	default:
		return nil
	}
	d.Message = fmt.Sprintf("it fell from %s to %s at %s, %s", show(t.Good), show(r), words.Clock(r.Time), how)
	return d
}

// ranDry returns the doubt about a signal that has died away to nothing, in steps that each passed.
func (t *Track) ranDry(w *Well, r *sensors.Reading) *Doubt {
	peak, since, now := float64(t.Habit.Peak), time.Unix(t.Habit.PeakAt, 0), w.height(r)
	if w.isPool() || peak == 0 || now >= dry || peak-now <= reach(emptiesFastest, r.Time.Sub(since)) {
		return nil
	}
	return &Doubt{Reason: SuddenFall, Size: peak - now, Level: now, From: leastFall, Broken: true, Message: fmt.Sprintf(
		"it lost %.1f m of water between %s and %s and now reads nothing, as if its cable had flooded", peak-now, words.Clock(since), words.Clock(r.Time))}
}

// DoubtDry is for a last good reading that was never tested, and that a recovery rests on. If it is
// nothing at all, it may be a cut cable's.
func (t *Track) DoubtDry(w *Well) {
	if now := w.height(t.Good); now < dry {
		t.Doubt = &Doubt{Reason: SuddenFall, Since: t.Good.Time, Last: t.Good.Time, Level: now, From: leastFall, Broken: true,
			Message: fmt.Sprintf("it fell to %s during a danger, as a cut cable would", show(t.Good))}
	}
}

// poolLeapt returns the doubt about a pool that has risen faster than any could. Its weight would
// hold the slope up, so here a rise is the comfortable error. The doubt ends when the gauge comes back,
// or moves after the pool has had time to fill.
func (t *Track) poolLeapt(w *Well, r *sensors.Reading) *Doubt {
	if !w.isPool() || t.Good == nil {
		return nil
	}
	rise, took := w.height(r)-w.height(t.Good), r.Time.Sub(t.Good.Time)
	if t.Doubt != nil && t.Doubt.Reason == Leap && t.Latest != nil && rise > leastFall && (rise > reach(poolDrains, took) || Raw(r) == Raw(t.Latest)) {
		return t.Doubt
	}
	if rise <= reach(fastest, took) {
		return nil
	}
	return &Doubt{Reason: Leap, Message: fmt.Sprintf("it leapt from %s to %s at %s, faster than a pool could fill", show(t.Good), show(r), words.Clock(r.Time))}
}

func changedUnit(before, after float64) bool {
	ratio := max(math.Abs(before/after), math.Abs(after/before))
	return slices.ContainsFunc(unitRatios, func(unit float64) bool { return math.Abs(ratio/unit-1) < 0.03 })
}

// showsLife ends the doubt about a fall when the sensor comes back, or goes on falling as a
// recession does. Time alone never ends it: a sensor in the wrong unit stays wrong.
func (t *Track) showsLife(w *Well, r *sensors.Reading) bool {
	d, now := *t.Doubt, w.height(r)
	step := now - d.Level
	leapt := step >= leastFall && (d.Broken || step >= d.Size/2)
	if (d.From == 0 || now > d.From) && (t.Good != nil && now >= w.height(t.Good)-leastFall/3 || leapt && t.suddenFall(w, r) == nil) {
		return true
	}
	switch d.Level, d.Steps = now, d.Steps+1; {
	case d.Broken || -step < d.Size/5 || -step > 2*d.Size || Raw(r) == 0:
		d.Steps = 0
	case d.Steps >= recession:
		t.Habit.Fall, t.Habit.FallTook = float32(-step), float32(r.Time.Sub(t.Latest.Time).Seconds())
		return true
	}
	return t.doubt(r, d)
}

const (
	// A value is stuck after this many repeats and this long, and longer for a coarser sensor.
	stuckRepeats, stuckFor = 24, 48 * time.Hour
	// One that was on the move, in steps larger than it can show, gets restFor.
	restFor = 14 * 24 * time.Hour
	// Groundwater wanders by more than fineStep in stuckFor. A sensor that cannot show coarseStep may
	// rightly rest for any time.
	fineStep, coarseStep = 0.0002, 0.005
)

func (t *Track) stuck(w *Well, r *sensors.Reading) bool {
	h := &t.Habit
	if last := cmp.Or(t.Good, t.Latest); last == nil || Raw(last) != Raw(r) || w.height(r) < dry && (w.isPool() || w.height(r) > vacuum) {
		return false
	}
	if t.Doubt != nil && t.Doubt.Reason == Stuck {
		return true
	}
	if h.Repeats+1 < max(stuckRepeats, 3*h.Longest) {
		return false
	}
	still, step := r.Time.Sub(time.Unix(h.RunSince, 0)), h.resolution()*w.gain(r)
	lively := h.Seen >= settled && float64(h.Step) > 1.4*h.resolution()
	switch {
	case lively && h.Turns > 0.2 || w.height(r) <= vacuum:
		return still >= stuckFor
	case lively && !w.isPool() && still >= restFor:
		return true
	}
	return step < coarseStep && still.Hours() >= stuckFor.Hours()*max(1, step/fineStep)
}

// gain returns the metres of water in one raw unit, near a reading.
func (w *Well) gain(r *sensors.Reading) float64 {
	next := w.Sensor.Sent(r)
	next.Value++
	moved, _ := w.Sensor.Read(next, r.Air, r.Time) // a value just out of range is still worked out
	return math.Abs(w.height(&moved) - w.height(r))
}

// Rejudge takes the latest reading again, as a new calibration reads it.
func (t *Track) Rejudge(w *Well, r *sensors.Reading) {
	if t.Doubt != nil && t.Doubt.Reason != Stuck {
		t.Doubt = nil
	}
	t.JudgeWater(w, r)
}

// Recalibrate puts the last good reading in a new calibration's terms. kept is the level that was
// believed, and again the same raw value read anew, or nil if that was refused.
func (t *Track) Recalibrate(w *Well, kept, again *sensors.Reading) {
	t.Good, t.Habit.Fall, t.Habit.Peak, t.Habit.Aloft = kept, 0, 0, longestSpike
	switch {
	case t.Doubt != nil && t.Doubt.Reason == SuddenFall: // the new calibration is for what came after the fall
	case again == nil:
		t.Fault(kept.Time, Unusable, "its last raw value makes no sense in the new calibration", true)
	case !w.Holds(again):
		t.doubt(cmp.Or(t.Latest, again), w.impossible(again))
	default:
		// If the logger was changed along with the spec, the next reading will be at the old level.
		t.Good, t.Habit.Before = again, new(w.height(kept))
	}
}

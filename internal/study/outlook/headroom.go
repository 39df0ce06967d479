package outlook

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/monitor/stability"
	"github.com/slopewatch/slopewatch/internal/study/bracket"
	"github.com/slopewatch/slopewatch/sensors"
	"github.com/slopewatch/slopewatch/solver"
)

// dangers are the states that have a threshold, in the order of a room's rises.
var dangers = [2]v1alpha1.State{v1alpha1.Warning, v1alpha1.Critical}

// room is the headroom at one set of readings.
type room struct {
	// rises reach Warning and Critical: +Inf if no rise does, and −Inf if no fall leaves it.
	rises [2]float64
	// unsolved says that an analysis fails past that rise, before any threshold is crossed.
	unsolved [2]bool
}

// Headroom returns that of a verdict, or nil if it has no piezometer or a failed analysis. When
// no piezometer has been read, each starts from the declared water.
func Headroom(ctx context.Context, p *model.Plan, v *stability.Assessment) *v1alpha1.Headroom {
	if !v.Complete() {
		return nil
	}
	values := slices.Clone(v.Values)
	if len(readPiezometers(p, values)) == 0 {
		for i := range p.Sensors {
			if sensor, tip := &p.Sensors[i], p.Place(i); sensor.Kind == sensors.Piezometer {
				head := tip.Y + v.Model.PorePressure(tip)/p.Slope.Water.UnitWeight
				if table := v.Model.WaterTable(); head == tip.Y && table != nil {
					head = min(head, table.At(tip.X))
				}
				values[i] = p.ValueAt(i, head)
			}
		}
	}
	return describeRoom(p, findRoom(ctx, p, &v.Status, values, v.Analyses), values, 0)
}

func readPiezometers(p *model.Plan, values []float64) (read []int) {
	for i := range p.Sensors {
		if p.Sensors[i].Kind == sensors.Piezometer && !p.Sensors[i].OutOfService && !math.IsNaN(values[i]) {
			read = append(read, i)
		}
	}
	return read
}

// findRoom raises every piezometer's head alike, and runs every analysis afresh at each step.
func findRoom(ctx context.Context, p *model.Plan, status *v1alpha1.SlopeStatus, values []float64, analyses []solver.Analysis) *room {
	read := readPiezometers(p, values)
	if len(read) == 0 {
		return nil
	}
	// Nothing changes once every tip is dry, or once the water would lift the whole section.
	top := p.Top()
	depth := top - p.Slope.Section.Bottom
	least, most := 0.0, 0.0
	for _, i := range read {
		head := p.Head(i, values[i])
		least, most = min(least, p.Place(i).Y-head), max(most, top+2*depth-head)
	}
	known := map[float64][2]float64{}
	marginsAt := func(rise float64) [2]float64 {
		if _, ok := known[rise]; !ok {
			raised := slices.Clone(values)
			for _, i := range read {
				raised[i] += rise / p.Sensors[i].HeadPerUnit
			}
			e := stability.Evaluate(ctx, p, p.SlopeAt(raised, status), analyses)
			known[rise] = Margins(&e)
		}
		return known[rise]
	}
	r := &room{}
	for level := range dangers {
		margin := func(rise float64) float64 { return marginsAt(rise)[level] }
		near := bracket.End{Value: margin(0)}
		limit, far := least, near
		if near.Value >= 0 {
			limit = most
		}
		for step := depth / 16; far.At != limit && (far.Value >= 0) == (near.Value >= 0); step *= 2 {
			near, far.At = far, math.Copysign(min(step, math.Abs(limit)), limit)
			far.Value = margin(far.At)
		}
		if (far.Value >= 0) == (near.Value >= 0) {
			r.rises[level] = math.Copysign(math.Inf(1), near.Value)
			continue
		}
		if far.Value >= 0 {
			near, far = far, near
		}
		past, safe := bracket.Narrow(margin, far, near, 1e-4, 2e-4)
		r.rises[level], r.unsolved[level] = safe.At, math.IsInf(past.Value, -1) && safe.Value > 0.005
	}
	if ctx.Err() != nil {
		return nil
	}
	return r
}

// Margins returns the least share by which a factor exceeds its warning threshold, and its critical
// one. A failed analysis exceeds nothing.
func Margins(e *stability.Evaluation) [2]float64 {
	least := [2]float64{math.Inf(1), math.Inf(1)}
	for i := range e.Outcomes {
		o := &e.Outcomes[i]
		if o.Err != nil {
			return [2]float64{math.Inf(-1), math.Inf(-1)}
		}
		least = [2]float64{min(least[0], o.Factor()/o.Spec.Thresholds.Warning-1), min(least[1], o.Factor()/o.Spec.Thresholds.Critical-1)}
	}
	return least
}

// describeRoom gives the headroom at values, which are risen above those of the room.
func describeRoom(p *model.Plan, r *room, values []float64, risen float64) *v1alpha1.Headroom {
	if r == nil {
		return nil
	}
	h := &v1alpha1.Headroom{}
	var parts []string
	for level, field := range []**float64{&h.Warning, &h.Critical} {
		rise, state := r.rises[level]-risen, dangers[level]
		size := fmt.Sprintf("%.2f %s", math.Abs(rise), p.Spec.Units.Length())
		text := fmt.Sprintf("%s to %s", size, state)
		switch {
		case math.IsInf(rise, 1):
			text = fmt.Sprintf("no water level reaches %s", state)
		case math.IsInf(rise, -1):
			text = fmt.Sprintf("%s even with every piezometer dry", state)
		case r.unsolved[level]:
			text = fmt.Sprintf("%s to the level at which an analysis fails, short of %s", size, state)
		case rise < 0:
			text = fmt.Sprintf("%s past %s", size, state)
		}
		if parts = append(parts, text); !math.IsInf(rise, 0) {
			*field = new(math.Floor(rise*1000+1e-6) / 1000)
		}
	}
	h.Message = strings.Join(parts, "; ")
	for _, i := range readPiezometers(p, values) {
		sensor := &p.Sensors[i]
		level := func(rise float64) *float64 {
			if math.IsInf(rise, 0) {
				return nil
			}
			// To about a millimetre of water, whatever the unit and the datum.
			scale := math.Pow(10, math.Round(math.Log10(1000*math.Abs(sensor.HeadPerUnit))))
			return new(math.Round((values[i]+(rise-risen)/sensor.HeadPerUnit)*scale) / scale)
		}
		h.Triggers = append(h.Triggers, v1alpha1.Trigger{Sensor: sensor.Name, Unit: sensor.Unit, Warning: level(r.rises[0]), Critical: level(r.rises[1])})
	}
	return h
}

// farthestForecast is how many days ahead a rising trend is worth following.
const farthestForecast = 30

// forecastRoom adds the times at which the fastest rise uses the headroom up.
func forecastRoom(h *v1alpha1.Headroom, status *v1alpha1.SlopeStatus) {
	trend := status.Trend
	if trend == nil || trend.RisePerDay <= 0 {
		return
	}
	from := model.SensorNamed(status, trend.Sensor).Time
	reached := func(rise *float64) *metav1.Time {
		if rise == nil || *rise <= 0 || *rise > trend.RisePerDay*farthestForecast {
			return nil
		}
		return new(metav1.NewTime(from.Add(time.Duration(*rise / trend.RisePerDay * float64(24*time.Hour))).Round(time.Second).UTC()))
	}
	h.WarningTime, h.CriticalTime = reached(h.Warning), reached(h.Critical)
}

// TriggerOf returns a piezometer's trigger levels, or none.
func TriggerOf(h *v1alpha1.Headroom, sensor string) v1alpha1.Trigger {
	if h != nil {
		if i := slices.IndexFunc(h.Triggers, func(t v1alpha1.Trigger) bool { return t.Sensor == sensor }); i >= 0 {
			return h.Triggers[i]
		}
	}
	return v1alpha1.Trigger{}
}

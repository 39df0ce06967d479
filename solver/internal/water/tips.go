package water

import (
	"math"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
)

// tip is a piezometer in one field.
type tip struct {
	Piezometer
	// index is its place among those given.
	index int
	depth float64
	// column is the height of water over it, and read how far that stands above start, the field's own head.
	column, read, start float64
	// open is 1 for a tip in the field's ground, and falls to 0 as it goes into bedrock.
	open  float64
	sight geom.Range
	// rise is what it does to the line.
	rise float64
}

func (f *Field) measure(h *HeadField) {
	for i := range h.tips {
		t := &h.tips[i]
		t.column = max(0, t.Pressure) / (f.WaterWeight * h.FlowFactor(t.Tip.X))
		t.start = f.startAt(h, t.Tip)
		h.moistened = max(h.moistened, t.Tip.Y+min(0, t.Pressure)/f.WaterWeight-t.start)
		t.read, t.open = t.Tip.Y+t.column-t.start, 1
		if t.read < 0 && t.PoolRise > 0 {
			t.read = min(0, t.read+t.PoolRise)
		}
		if f.rock != nil && !h.Confined && t.Reads == nil {
			// A tip's sand pack reaches about a tenth of its depth above it.
			t.open = geom.Clamp(1-(f.rock.At(t.Tip.X)-t.Tip.Y)/(t.depth/10), 0, 1)
		}
		t.sight = geom.Range{From: t.Tip.X - f.reach(h, t, -1), To: t.Tip.X + f.reach(h, t, 1)}
	}
}

// wetting is how many times faster than the water in it a tip may move the line. A dry tip says only
// that the water is lower, so the first centimetre in one cannot say that it has risen by metres.
const wetting = 15

// says returns a tip's rise, given what the others say of its place. Bedrock lets a rise through, and no fall.
func (t *tip) says(others float64) float64 {
	own := min(t.read, others+wetting*t.column)
	return max(own, others+t.open*(own-others))
}

// believe sets each tip's rise. Those that lean on the others start from the most that these could
// say, and come down once. More rounds would let two dry tips magnify each other.
func (h *HeadField) believe() {
	var highest, second, lowest float64
	alone := func(t *tip) float64 { return t.says(0) }
	for i := range h.tips {
		rise := alone(&h.tips[i])
		highest, second, lowest = max(highest, rise), max(second, min(highest, rise)), min(lowest, h.tips[i].read)
	}
	var leaning []int
	for i := range h.tips {
		t, most := &h.tips[i], highest
		if alone(t) == highest {
			most = second
		}
		if t.rise = t.says(most); t.says(lowest) < t.rise && len(h.tips) > 1 {
			leaning = append(leaning, i)
		}
	}
	others := make([]float64, len(leaning))
	for k, i := range leaning {
		others[k] = h.othersAt(i)
	}
	for k, i := range leaning {
		h.tips[i].rise = min(h.tips[i].rise, h.tips[i].says(others[k]))
	}
}

// othersAt weighs the other tips' rises by the inverse square of their distance (Shepard 1968).
func (h *HeadField) othersAt(i int) float64 {
	var sum, weights float64
	at := h.tips[i].Tip
	for j := range h.tips {
		if way := h.tips[j].Tip.Plus(at, -1); j != i {
			weight := 1 / math.Max(way.Dot(way), 1e-12)
			sum, weights = sum+weight*h.tips[j].rise, weights+weight
		}
	}
	return max(sum/weights, -h.mostFall.At(at.X))
}

package solver

import (
	"math"

	"github.com/slopewatch/slopewatch/solver/internal/minimize"
)

// trial solves one surface after another in a frame. It keeps its buffers between them, so that
// a surface allocates nothing, and holds the last surface's working.
type trial struct {
	*frame
	Analysis

	// base is the surface under the slices, and head its upper end before any crack.
	base, spare Line
	head        Point
	cracked     bool
	// lifted says that it runs along the floor.
	lifted   bool
	circular bool
	arc      arc
	centre   Point
	radius   float64

	slices []slice
	pulls  []pull
	terms  []term
	// lambda is the ratio of shear to normal force between slices, and correction is Janbu's f₀.
	lambda, correction float64
	system             system
	mechanism          mechanism
	// body is set for a method by columns, whose slices are then the columns.
	body *body
	// searching lets a solve give up on a surface that no user asked for.
	searching bool
}

func newTrial(f *frame, a Analysis) *trial {
	room := a.Slices + 16
	return &trial{
		frame: f, Analysis: a,
		base: make(Line, 0, room), spare: make(Line, 0, room),
		slices: make([]slice, 0, room), terms: make([]term, 0, room),
	}
}

// placeArc makes an arc the surface. An open one ends under the ground, at the foot of a crack.
func (t *trial) placeArc(a arc, open bool) {
	t.circular, t.arc, t.centre = true, a, a.centre()
	t.radius = t.centre.distance(a.toe)
	t.base = a.trace(t.base[:0], t.Slices)
	t.settle(open)
	if len(t.base) <= t.Slices {
		t.divide()
	}
}

// placeLine makes a polyline the surface.
func (t *trial) placeLine(line Line, open bool) {
	t.circular = false
	t.base = append(t.base[:0], line...)
	t.settle(open)
	if t.Method != Wedge {
		t.divide()
		return
	}
	t.spare = t.spare[:0]
	for _, p := range t.base {
		t.spare = t.spare.extend(p, 1000*t.tolerance)
	}
	if len(t.spare) > 1 {
		t.base, t.spare = t.spare, t.base
	}
}

// settle lifts the surface out of the bedrock and cuts it at the tension crack.
func (t *trial) settle(open bool) {
	if t.lifted = dipsUnder(t.base, t.floorTop); t.lifted {
		t.base, t.spare = ride(t.spare[:0], t.base, t.floor), t.base
	}
	t.head, t.cracked = t.base.last(), false
	if t.crack.Depth > 0 {
		t.base, t.cracked = t.cutAtCrack(t.base)
	}
	t.cracked = t.cracked || open
}

func (t *trial) divide() { t.base, t.spare = spread(t.spare[:0], t.base, t.Slices), t.base }

// solve returns the factor of safety of the surface in place: +Inf when nothing drives it.
func (t *trial) solve() (float64, outcome) {
	switch {
	case t.body != nil:
		return t.solveColumns()
	case t.Method == Wedge:
		return t.solveBlocks()
	case t.Method == LogSpiral:
		return t.logSpiral()
	}
	if end := t.load(); end != solved {
		return 0, end
	}
	if len(t.members) > 0 {
		return t.solveSupported()
	}
	return t.solveSlices()
}

// load cuts the slices and applies every load but the supports.
func (t *trial) load() (end outcome) {
	if t.slices, end = t.cut(t.slices[:0], t.base); end != solved {
		return end
	}
	t.addWater(t.slices, t.base)
	if t.cracked {
		t.slices[len(t.slices)-1].addPush(t.crackWater(t.base.last()))
	}
	if len(t.flooded) > 0 && (t.Method == Ordinary || t.Method.rigorous()) {
		t.balanceSideWater(t.slices)
	}
	if t.Seismic != 0 {
		t.addSeismic(t.slices, t.Seismic)
	}
	return solved
}

func (t *trial) solveSlices() (float64, outcome) {
	switch t.Method {
	case Ordinary:
		return t.ordinary(), solved
	case Bishop:
		return t.bishop()
	case FrictionCircle:
		return t.frictionCircle()
	case Janbu:
		return t.janbu()
	case JanbuCorrected:
		factor, end := t.janbu()
		t.correction = t.janbuCorrection()
		return factor * t.correction, end
	default:
		return t.rigorous()
	}
}

// solveSupported adds the supports.
func (t *trial) solveSupported() (float64, outcome) {
	t.pulls = t.frame.pulls(t.pulls[:0], t.base)
	addPulls(t.slices, t.pulls, false, 1)
	unaided, end := t.solveSlices()
	passive := false
	for _, p := range t.pulls {
		passive = passive || p.passive
	}
	if !passive || end != solved || math.IsInf(unaided, 1) {
		return unaided, end
	}
	applied := 0.0
	return withPassive(unaided, func(share float64) (float64, outcome) {
		addPulls(t.slices, t.pulls, true, share-applied)
		applied = share
		return t.solveSlices()
	})
}

// withPassive counts passive supports at 1/F of their force, so F is the root of 1/F(share) = share.
func withPassive(unaided float64, solve func(share float64) (float64, outcome)) (float64, outcome) {
	excess := func(share float64) float64 {
		factor, end := solve(share)
		if end != solved { // too much support leaves a rigorous method with no answer
			return math.Inf(-1)
		}
		return 1/factor - share
	}
	most := 1 / math.Max(unaided, 1e-6)
	atMost := excess(most)
	for atMost > 0 && most < 1e7 { // a steep anchor can add to the drive
		most *= 2
		atMost = excess(most)
	}
	share, ok := minimize.Root(excess, 0, 1/unaided, most, atMost, 1e-6)
	if !ok || math.Abs(excess(share)) > 1e-3*share {
		return 0, notConverged
	}
	return 1 / share, solved
}

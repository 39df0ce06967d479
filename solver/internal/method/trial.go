package method

import (
	"math"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
	"github.com/slopewatch/slopewatch/solver/internal/section"
)

// Trial solves one surface after another in a frame. It keeps its buffers between them, so that
// a surface allocates nothing, and holds the last surface's working.
type Trial struct {
	*section.Frame
	Options

	// Base is the surface under the slices, and head its upper end before any crack.
	Base, spare geom.Line
	Head        geom.Point
	Cracked     bool
	// Lifted says that it runs along the floor.
	Lifted   bool
	Circular bool
	Arc      geom.Arc
	Centre   geom.Point
	Radius   float64

	Slices []section.Slice
	pulls  []section.Pull
	terms  []term
	// bends has one entry for each slice, if any envelope is a curve.
	bends    []bend
	stresses []Stress
	staging
	// Lambda is the ratio of shear to normal force between slices, and Correction is Janbu's f₀.
	Lambda, Correction float64
	system             system
	Mechanism          mechanism
	// Body is set for a method by columns, whose slices are then the columns.
	Body *Body
	// Masses is how many of real size the given surface cuts off.
	Masses int
	// Searching lets a solve give up on a surface that no user asked for.
	Searching bool
	// crackShortBy is how much less deep than the crack the surface was cut. The rows of its solid are cut shallower by as much.
	crackShortBy, shallower float64
	// Bar, when set, lets a solve return +Inf as soon as it is plain that the factor is no lower.
	Bar Bar
}

// Bar is the solution of a surface that a search is trying to better, by moving it a little.
type Bar struct{ Factor, Lambda float64 }

// NewTrial has no surface in place yet.
func NewTrial(f *section.Frame, a Options) *Trial {
	return &Trial{Frame: f, Options: a}
}

// makeRoom waits for the first surface, since most sections slide only one way.
func (t *Trial) makeRoom() {
	if room := t.Count + 16; t.spare == nil {
		t.Base, t.spare, t.Slices, t.terms = make(geom.Line, 0, room), make(geom.Line, 0, room), make([]section.Slice, 0, room), make([]term, 0, room)
	}
}

// PlaceArc makes an arc the surface. An open one ends under the ground, at the foot of a crack.
func (t *Trial) PlaceArc(a geom.Arc, open bool) {
	t.makeRoom()
	t.Circular, t.Arc, t.Centre = true, a, a.Centre()
	t.Radius = t.Centre.Distance(a.Toe)
	t.Base = a.Trace(t.Base[:0], t.Count)
	t.settle(open)
	if len(t.Base) <= t.Count {
		t.divide()
	}
}

// PlaceLine makes a polyline the surface.
func (t *Trial) PlaceLine(line geom.Line, open bool) {
	t.makeRoom()
	t.Circular = false
	t.Base = append(t.Base[:0], line...)
	t.settle(open)
	if t.Method != Wedge {
		t.divide()
		return
	}
	t.spare = t.spare[:0]
	for _, p := range t.Base {
		t.spare = t.spare.Extend(p, 1000*t.Tolerance)
	}
	if len(t.spare) > 1 {
		t.Base, t.spare = t.spare, t.Base
	}
}

// settle lifts the surface out of the bedrock and cuts it at the tension crack.
func (t *Trial) settle(open bool) {
	if t.Lifted = geom.DipsUnder(t.Base, t.FloorTop); t.Lifted {
		t.Base, t.spare = geom.Ride(t.spare[:0], t.Base, t.Floor), t.Base
	}
	t.Head, t.Cracked = t.Base.Last(), false
	if t.Crack.Depth > 0 {
		t.Base, t.Cracked = t.CutAtCrack(t.Base, t.Crack.Depth-t.shallower)
		// A crack that is deeper than a low face is high still cuts the slides through that face.
		if t.crackShortBy = 0; !t.Cracked && t.Searching {
			depth := 0.9999 * t.Deepest(t.Base)
			t.Base, t.Cracked = t.CutAtCrack(t.Base, depth)
			t.crackShortBy = t.Crack.Depth - depth
		}
	}
	t.Cracked = t.Cracked || open
}

func (t *Trial) divide() { t.Base, t.spare = geom.Spread(t.spare[:0], t.Base, t.Count), t.Base }

// Solve returns the factor of safety of the surface in place: +Inf when nothing drives it.
func (t *Trial) Solve() (float64, section.Outcome) {
	switch {
	case t.Body != nil:
		return t.solveColumns()
	case t.Method == Wedge:
		return t.solveBlocks()
	case t.Method == LogSpiral:
		return t.logSpiral()
	}
	if end := t.load(); end != section.Solved {
		return 0, end
	}
	if t.High != nil {
		t.Bar = Bar{}
		return t.threeStages()
	}
	return t.solveLoaded()
}

func (t *Trial) solveLoaded() (float64, section.Outcome) {
	if len(t.Members) > 0 {
		return t.solveSupported()
	}
	if t.Method.Rigorous() && t.clearsBar() {
		return math.Inf(1), section.Solved
	}
	return t.solveSlices()
}

// load cuts the slices and applies every load but the supports.
func (t *Trial) load() (end section.Outcome) {
	if t.Slices, end = t.Cut(t.Slices[:0], t.Base); end != section.Solved {
		return end
	}
	t.addLoads()
	return section.Solved
}

func (t *Trial) addLoads() {
	t.AddWater(t.Slices, t.Base)
	if t.addStrength(); t.Design.Permanent != 0 {
		for i := range t.Slices {
			s := &t.Slices[i]
			s.Weight += t.Design.Added(t.LoadsOn(s), s.Rise > 0)
		}
	}
	if t.Cracked {
		t.Slices[len(t.Slices)-1].AddPush(t.CrackWater(t.Base.Last()))
	}
	if len(t.Flooded) > 0 && (t.Method == Ordinary || t.Method.Rigorous()) {
		t.BalanceSideWater(t.Slices)
	}
	if t.Seismic != 0 {
		t.AddSeismic(t.Slices, t.Seismic)
	}
}

// Simplified solves the circle in place by Bishop's method, whatever the trial's own.
func (t *Trial) Simplified() (float64, section.Outcome) {
	name := t.Method
	t.Method = Bishop
	defer func() { t.Method = name }()
	return t.Solve()
}

func (t *Trial) solveSlices() (float64, section.Outcome) {
	if len(t.bends) > 0 {
		return t.followCurves((*Trial).solveStraight)
	}
	return t.solveStraight()
}

func (t *Trial) solveStraight() (float64, section.Outcome) {
	switch t.Method {
	case Ordinary:
		return t.ordinary(), section.Solved
	case Bishop:
		return t.bishop()
	case FrictionCircle:
		return t.frictionCircle()
	case Janbu:
		return t.janbu()
	case JanbuCorrected:
		factor, end := t.janbu()
		t.Correction = t.janbuCorrection()
		return factor * t.Correction, end
	default:
		return t.rigorous()
	}
}

// Area is that of the mass above the surface in place.
func (t *Trial) Area() (total float64) {
	t.WalkDepths(t.Base, func(_ int, x0, depth0, x1, depth1 float64) bool {
		total += (x1 - x0) * (depth0 + depth1) / 2
		return true
	})
	return total
}

// StaticDrive is the moment or force that turns the whole surface towards the frame's toe.
func (t *Trial) StaticDrive() float64 {
	slices, _ := t.Cut(t.Slices[:0], t.Base)
	if len(slices) == 0 {
		return math.Inf(-1)
	}
	t.AddWater(slices, t.Base)
	drive := 0.0
	for _, s := range slices {
		if t.Circular {
			drive += (t.Centre.Y-s.Y)*(s.Weight*s.Rise+s.Push) - s.Couple
		} else {
			drive += s.Weight*s.Rise + s.Push
		}
	}
	return drive
}

package remedy

import (
	"cmp"
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/study/bracket"
	"github.com/slopewatch/slopewatch/solver"
)

// job sizes one measure.
type job struct {
	*study
	now *design
	// aim is the margin to reach: 0, or less for an early step of a combination.
	aim float64
	// faces has two entries for an embankment that is unsafe on both sides. Both get the same work.
	faces []*face
	// kept is the ground that must stay clear, and barredBy the last of it that stood in the way.
	kept     []v1alpha1.ClearGround
	barredBy string
	sketching
}

func (s *study) newJob(now *design, aim float64) *job {
	j, worst := &job{study: s, now: now, aim: aim, kept: s.clearGround(now)}, now.worst()
	if len(worst.Result.Surface) == 0 || worst.Result.Rock != nil {
		return j
	}
	ground := now.plan.Slope.Section.Ground
	first := newFace(ground, &worst.Result)
	j.faces = []*face{first}
	if search, ok := worst.Analysis.Surface.(solver.Search); ok && search.Toe == nil && search.Head == nil && first.back < far {
		search.Toe = new(rangeOf(first.turned(solver.Line{xy(first.back, 0), first.ground[len(first.ground)-1]})))
		worst.Analysis.Surface = search
		if r, err := now.verdict.Model.Analyze(s.ctx, worst.Analysis); err == nil && r.Factor < now.needOf(worst)*(1+aim) && (r.Head.X-r.Toe.X)*first.sign < 0 {
			j.faces = append(j.faces, newFace(ground, &r))
		}
	}
	return j
}

func (j *job) design(measure Measure) *design {
	d := j.sketch(func() *design { return j.draw(measure) })
	j.explainBar(d)
	d.measure = measure
	return d
}

func (j *job) draw(measure Measure) (d *design) {
	rock := j.now.worst().Result.Rock != nil
	switch {
	case measure == Drain && j.now.spec.Seepage != nil:
		d = j.toeDrain()
	case measure == Drain:
		d = j.drain()
	case rock && measure == Anchors:
		d = j.bolts()
	case rock:
		d = j.nothing("a rock wedge has the shape that its joints give it; only drains and bolts are sized for one")
	case len(j.faces) == 0 || j.faces[0].height() <= 0:
		d = j.nothing("the slide is on no face of the ground")
	default:
		d = map[Measure]func() *design{
			Bench: j.bench, Flatten: j.flatten, Unload: j.unload, LightFill: j.lightFill, Berm: j.berm, Buttress: j.buttress,
			Piles: j.piles, Anchors: j.anchors, Wall: j.wall,
		}[measure]()
		if len(j.faces) > 1 && len(d.quantities) > 0 {
			d.description += ", on both faces"
		}
	}
	return d
}

// nothing is the slope as it stands, for a measure that cannot help.
func (j *job) nothing(why string) *design {
	d := *j.now
	d.work = work{description: why}
	return &d
}

// costly says that one analysis takes tens of milliseconds, so that fewer shapes should be tried.
func (j *job) costly() bool {
	work := 0
	for _, o := range j.now.verdict.Outcomes {
		work += o.Result.SurfacesTried * map[bool]int{true: 3, false: 1}[o.Result.Method == solver.Spencer || o.Result.Method == solver.MorgensternPrice]
	}
	return work > 8_000 || j.now.spec.Seepage != nil
}

// some returns all the choices, or for a costly slope every other one.
func (j *job) some(choices ...float64) (kept []float64) {
	for i, choice := range choices {
		if i%2 == 0 || !j.costly() {
			kept = append(kept, choice)
		}
	}
	return kept
}

func (j *job) enough(d *design) bool { return d.margin >= j.aim }

// try judges a site, unless it is nil or cannot be built.
func (j *job) try(at *site) *design {
	if at != nil {
		bar := j.trespass(at)
		if bar == "" {
			return j.judge(at)
		}
		j.barredBy = bar
	}
	return &design{margin: math.Inf(-1)}
}

// least returns the smallest size, to a hundredth, that is enough; failing that, the best of those
// from first to most. build returns nil for a size that cannot be built.
func (j *job) least(first, most float64, build func(size float64) *site) *design {
	best, tried := j.nothing("no size of it raises the factor"), map[float64]*design{}
	at := func(size float64) *design {
		size = math.Ceil(size*100) / 100
		if tried[size] == nil {
			if tried[size] = (&design{margin: math.Inf(-1)}); j.ctx.Err() == nil {
				tried[size] = j.try(build(size))
			}
		}
		return tried[size]
	}
	short, setbacks := bracket.End{Value: j.now.margin - j.aim}, 0
	for size := min(first, most); short.At < most && size > 0; size = min(2*size, most) {
		// Where a size cannot be built, a smaller one may still be enough.
		for ; math.IsInf(at(size).margin, -1) && setbacks < 6; setbacks++ {
			most, size = size, (short.At+size)/2
		}
		d := at(size)
		if j.enough(d) {
			_, end := bracket.Narrow(func(size float64) float64 { return at(size).margin - j.aim }, short, bracket.End{At: size, Value: d.margin - j.aim}, max(0.01, 0.003*size), map[bool]float64{true: 4e-3, false: 5e-4}[j.costly()])
			return at(end.At)
		}
		if short = (bracket.End{At: size, Value: d.margin - j.aim}); d.margin > best.margin+2e-3 {
			best = d
		} else if j.quick && len(best.quantities) > 0 && !math.IsInf(d.margin, -1) {
			break // another surface has taken over, which more of the same will not help
		}
	}
	return best
}

// better prefers a design that is enough, and then the less work; of two that are not, the safer.
func (j *job) better(a, b *design) bool {
	amount := func(d *design) (total float64) {
		for _, item := range Items {
			total += d.quantities[item]
		}
		return total
	}
	if j.enough(a) && j.enough(b) {
		return amount(a) < amount(b)
	}
	return !j.enough(b) && (j.enough(a) || a.margin > b.margin+2e-3)
}

// bestShare tries a second dimension, as a share of the face's height, on a grid and then closely.
func (j *job) bestShare(grid []float64, size func(share float64) *design) *design {
	var best *design
	at := 0.0
	try := func(share float64) {
		if d := size(share); best == nil || j.better(d, best) {
			best, at = d, share
		}
	}
	for _, share := range j.some(grid...) {
		try(share)
	}
	for step := (grid[1] - grid[0]) / 2; step > 0.015 && (j.enough(best) && !j.costly() || step > 0.07); step /= 2 {
		for _, share := range []float64{at - step, at + step} {
			if share > 0.03 && share <= 1 && len(best.quantities) > 0 {
				try(share)
			}
		}
	}
	return best
}

// materialAt returns the material at a place in the section, or the nearest above or under it.
func (j *job) materialAt(p solver.Point) int {
	region := slices.MinFunc(j.now.verdict.Model.Regions(), func(a, b solver.Region) int {
		away := func(r solver.Region) float64 {
			return far*max(0, r.Top[0].X-p.X, p.X-r.Top[len(r.Top)-1].X) + max(0, p.Y-r.Top.At(p.X), r.Bottom.At(p.X)-p.Y)
		}
		return cmp.Compare(away(a), away(b))
	})
	return slices.IndexFunc(j.now.plan.Slope.Materials, func(m solver.Material) bool { return m.Name == region.Material })
}

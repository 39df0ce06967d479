package model

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/solver"
)

// beyond returns the points of the ground on one side of an x, the nearest first.
func beyond(ground solver.Line, x, side float64) solver.Line {
	points := slices.DeleteFunc(slices.Clone(ground), func(at solver.Point) bool { return side*(at.X-x) < 0 })
	if side < 0 {
		slices.Reverse(points)
	}
	return points
}

// leastBank is how far the ground must fall behind a high place for that to be a crest.
func (p *Plan) leastBank() float64 { return 30 * p.LengthOf("cm") }

// crestBeyond returns where the ground on one side of a span stops rising. No pool ends part of the way up a
// face, whatever its gauge's span says, and a dip in a foreshore or a berm is no crest.
func (p *Plan) crestBeyond(span solver.Range, side float64) solver.Point {
	ground, x := p.Slope.Section.Ground, span.To
	if side < 0 {
		x = span.From
	}
	crest := solver.Point{X: x, Y: ground.At(x)}
	for _, at := range beyond(ground, x, side) {
		if at.X != x && at.Y < crest.Y-p.leastBank() {
			break
		} else if at.Y > crest.Y {
			crest = at
		}
	}
	return crest
}

// spillsAt returns the lowest crest between the water in a span and lower land, or nil if there is none.
func (p *Plan) spillsAt(span solver.Range) (lowest *solver.Point) {
	ground, step := p.Slope.Section.Ground, p.leastBank()
	span = p.poolWithin(span)
	bed, _ := basin(ground, span.From, span.To)
	for _, side := range []float64{-1, 1} {
		crest := p.crestBeyond(span, side)
		if crest.Y < bed+step || !slices.ContainsFunc(beyond(ground, crest.X, side), func(at solver.Point) bool { return at.Y < crest.Y-step }) {
			continue
		}
		for _, at := range beyond(ground, (span.From+span.To)/2, side) { // a span may end past its crest
			if at.X > span.From && at.X < span.To && at.Y > crest.Y {
				crest = at
			}
		}
		for _, section := range p.Slope.Terrain.Sections {
			if bank := beyond(section.Ground, (span.From+span.To)/2, side); len(bank) > 0 {
				crest = slices.MinFunc([]solver.Point{crest, slices.MaxFunc(bank, byElevation)}, byElevation)
			}
		}
		if lowest == nil || crest.Y < lowest.Y {
			lowest = &crest
		}
	}
	return lowest
}

func byElevation(a, b solver.Point) int { return cmp.Compare(a.Y, b.Y) }

// poolWithin returns the span of the seepage boundaries that a gauge's span sets, or that span if there is none.
func (p *Plan) poolWithin(span solver.Range) solver.Range {
	all := solver.Range{From: math.Inf(1), To: math.Inf(-1)}
	for _, b := range p.poolsSetBy(span) {
		for _, at := range b.Along {
			all = solver.Range{From: min(all.From, at.X), To: max(all.To, at.X)}
		}
	}
	if all.From > all.To {
		return span
	}
	return all
}

// Overtopping describes a level of gauge i's pool that runs over its crest, or returns "".
func (p *Plan) Overtopping(i int, level float64) string { return p.overCrest(level, p.mounts[i].crest) }

// overCrest allows a centimetre for the gauge's error. crest may be nil.
func (p *Plan) overCrest(level float64, crest *solver.Point) string {
	if crest == nil || !(level > crest.Y+p.LengthOf("cm")) {
		return ""
	}
	return fmt.Sprintf("the pool, at %.5g, runs over the crest at [%.5g, %.5g]", level, crest.X, crest.Y)
}

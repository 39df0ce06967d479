package water

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
)

// level is what the tips do to the line at one depth: they lift it by rise, lower it by fall, and let
// it stand as much as excess above the ground.
type level struct{ depth, rise, fall, excess float64 }

func (a level) toward(b level, share float64) level {
	return level{a.depth, a.rise + (b.rise-a.rise)*share, a.fall + (b.fall-a.fall)*share, a.excess + (b.excess-a.excess)*share}
}

// profile is a run of levels, the shallowest first. It is linear between them, and held beyond.
type profile []level

func (p profile) at(depth float64) level {
	i := sort.Search(len(p)-1, func(i int) bool { return p[i].depth >= depth })
	l := p[i]
	if i > 0 && depth < l.depth {
		l = l.toward(p[i-1], (l.depth-depth)/(l.depth-p[i-1].depth))
	}
	l.depth = depth
	return l
}

// trimmed keeps one level of a profile that is the same throughout.
func (p profile) trimmed() profile {
	for _, l := range p {
		if l.depth = p[0].depth; l != p[0] {
			return p
		}
	}
	return p[:1]
}

type borehole struct {
	x      float64
	levels profile
}

// boreholes run from left to right. The field is linear between them, and held beyond.
type boreholes []borehole

func (b boreholes) after(x float64) int {
	return sort.Search(len(b)-1, func(i int) bool { return b[i].x >= x })
}

func (b boreholes) at(x, depth float64) level {
	i := b.after(x)
	l := b[i].levels.at(depth)
	if i > 0 && x < b[i].x {
		l = l.toward(b[i-1].levels.at(depth), (b[i].x-x)/(b[i].x-b[i-1].x))
	}
	return l
}

// Tips are one nest when they are under nested times as far apart along the section as in depth, and
// side by side when over apart times. Between the two the field is a blend of both views.
const nested, apart = 0.5, 2.0

// steepest is the greatest gradient of head between two tips. Past it the higher reading counts.
const steepest = 4

// drill returns a borehole at each tip, with the profile of its nest.
func (f *Field) drill(h *HeadField) boreholes {
	for i := range h.tips {
		for _, other := range h.tips {
			t := &h.tips[i]
			if over := other.rise - t.rise; over > steepest*math.Abs(other.Tip.X-t.Tip.X) {
				t.rise += max(0, over-steepest*other.Tip.Distance(t.Tip))
			}
		}
	}
	gaps, nests := spacings(h.tips), map[[2]int]profile{}
	holes := make(boreholes, len(h.tips))
	for i := range holes {
		var blend profile
		first, last := i, i
		for from := nested; from < apart; {
			for first > 0 && gaps[first] <= from {
				first--
			}
			for gaps[last+1] <= from {
				last++
			}
			nest, to := [2]int{first, last}, min(apart, gaps[first], gaps[last+1])
			if nests[nest] == nil {
				nests[nest] = f.profileOf(h, h.tips[first:last+1])
			}
			wider := slices.Clone(nests[nest])
			for k := 0; k < len(wider) && blend != nil; k++ {
				wider[k] = wider[k].toward(blend.at(wider[k].depth), (from-nested)/(to-nested))
			}
			blend, from = wider, to
		}
		holes[i] = borehole{h.tips[i].Tip.X, blend.trimmed()}
	}
	return holes
}

// spacings returns, for the gap to the left of each tip and for that after the last, the least ratio of
// distance along the section to distance in depth of any pair across it.
func spacings(tips []tip) []float64 {
	gaps := slices.Repeat([]float64{math.Inf(1)}, len(tips)+1)
	// A tip has no need of another's depth if some third one reads it from nearer.
	need := func(i, j int, most float64) float64 {
		for k := range tips {
			if along := tips[k].Tip.X - tips[i].Tip.X; k != j && math.Abs(along) < most {
				most = min(most, math.Hypot(along, tips[k].depth-tips[j].depth))
			}
		}
		return most
	}
	for i := range tips {
		least := math.Inf(1)
		for j := len(tips) - 1; j > i; j-- {
			along, down := tips[j].Tip.X-tips[i].Tip.X, min(math.Abs(tips[j].depth-tips[i].depth), math.Abs(tips[j].Tip.Y-tips[i].Tip.Y))
			if along == 0 {
				least = 0
			} else if along < min(apart, least)*down {
				least = min(least, along/need(j, i, need(i, j, down)))
			}
			gaps[j] = min(gaps[j], least)
		}
	}
	return gaps
}

func (f *Field) profileOf(h *HeadField, nest []tip) (p profile) {
	for _, t := range nest {
		var l level
		for k, other := range nest {
			slack := steepest * math.Abs(other.depth-t.depth)
			rise, excess := other.rise-slack, other.start+min(other.rise, other.read)-f.ceiling(h, other.Tip.X, other.start)-slack
			if l.excess = max(l.excess, excess); k == 0 || rise > l.rise {
				l.rise = rise
			}
		}
		p = append(p, level{t.depth, max(0, l.rise), max(0, -l.rise), l.excess})
	}
	return sortedLevels(p)
}

func sortedLevels(p profile) profile {
	slices.SortFunc(p, func(a, b level) int { return cmp.Compare(a.depth, b.depth) })
	return slices.CompactFunc(p, func(a, b level) bool { return a.depth == b.depth })
}

// pinShores brings the table back to its line at the edges of standing water. A puddle has less of a
// grip, and so has a shore that a tip stands beside.
func (f *Field) pinShores(h *HeadField) {
	type pin struct{ x, grip float64 }
	var pins []pin
	depth := 0.0
	for _, t := range h.tips {
		depth += t.depth / float64(len(h.tips))
	}
	for _, shore := range f.Flooded {
		deepest := 0.0
		for _, p := range f.site.Ground.Between(shore.From, shore.To) {
			deepest = max(deepest, f.Skyline.At(geom.Clamp(p.X, shore.From+f.site.Tolerance, shore.To-f.site.Tolerance))-p.Y)
		}
		for _, x := range []float64{shore.From, shore.To} {
			grip := min(1, deepest/(depth/10))
			for _, t := range h.tips {
				grip = min(grip, math.Abs(t.Tip.X-x)/(t.depth/2))
			}
			if x > f.site.Left && x < f.site.Right && grip > 0 {
				pins = append(pins, pin{x, grip})
			}
		}
	}
	slices.SortStableFunc(pins, func(a, b pin) int { return cmp.Compare(b.grip, a.grip) })
	for _, p := range pins {
		i := h.boreholes.after(p.x)
		levels := sortedLevels(slices.Concat(h.boreholes[max(0, i-1)].levels, h.boreholes[i].levels))
		for k, l := range levels {
			levels[k] = h.boreholes.at(p.x, l.depth).toward(level{}, p.grip)
		}
		if p.x > h.boreholes[i].x {
			i++
		}
		if p.grip == 1 || len(h.boreholes[max(0, i-1)].levels)+len(h.boreholes[min(i, len(h.boreholes)-1)].levels) == 2 {
			levels = levels[:1]
		}
		h.boreholes = slices.Insert(h.boreholes, i, borehole{p.x, levels})
	}
}

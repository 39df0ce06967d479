package remedy

import (
	"cmp"
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/solver"
)

// cut digs each face down to a line. Like fill, it returns nil if the work runs out of the section.
func (j *job) cut(line func(*face) solver.Line) *site {
	at, old := j.now.fork(), j.openGround()
	ground := old
	for _, f := range j.faces {
		ground = lower(ground, only(f.turned(line(f)), far))
	}
	return j.reshape(at, cutItem, old, ground)
}

// fill builds each face up to a line.
func (j *job) fill(item Item, material v1alpha1.Material, line func(*face) solver.Line) *site {
	at, old := j.now.fork(), j.openGround()
	ground, name := old, at.addMaterial(j.asPlaced(material))
	placed := &at.spec.Materials[len(at.spec.Materials)-1]
	if at.readings != nil && j.now.plan.SolvesWater() { // or a tip's rise would be carried up into it
		placed.Ru = new(0.0)
	}
	for _, f := range j.faces {
		outline := f.turned(line(f))
		filled := higher(ground, only(outline, -far))
		if area, r := difference(ground, filled); area > 0 {
			at.paint(name, over(ground, solver.Range{From: r.From - 0.002, To: r.To + 0.002}), f.crest.Y+f.height())
			if table := j.now.verdict.Model.WaterTable(); table != nil && slices.ContainsFunc(over(ground, r), func(p solver.Point) bool { return table.At(p.X) > p.Y-0.1 }) {
				at.note("The fill covers wet ground, and must drain freely so that the water does not rise into it")
			}
			for _, pool := range j.now.verdict.Model.StandingWater() {
				if shore := rangeOf(pool); shore.From < r.To && shore.To > r.From {
					placed.Ru = nil
					at.note("The fill stands in the water; check that the channel can spare the room")
				}
			}
		}
		ground = filled
	}
	return j.reshape(at, item, old, ground)
}

// openGround is the ground, carried on far beyond each end that is level.
func (j *job) openGround() solver.Line {
	ground := j.now.plan.Slope.Section.Ground
	r, height := rangeOf(ground), j.faces[0].height()
	if math.Abs(ground.At(r.From+height/2)-ground[0].Y) < 0.01*height {
		r.From -= 40 * height
	}
	if math.Abs(ground.At(r.To-height/2)-ground[len(ground)-1].Y) < 0.01*height {
		r.To += 40 * height
	}
	return over(ground, r)
}

// reshape gives a site its new ground, and fits everything else to it.
func (j *job) reshape(at *site, item Item, old, ground solver.Line) *site {
	volume, changed := difference(old, ground)
	open, present := rangeOf(old), rangeOf(j.now.plan.Slope.Section.Ground)
	if volume == 0 {
		return j.now.fork()
	}
	if math.Abs(ground[0].Y-old[0].Y) > 1e-3 || math.Abs(ground[len(ground)-1].Y-old[len(old)-1].Y) > 1e-3 {
		return nil
	}
	// The search needs room beyond the work, though no more than it had beyond the face.
	f := j.faces[0]
	corners := rangeOf(f.turned(solver.Line{f.toe, f.crest}))
	added := func(had, left float64) float64 {
		if left >= min(had, 1.5*f.height()) {
			return 0
		}
		return min(had, 2.5*f.height()) - left
	}
	section := solver.Range{
		From: max(open.From, present.From-added(corners.From-present.From, changed.From-present.From)),
		To:   min(open.To, present.To+added(present.To-corners.To, present.To-changed.To)),
	}
	if section != present {
		at.widen(present, section)
		at.note("The section is widened, on level ground, to run from x = %.1f to %.1f", section.From, section.To)
	}
	at.spec.Section.Ground, at.quantities[item] = written(over(ground, section)), round(volume)
	ground = lineOf(at.spec.Section.Ground)
	if water := at.spec.Water; water != nil && water.Table != nil && item == cutItem {
		// Water that a cut lays bare runs off. Left as declared, it would stand there and hold the slope up.
		table := over(lineOf(water.Table), section)
		if drained := underSky(table, ground, j.now.verdict.Model); !slices.Equal(drained, table) {
			water.Table = written(drained)
			if lost, _ := difference(table, drained); lost > 0.005*(section.To-section.From) {
				at.note("The cut meets the water table, and needs a drain at its foot")
			}
		}
	}
	if at.spec.Seepage != nil {
		at.drape(old, ground, present, changed, 0.01*f.height())
	} else if water := at.spec.Water; water != nil && water.Grid != nil {
		j.spreadGrid(water.Grid, ground, present)
	}
	at.refit(old, ground)
	at.openSearches(old, ground, changed)
	return at
}

// widen carries the layers that reach the section's ends on to its new ends, level.
func (s *site) widen(from, to solver.Range) {
	for i := range s.spec.Section.Layers {
		layer := &s.spec.Section.Layers[i]
		if line := lineOf(layer.Below); line != nil {
			r := rangeOf(line)
			if r.From <= from.From {
				r.From = min(r.From, to.From)
			}
			if r.To >= from.To {
				r.To = max(r.To, to.To)
			}
			layer.Below = written(over(line, r))
		}
		layer.Polygon = stretch(stretch(layer.Polygon, from.From, to.From, -1), from.To, to.To, 1)
	}
}

// stretch draws out each side of a polygon that lies at or beyond an edge of the section.
func stretch(polygon []v1alpha1.Point, edge, to, outward float64) (out []v1alpha1.Point) {
	beyond := func(i int) bool { return outward*(polygon[(i+len(polygon))%len(polygon)][0]-edge) >= 0 }
	for i, p := range polygon {
		moved := v1alpha1.Point{round(to), p[1]}
		switch {
		case !beyond(i) || outward*(to-p[0]) <= 0 || (!beyond(i-1) && !beyond(i+1)):
			out = append(out, p)
		case !beyond(i - 1):
			out = append(out, p, moved)
		case !beyond(i + 1):
			out = append(out, moved, p)
		default:
			out = append(out, moved)
		}
	}
	return out
}

// refit drops what a cut takes away, and keeps the tips of piles where they are.
func (s *site) refit(old, ground solver.Line) {
	bare := func(p v1alpha1.Point) bool {
		return p[1] > max(ground.At(p[0]), before(ground, p[0]))+0.01 && ground.At(p[0]) < old.At(p[0])-0.01
	}
	supports := func() int {
		return len(s.spec.Anchors) + len(s.spec.Nails) + len(s.spec.Piles) + len(s.spec.Geosynthetics)
	}
	count := supports()
	s.spec.Geosynthetics = slices.DeleteFunc(s.spec.Geosynthetics, func(g v1alpha1.Geosynthetic) bool {
		return bare(v1alpha1.Point{(g.From[0] + g.To[0]) / 2, (g.From[1] + g.To[1]) / 2})
	})
	s.spec.Anchors = slices.DeleteFunc(s.spec.Anchors, func(a v1alpha1.Anchor) bool { return bare(a.Head) || bare(a.End) })
	s.spec.Nails = slices.DeleteFunc(s.spec.Nails, func(n v1alpha1.Nail) bool { return bare(n.Head) || bare(n.End) })
	for i := range s.spec.Piles {
		pile := &s.spec.Piles[i]
		pile.Length = round(pile.Length + ground.At(pile.X) - old.At(pile.X))
	}
	if s.spec.Piles = slices.DeleteFunc(s.spec.Piles, func(p v1alpha1.Pile) bool { return p.Length <= 0 }); supports() < count {
		s.note("The cut takes away some of the present supports")
	}
	s.spec.Piezometers = slices.DeleteFunc(s.spec.Piezometers, func(p v1alpha1.Piezometer) bool {
		gone := p.Tip[1] > max(ground.At(p.Tip[0]), before(ground, p.Tip[0]))
		if gone {
			delete(s.readings, string(p.Name))
			s.note("The cut takes away %s", p.Name)
		}
		return gone
	})
	for i := range s.spec.Piezometers { // a depth to water is still measured from the old collar
		if p := &s.spec.Piezometers[i]; p.Measures == "DepthToWater" {
			p.Collar = cmp.Or(p.Collar, new(round(old.At(p.Tip[0]))))
		}
	}
}

// openSearches lets each search reach the new ground, and brings a given surface up through a fill.
func (s *site) openSearches(old, ground solver.Line, changed solver.Range) {
	for i := range s.spec.Analyses {
		a := &s.spec.Analyses[i]
		if a.Surface == nil {
			continue
		}
		if search := a.Surface.Search; search != nil {
			for _, limit := range []v1alpha1.Range{search.Head, search.Toe} {
				if room := (changed.To - changed.From) / 2; limit != nil {
					limit[0], limit[1] = round(min(limit[0], changed.From-room)), round(max(limit[1], changed.To+room))
				}
			}
		}
		line := a.Surface.Polyline
		if line == nil {
			continue
		}
		if line[0][1] > line[len(line)-1][1] {
			slices.Reverse(line)
		}
		if toe, cover := line[0], ground.At(line[0][0])-line[0][1]; cover > 0.01 && ground.At(toe[0]) > old.At(toe[0])+0.01 {
			// A passive wedge rises at about 45° − φ/2, which for a fill is 30°.
			exit := v1alpha1.Point{round(toe[0] + math.Copysign(2*cover*math.Sqrt(3), toe[0]-line[len(line)-1][0])), round(toe[1] + 2*cover)}
			if a.Surface.Polyline = slices.Insert(line, 0, exit); a.Wedge != nil {
				a.Wedge.InnerAngles = nil
			}
		}
	}
}

package solver

import (
	"context"
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
	"github.com/slopewatch/slopewatch/solver/internal/method"
	"github.com/slopewatch/slopewatch/solver/internal/search"
	"github.com/slopewatch/slopewatch/solver/internal/section"
)

func (s Search) check(c *checker, m *Model, a Analysis) {
	f := m.hill.Frames[0]
	ground := worldLine(f, geom.Line{f.Ground[0], f.Ground.Last()})
	switch {
	case !slices.Contains([]Shape{"", Circular, NonCircular, Ellipsoid, Cylinder}, s.Shape):
		c.fail("surface.search.shape", "must be Circular, NonCircular, Ellipsoid or Cylinder, not %q", s.Shape)
	case s.Ends != "" && s.Shape != Cylinder:
		c.fail("surface.search.ends", "belong to the shape Cylinder")
	case method.Name(a.Method).Columns():
		s.checkSolids(c, m)
	case s.Shape == Ellipsoid || s.Shape == Cylinder:
		c.fail("surface.search.shape", "%s is in three dimensions; use the method Bishop3D or Hovland", s.Shape)
	case s.Shape == NonCircular && a.Method == Bishop:
		c.fail("surface.search.shape", "%s", needsCircle(a.Method))
	}
	for i, r := range []*Range{s.Head, s.Toe} {
		if field := "surface.search." + []string{"head", "toe"}[i]; r != nil {
			c.point(path{}, field, Point{r.From, r.To})
			if r.From > r.To {
				c.fail(field, "must go from the lesser x to the greater, not from %g to %g", r.From, r.To)
			}
			if r.To < ground[0].X || r.From > ground[1].X {
				c.fail(field, "x from %g to %g is outside the section, %.10g to %.10g", r.From, r.To, ground[0].X, ground[1].X)
			}
		}
	}
	_, high := f.Ground.Elevations()
	c.within(path{}, "surface.search.minDepth", s.MinDepth, 0, high)
	c.count("surface.search.through", len(s.Through), MaxItems)
	for i, gate := range s.Through {
		at := path{"surface.search.through", i}
		c.within(at, "x", gate.X, ground[0].X, ground[1].X)
		c.finite(at, "bottom", gate.Bottom)
		c.within(at, "top", gate.Top, gate.Bottom, geom.MaxMagnitude)
	}
	if len(a.Wedge.InnerAngles) > 0 {
		c.fail("wedge.innerAngles", "belong to a given polyline; a search finds its own")
	}
}

func (s Search) checkSolids(c *checker, m *Model) {
	c.ends("surface.search.ends", s.Ends)
	if s.Shape == NonCircular {
		c.fail("surface.search.shape", "a search by columns takes Ellipsoid or Cylinder")
	}
	if math.IsInf(m.hill.Land.Across.To, 1) {
		c.fail("surface.search", "a search by columns needs terrain.width or terrain.sections, because the wider a slide, the lower its factor")
	}
}

func (s Search) limits(a Analysis) search.Limits {
	out := search.Limits{
		Polylines: s.Shape == NonCircular, Ellipsoids: s.Shape == Ellipsoid, Cones: s.Ends == ConeEnds,
		Head: (*geom.Range)(s.Head), Toe: (*geom.Range)(s.Toe), MinDepth: s.MinDepth, Quick: s.Quick, Blocks: a.Wedge.Blocks,
	}
	for _, r := range s.Near {
		if len(r.Surface) > 1 {
			out.Near = append(out.Near, search.Hint{Line: inner(r.Surface), Rightward: r.Toe.X > r.Head.X})
		}
	}
	for _, gate := range s.Through {
		out.Through = append(out.Through, search.Gate(gate))
	}
	return out
}

func (s Search) analyze(ctx context.Context, m *Model, a Analysis) (Result, error) {
	if s.Quick {
		a.Slices = min(a.Slices, 16)
	}
	var h *search.Hunt
	var best search.Found
	if method.Name(a.Method).Columns() {
		h, best = s.limits(a).SearchSolids(ctx, m.hill, a.options())
	} else {
		h = search.NewHunt(ctx, m.hill, a.options(), s.limits(a))
		best = h.Run()
	}
	if err := ctx.Err(); err != nil {
		return Result{}, err
	}
	r, err := m.concludeSearch(h, best, a)
	if r.Body != nil {
		a.Method, s.Shape = Method(method.Name(a.Method).Planar()), Circular
		if flat, err := s.analyze(ctx, m.through(r.Body.Solid.Offset), a); err == nil {
			r.Factor2D = flat.Factor
		}
	}
	return r, err
}

func (m *Model) concludeSearch(h *search.Hunt, best search.Found, a Analysis) (Result, error) {
	const field = "surface.search"
	if best.Factor >= search.Astray {
		return explainNothing(h, field)
	}
	d := best.Side
	if best.Line == nil {
		d.PlaceArc(best.Arc, false)
	} else {
		d.InnerAngles = best.Angles
		d.PlaceLine(best.Line, false)
	}
	r, err := solution{d.Trial, m, a}.conclude(field)
	if err != nil {
		return r, err
	}
	r.SurfacesTried = h.Tried
	warnOfLimits(d, &r)
	if h.Missed < 0.95*r.Factor {
		r.UnsolvedFactor = h.Missed
		r.warn(Unsolved, "%s has no solution on some circles for which Bishop gives as little as %.3f; add a Bishop analysis or a tension crack", r.Method, h.Missed)
	}
	return r, nil
}

// explainNothing tells a section that nothing drives from a search that failed.
func explainNothing(h *search.Hunt, field string) (Result, error) {
	limited := h.Head != nil || h.Toe != nil || len(h.Through) > 0
	switch {
	case h.Ends[section.NotConverged] > 0:
		return Result{}, failure(section.NotConverged, field)
	case h.Ends[section.NeedsTension] > 0:
		return Result{}, failure(section.NeedsTension, field)
	case h.Ends[section.Solved] == 0 && h.Ends[section.EntersBedrock] > 0 && !limited:
		return Result{}, invalid(field, "finds only bedrock, in which nothing slides")
	case limited || (h.Ends[section.Solved] == 0 && h.Ends != [len(h.Ends)]int{}):
		return Result{}, failure(section.OutOfLimits, field)
	}
	r := undriven(Method(h.Sides[0].Method))
	r.SurfacesTried = h.Tried
	return r, nil
}

func warnOfLimits(d *search.Side, r *Result) {
	h := d.Hunt
	near := 2e-3 * r.Length
	for _, end := range []struct {
		name  string
		x     float64
		limit *geom.Range
	}{{"toe", d.Base[0].X, h.Toe}, {"head", d.Head.X, h.Head}} {
		x := world(d.Frame, geom.Point{X: end.x}).X
		switch {
		case end.x-d.Left < near || d.Right-end.x < near:
			r.warn(SearchLimit, "the critical surface's %s is at the edge of the section (x = %.6g); extend the ground line, or a lower factor may be missed", end.name, x)
		case end.limit != nil && (x-end.limit.From < near || end.limit.To-x < near):
			r.warn(SearchLimit, "the critical surface's %s is at the limit of its range (x = %.6g); a wider range may give a lower factor", end.name, x)
		}
	}
	if geom.DipsUnder(d.Base, near) {
		r.warn(SearchLimit, "the critical surface reaches the section's bottom; unless firm ground lies there, lower it")
	}
	switch depth := d.Deepest(d.Base); {
	case h.MinDepth > 0 && depth < 1.01*h.MinDepth:
		r.warn(SearchLimit, "the critical surface is at the least depth allowed; shallower ones have a lower factor")
	case h.MinDepth == 0 && depth < 0.02*d.Relief:
		r.warn(ShallowSlide, "the critical slide is only %.2g deep, a ravelling of the face; set minDepth to look at deeper ones", depth)
	}
}

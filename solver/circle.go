package solver

import (
	"context"
	"math"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
	"github.com/slopewatch/slopewatch/solver/internal/method"
	"github.com/slopewatch/slopewatch/solver/internal/section"
)

func (circle Circle) check(c *checker, m *Model, a Analysis) {
	c.point(path{}, "surface.circle.center", circle.Center)
	c.positive(path{}, "surface.circle.radius", circle.Radius)
	if a.Method == Wedge {
		c.fail("surface.circle", "Wedge slides blocks on straight pieces; give a polyline or a search, or use Bishop or Spencer")
	}
	if c.err == nil && !c.placesLater {
		_, c.err = circle.place(m, a, "surface.circle")
	}
}

func (circle Circle) analyze(_ context.Context, m *Model, a Analysis) (Result, error) {
	t, err := circle.place(m, a, "surface.circle")
	if err != nil {
		return Result{}, err
	}
	return solution{t, m, a}.conclude("surface.circle")
}

func (circle Circle) place(m *Model, a Analysis, field string) (*method.Trial, error) {
	f := m.hill.Frames[0]
	centre := f.Local(geom.Point(circle.Center))
	under := func(x float64) float64 {
		dx := x - centre.X
		return centre.Y - math.Sqrt(math.Max(0, circle.Radius*circle.Radius-dx*dx))
	}
	xs := geom.CircleCrossings(geom.AppendXs(geom.AppendXs(nil, f.Ground), f.Floor), f.Ground, centre, circle.Radius)
	return weakest(f.Masses(under, xs, centre.X-circle.Radius, centre.X+circle.Radius), a, field, func(span geom.Range) (*method.Trial, error) {
		return circle.placeBetween(m, a, field, [2]geom.Point{geom.Pt(span.From, under(span.From)), geom.Pt(span.To, under(span.To))})
	})
}

func (circle Circle) placeBetween(m *Model, a Analysis, field string, ends [2]geom.Point) (*method.Trial, error) {
	f := m.hill.Frames[0]
	for i, inward := range []float64{1, -1} {
		if x := ends[i].X; (x == f.Left || x == f.Right) && f.Buried(ends[i], inward) > f.EndSlack() {
			return nil, invalid(field, "leaves the section under the ground at x = %.6g; extend the ground line", world(f, ends[i]).X)
		}
	}
	half := ends[0].Distance(ends[1]) / 2
	offset := math.Sqrt(math.Max(0, circle.Radius*circle.Radius-half*half))
	t := m.downhill(a, func(t *method.Trial) {
		line := t.LocalLine(f.WorldLine(ends[:]))
		// A circle that turns vertical under the ground goes on as an open crack.
		t.PlaceArc(geom.Arc{Toe: line[0], Head: line[1], Offset: offset}, t.Buried(line[1], -1) > t.EndSlack())
	})
	if t.Buried(t.Base[0], 1) > t.EndSlack() {
		return nil, invalid(field, "never comes up to the ground at its toe; raise its centre above the ground there")
	}
	if a.Method == FrictionCircle && t.Lifted {
		return nil, invalid(field, "runs along the bottom, and FrictionCircle needs a whole circle; use Bishop or Spencer")
	}
	return t, nil
}

// weakest places each mass that a given surface cuts off, and returns the one whose factor is least. One
// that cannot be solved is returned too, so that its error is seen.
func weakest(masses []geom.Range, a Analysis, field string, place func(geom.Range) (*method.Trial, error)) (*method.Trial, error) {
	if len(masses) == 0 {
		return nil, failure(section.LeavesGround, field)
	}
	best, err := place(masses[0])
	if name := method.Name(a.Method); err != nil || len(masses) == 1 || name.Columns() || name.Homogeneous() || len(a.Wedge.InnerAngles) > 0 {
		return best, err
	}
	least, _ := best.Solve()
	for _, span := range masses[1:] {
		if t, err := place(span); err == nil {
			if factor, _ := t.Solve(); factor < least {
				best, least = t, factor
			}
		}
	}
	best.Masses = len(masses)
	return best, nil
}

// downhill places a surface in both frames and returns the trial in which it is driven harder.
func (m *Model) downhill(a Analysis, place func(*method.Trial)) *method.Trial {
	t := method.NewTrial(m.hill.Frames[1], a.options())
	place(t)
	mirrored := t.StaticDrive()
	t.Frame = m.hill.Frames[0]
	if place(t); mirrored > t.StaticDrive() {
		t.Frame = m.hill.Frames[1]
		place(t)
	}
	return t
}

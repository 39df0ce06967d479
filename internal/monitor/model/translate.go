package model

import (
	"math"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/solver"
)

// toPoint gives NaN for a malformed point, which the solver then refuses by name.
func toPoint(p v1alpha1.Point) solver.Point {
	if len(p) != 2 {
		return solver.Point{X: math.NaN(), Y: math.NaN()}
	}
	return solver.Point{X: p[0], Y: p[1]}
}

func toLine(points []v1alpha1.Point) solver.Line {
	var line solver.Line
	for _, p := range points {
		line = append(line, toPoint(p))
	}
	return line
}

func toRange(r v1alpha1.Range) *solver.Range {
	if r == nil {
		return nil
	}
	ends := toPoint(v1alpha1.Point(r))
	return &solver.Range{From: ends.X, To: ends.Y}
}

func toSupport(s v1alpha1.Support) solver.Support {
	return solver.Support{Capacity: s.Capacity, Spacing: s.Spacing, Action: solver.Action(s.Action)}
}

// toSlope takes a spec that has its defaults.
func toSlope(spec *v1alpha1.SlopeSpec) solver.Slope {
	s := solver.Slope{
		Section: solver.Section{Ground: toLine(spec.Section.Ground), Bottom: *spec.Section.Bottom},
		Water:   solver.Water{UnitWeight: spec.Water.UnitWeight, Table: toLine(spec.Water.Table), InclinedFlow: spec.Water.InclinedFlow, Grid: toGrid(spec.Water.Grid)},
		Seepage: toSeepage(spec.Seepage),
	}
	for i := range spec.Materials {
		s.Materials = append(s.Materials, ToMaterial(&spec.Materials[i]))
	}
	for _, l := range spec.Section.Layers {
		s.Section.Layers = append(s.Section.Layers, solver.Layer{Material: l.Material, Below: toLine(l.Below), Polygon: toLine(l.Polygon)})
	}
	for _, a := range spec.Water.Aquifers {
		s.Water.Aquifers = append(s.Water.Aquifers, solver.Aquifer{Name: a.Name, Materials: a.Materials, Line: toLine(a.Line)})
	}
	for i, l := range spec.Surcharges {
		if l.Variable {
			s.Variable = append(s.Variable, i)
		}
		s.Surcharges = append(s.Surcharges, solver.Surcharge{From: l.From, To: l.To, Pressure: l.Pressure, PressureAtEnd: *l.PressureAtEnd})
	}
	if t := spec.Terrain; t != nil {
		s.Terrain.Width = t.Width
		for _, section := range t.Sections {
			s.Terrain.Sections = append(s.Terrain.Sections, solver.CrossSection{Offset: section.Offset, Ground: toLine(section.Ground)})
		}
	}
	if spec.TensionCrack != nil {
		s.TensionCrack = solver.TensionCrack(*spec.TensionCrack)
	}
	for _, a := range spec.Anchors {
		s.Anchors = append(s.Anchors, solver.Anchor{Head: toPoint(a.Head), End: toPoint(a.End), BondLength: a.BondLength, Support: toSupport(a.Support)})
	}
	for _, n := range spec.Nails {
		s.Nails = append(s.Nails, solver.Nail{Head: toPoint(n.Head), End: toPoint(n.End), Bond: n.Bond, Support: toSupport(n.Support)})
	}
	for _, p := range spec.Piles {
		s.Piles = append(s.Piles, solver.Pile{X: p.X, Length: p.Length, Support: toSupport(p.Support)})
	}
	for _, g := range spec.Geosynthetics {
		s.Geosynthetics = append(s.Geosynthetics, solver.Geosynthetic{
			From: toPoint(g.From), To: toPoint(g.To), Capacity: g.Capacity, Action: solver.Action(g.Action), InterfaceFrictionAngle: g.InterfaceFrictionAngle,
		})
	}
	return s
}

func toAnalysis(a v1alpha1.Analysis) solver.Analysis {
	out := solver.Analysis{Method: solver.Method(a.Method), Slices: int(a.Slices), Drainage: solver.Drainage(a.Drainage), IgnoreSuction: a.IgnoreSuction}
	if a.Drawdown != nil {
		out.Drawdown.Table = toLine(a.Drawdown.Table)
	}
	if d := a.Design; d != nil {
		out.Design = solver.Design{Approach: solver.Approach(d.Approach), Weight: solver.Weighting(d.Weight)}
	}
	if a.Seismic != nil {
		out.Seismic = a.Seismic.Horizontal
	}
	if w := a.Wedge; w != nil {
		out.Wedge = solver.WedgeOptions{InnerAngles: w.InnerAngles, DesignFactor: w.DesignFactor, Blocks: int(w.Blocks)}
	}
	switch s := a.Surface; {
	case s.Circle != nil:
		out.Surface = toCircle(*s.Circle)
	case s.Ellipsoid != nil:
		out.Surface = solver.Solid{Circle: toCircle(s.Ellipsoid.Circle), Offset: s.Ellipsoid.Offset, EndLength: s.Ellipsoid.RadiusAcross}
	case s.Cylinder != nil:
		c := s.Cylinder
		out.Surface = solver.Solid{Circle: toCircle(c.Circle), Offset: c.Offset, HalfLength: c.HalfLength, EndLength: c.EndLength, Ends: solver.EndShape(c.Ends)}
	case s.Joints != nil:
		out.Surface = toJoints(s.Joints)
	case s.Search != nil:
		out.Surface = solver.Search{
			Shape: solver.Shape(s.Search.Shape), Ends: solver.EndShape(s.Search.Ends), Head: toRange(s.Search.Head), Toe: toRange(s.Search.Toe), MinDepth: s.Search.MinDepth,
		}
	default:
		out.Surface = solver.Polyline(toLine(s.Polyline))
	}
	return out
}

func toCircle(c v1alpha1.Circle) solver.Circle {
	return solver.Circle{Center: toPoint(c.Center), Radius: c.Radius}
}

func toJoints(j *v1alpha1.Joints) solver.Joints {
	out := solver.Joints{
		A: solver.Joint{Plane: solver.Plane(j.A.Plane), Material: j.A.Material}, B: solver.Joint{Plane: solver.Plane(j.B.Plane), Material: j.B.Material},
		Face: solver.Plane(j.Face), Height: j.Height, WaterPressure: j.WaterPressure,
	}
	if j.Top != nil {
		out.Top = solver.Plane(*j.Top)
	}
	if j.Toe != nil {
		out.Toe = new(toPoint(j.Toe))
	}
	if j.Bolt != nil {
		out.Bolt = solver.Bolt(*j.Bolt)
	}
	return out
}

// FromCircle returns a circle of the solver as the manifest writes it.
func FromCircle(c solver.Circle) v1alpha1.Circle {
	return v1alpha1.Circle{Center: FromPoint(c.Center), Radius: c.Radius}
}

// FromPoint returns a point of the solver as the manifest writes it.
func FromPoint(p solver.Point) v1alpha1.Point { return v1alpha1.Point{p.X, p.Y} }

// FromLine returns points of the solver as the manifest writes them.
func FromLine(line []solver.Point) []v1alpha1.Point {
	var points []v1alpha1.Point
	for _, p := range line {
		points = append(points, FromPoint(p))
	}
	return points
}

package solver

import (
	"slices"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
	"github.com/slopewatch/slopewatch/solver/internal/method"
	"github.com/slopewatch/slopewatch/solver/internal/section"
	"github.com/slopewatch/slopewatch/solver/internal/water"
)

// translate takes a slope that has been checked, and leaves out its materials.
func (s *Slope) translate() section.Slope {
	out := section.Slope{
		Ground: inner(s.Section.Ground), Bottom: s.Section.Bottom,
		Water: s.translateWater(), Crack: section.Crack(s.TensionCrack), Members: s.translateSupports(), Width: s.Terrain.Width,
	}
	for _, l := range s.Section.Layers {
		out.Layers = append(out.Layers, section.Layer{Material: materialIndex(s.Materials, l.Material), Below: inner(l.Below), Polygon: inner(l.Polygon)})
	}
	for i, load := range s.Surcharges {
		out.Surcharges = append(out.Surcharges, section.Surcharge{
			From: load.From, To: load.To, Pressure: load.Pressure, PressureAtEnd: load.PressureAtEnd, Variable: slices.Contains(s.Variable, i),
		})
	}
	for _, across := range s.Terrain.Sections {
		out.Sections = append(out.Sections, section.CrossSection{Offset: across.Offset, Ground: inner(across.Ground)})
	}
	return out
}

// soils translates the model's materials, or a sample of them, for an analysis.
func (m *Model) soils(materials []Material, a *Analysis) []section.Material {
	out := make([]section.Material, len(materials))
	for i := range materials {
		soil := &materials[i]
		out[i] = section.Material{
			Name: soil.Name, UnitWeight: soil.UnitWeight, SaturatedUnitWeight: soil.SaturatedUnitWeight, Ru: soil.Ru, Bedrock: soil.Bedrock, NewFill: soil.NewFill,
			Strength: a.lawOf(soil, m.models[i]),
		}
	}
	return out
}

func (s *Slope) translateWater() water.Given {
	out := water.Given{UnitWeight: s.Water.UnitWeight, Table: inner(s.Water.Table), InclinedFlow: s.Water.InclinedFlow}
	for _, a := range s.Water.Aquifers {
		aquifer := water.Aquifer{Line: inner(a.Line)}
		for _, name := range a.Materials {
			aquifer.Materials = append(aquifer.Materials, materialIndex(s.Materials, name))
		}
		out.Aquifers = append(out.Aquifers, aquifer)
	}
	for _, pool := range s.Water.Pools {
		out.Pools = append(out.Pools, water.Pool(pool))
	}
	for _, pool := range s.Water.Soaked {
		out.Soaked = append(out.Soaked, water.Pool(pool))
	}
	out.Piezometers = make([]water.Piezometer, 0, len(s.Water.Piezometers))
	for i, p := range s.Water.Piezometers {
		piezometer := water.Piezometer{Tip: geom.Point(p.Tip), Pressure: p.Pressure, PoolRise: max(0, s.Water.PoolRises[i])}
		for _, name := range s.Water.Reads[i] {
			piezometer.Reads = append(piezometer.Reads, materialIndex(s.Materials, name))
		}
		out.Piezometers = append(out.Piezometers, piezometer)
	}
	return out
}

func (s *Slope) translateSupports() (members []section.Member) {
	add := func(head, end Point, grip float64, row Support) {
		members = append(members, section.Member{
			Head: geom.Point(head), End: geom.Point(end), Grip: grip, Force: row.Capacity / row.Spacing, Passive: row.Action == Passive, Pile: head.X == end.X,
		})
	}
	for _, a := range s.Anchors {
		add(a.Head, a.End, a.BondLength, a.Support)
	}
	for _, n := range s.Nails {
		add(n.Head, n.End, n.Capacity/n.Bond, n.Support)
		members[len(members)-1].Nail = true
	}
	for _, p := range s.Piles {
		top := s.Section.Ground.At(p.X)
		add(Point{p.X, top}, Point{p.X, top - p.Length}, 0, p.Support)
	}
	for _, g := range s.Geosynthetics {
		add(g.From, g.To, 0, Support{Capacity: g.Capacity, Spacing: 1, Action: g.Action})
		members[len(members)-1].Sheet, members[len(members)-1].TanDelta = true, tan(g.InterfaceFrictionAngle)
	}
	return members
}

func (a Analysis) options() method.Options {
	return method.Options{Method: method.Name(a.Method), Count: a.Slices, Seismic: a.Seismic, Design: a.Design.loads(a.weightHelps), InnerAngles: a.Wedge.InnerAngles, CohesionOnly: a.cohesionOnly}
}

package model

import (
	"cmp"
	"math"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/solver"
)

// ToMaterial returns a material as the solver takes it.
func ToMaterial(m *v1alpha1.Material) solver.Material {
	out := solver.Material{
		Name: m.Name, UnitWeight: m.UnitWeight, SaturatedUnitWeight: m.SaturatedUnitWeight, Cohesion: m.Cohesion, FrictionAngle: m.FrictionAngle,
		Ru: m.Ru, Bedrock: m.Bedrock, Strength: toStrength(m.Strength), UndrainedEnvelope: (*solver.Envelope)(m.UndrainedEnvelope), NewFill: m.NewFill,
		Permeability: toPermeability(m.Permeability), SpecificStorage: m.SpecificStorage,
	}
	if m.CohesionGradient != nil {
		out.CohesionGradient = solver.CohesionGradient(*m.CohesionGradient)
	}
	if v := m.Spread; v != nil {
		out.Spread = solver.Spread{Cohesion: v.Cohesion, FrictionAngle: v.FrictionAngle, UnitWeight: v.UnitWeight, Strength: v.Strength, LogNormal: v.Distribution == "LogNormal"}
	}
	if s := m.SuctionStrength; s != nil {
		out.SuctionStrength = solver.SuctionStrength{Model: solver.SuctionModel(s.Model), PhiB: s.PhiB}
	}
	if m.WaterContent != nil {
		out.WaterContent = solver.WaterContent(*m.WaterContent)
	}
	return out
}

// ShansepExponent is the default, which is Ladd's (1991) for most clays.
const ShansepExponent = 0.8

func toStrength(s *v1alpha1.Strength) solver.Strength {
	switch {
	case s == nil:
		return nil
	case s.PowerCurve != nil:
		return solver.PowerCurve(*s.PowerCurve)
	case s.HoekBrown != nil:
		return solver.HoekBrown(*s.HoekBrown)
	case s.BartonBandis != nil:
		return solver.BartonBandis(*s.BartonBandis)
	case s.Bedding != nil:
		return solver.Bedding(*s.Bedding)
	case s.Shansep != nil:
		return solver.Shansep{Ratio: s.Shansep.Ratio, Exponent: *cmp.Or(s.Shansep.Exponent, new(ShansepExponent)), POP: s.Shansep.POP}
	}
	return solver.ShearNormal(toLine(s.ShearNormal))
}

func toPermeability(k *v1alpha1.Permeability) (out solver.Permeability) {
	if k == nil {
		return out
	}
	switch out.Saturated, out.VerticalRatio = k.Saturated, k.VerticalRatio; {
	case k.VanGenuchten != nil:
		out.Unsaturated = solver.VanGenuchten{Alpha: k.VanGenuchten.Alpha, N: cmp.Or(k.VanGenuchten.N, k.VanGenuchten.BareN)}
	case k.Gardner != nil:
		out.Unsaturated = solver.Gardner{A: k.Gardner.A, N: cmp.Or(k.Gardner.N, k.Gardner.BareN)}
	case k.Exponential != nil:
		out.Unsaturated = solver.Exponential(*k.Exponential)
	}
	return out
}

func toSeepage(s *v1alpha1.Seepage) (out solver.Seepage) {
	if s == nil {
		return out
	}
	out.Nodes = int(s.Nodes)
	for _, b := range s.Boundaries {
		boundary := solver.Boundary{Along: toLine(b.Along)}
		switch {
		case b.Head != nil:
			boundary.Kind, boundary.Value = solver.FixedHead, *b.Head
		case b.Pool != nil:
			boundary.Kind, boundary.Value = solver.OpenWater, *b.Pool
		case b.Flux != nil:
			boundary.Kind, boundary.Value = solver.Flux, *b.Flux
		case b.SeepageFace:
			boundary.Kind = solver.SeepageFace
		}
		out.Boundaries = append(out.Boundaries, boundary)
	}
	for _, wall := range s.Cutoffs {
		out.Cutoffs = append(out.Cutoffs, solver.Cutoff(wall))
	}
	return out
}

func toGrid(g *v1alpha1.Grid) (out solver.Grid) {
	if g == nil {
		return out
	}
	out = solver.Grid{Quantity: solver.Quantity(g.Quantity), Points: make([]solver.GridPoint, len(g.Points))}
	for i, row := range g.Points {
		if out.Points[i].Value = math.NaN(); len(row) == 3 {
			out.Points[i] = solver.GridPoint{Point: solver.Point{X: row[0], Y: row[1]}, Value: row[2]}
		}
	}
	return out
}

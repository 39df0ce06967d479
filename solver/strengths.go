package solver

import (
	"cmp"
	"math"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
	"github.com/slopewatch/slopewatch/solver/internal/seepage"
	"github.com/slopewatch/slopewatch/solver/internal/strength"
)

// Strength is a [PowerCurve], [ShearNormal], [HoekBrown], [BartonBandis], [Bedding] or [Shansep]. The first
// four are curves of the shear strength τ against the effective normal stress σ′, and the factor divides τ.
type Strength interface {
	check(c *checker, at path)
	model(m *Material) strength.Model
}

// PowerCurve is τ = A·(σ′ + D)^B + C.
type PowerCurve struct{ A, B, C, D float64 }

func (s PowerCurve) check(c *checker, at path) {
	c.positive(at, "strength.powerCurve.a", s.A)
	c.within(at, "strength.powerCurve.b", s.B, 0.01, 1)
	c.nonNegative(at, "strength.powerCurve.c", s.C)
	c.nonNegative(at, "strength.powerCurve.d", s.D)
}

func (s PowerCurve) model(m *Material) strength.Model {
	return strength.Model{Curve: strength.Power(m.UnitWeight, s.A, s.B, s.C, s.D)}
}

// ShearNormal is a table with σ′ as X and τ as Y. It is straight between its rows, and goes on beyond them.
type ShearNormal []Point

func (s ShearNormal) check(c *checker, at path) {
	field := at.dot("strength.shearNormal")
	c.points(field, s, 2)
	for i := 0; i < len(s) && c.err == nil; i++ {
		row := path{field, i}
		if c.nonNegative(row, "", min(s[i].X, s[i].Y)); i > 0 && (s[i].X <= s[i-1].X || s[i].Y < s[i-1].Y) {
			c.fail(row.dot(""), "the normal stress must rise from row to row, and the shear must not fall; each row is [normal, shear]")
		}
	}
	if c.err == nil && inner(s).PieceBefore(1).Offset < -1e-9*s[1].Y {
		c.fail(field, "its first two rows lead to a negative strength at no stress; begin with a row for 0")
	}
}

func (s ShearNormal) model(*Material) strength.Model {
	return strength.Model{Curve: strength.Table(inner(s))}
}

// HoekBrown is the generalised criterion for a rock mass. IntactStrength is σci, in the slope's unit of stress.
type HoekBrown struct{ IntactStrength, GSI, Mi, Disturbance float64 }

func (s HoekBrown) check(c *checker, at path) {
	c.positive(at, "strength.hoekBrown.intactStrength", s.IntactStrength)
	c.within(at, "strength.hoekBrown.gsi", s.GSI, 1, 100)
	c.within(at, "strength.hoekBrown.mi", s.Mi, 0.1, 50)
	c.within(at, "strength.hoekBrown.disturbance", s.Disturbance, 0, 1)
}

func (s HoekBrown) model(m *Material) strength.Model {
	return strength.Model{Curve: strength.HoekBrown(m.UnitWeight, s.IntactStrength, s.GSI, s.Mi, s.Disturbance)}
}

// BartonBandis is the strength of a rough joint. Its angle is capped at 70°.
type BartonBandis struct{ JRC, JCS, ResidualFrictionAngle float64 }

func (s BartonBandis) check(c *checker, at path) {
	c.within(at, "strength.bartonBandis.jrc", s.JRC, 0, 20)
	c.positive(at, "strength.bartonBandis.jcs", s.JCS)
	c.frictionAngle(at, "strength.bartonBandis.residualFrictionAngle", s.ResidualFrictionAngle)
}

func (s BartonBandis) model(m *Material) strength.Model {
	return strength.Model{Curve: strength.BartonBandis(m.UnitWeight, s.JRC, s.JCS, s.ResidualFrictionAngle)}
}

// Bedding gives its own cohesion and friction to a base that lies Within so many degrees of Dip. They fade to the
// material's at FadesBy, which defaults to Within. Dip is positive where the beds rise with x.
type Bedding struct{ Dip, Within, FadesBy, Cohesion, FrictionAngle float64 }

func (s Bedding) check(c *checker, at path) {
	c.within(at, "strength.bedding.dip", s.Dip, -90, 90)
	c.within(at, "strength.bedding.within", s.Within, 0, 90)
	c.within(at, "strength.bedding.fadesBy", cmp.Or(s.FadesBy, s.Within), max(1, s.Within), 90)
	c.nonNegative(at, "strength.bedding.cohesion", s.Cohesion)
	c.frictionAngle(at, "strength.bedding.frictionAngle", s.FrictionAngle)
}

func (s Bedding) model(*Material) strength.Model {
	return strength.Model{Bedding: &strength.Bedding{Dip: s.Dip, Within: s.Within, FadesBy: s.FadesBy, Cohesion: s.Cohesion, TanPhi: tan(s.FrictionAngle)}}
}

// Shansep is the undrained strength su = Ratio·σ′v·OCR^Exponent, of a clay whose yield stress is POP over σ′v.
// The clay has consolidated under the declared water and the permanent loads. It swells under a higher
// reading, and gains nothing from a lower one.
type Shansep struct{ Ratio, Exponent, POP float64 }

func (s Shansep) check(c *checker, at path) {
	c.within(at, "strength.shansep.ratio", s.Ratio, 0.01, 2)
	c.within(at, "strength.shansep.exponent", s.Exponent, 0, 1)
	c.nonNegative(at, "strength.shansep.pop", s.POP)
}

func (s Shansep) model(*Material) strength.Model {
	return strength.Model{Undrained: strength.Shansep(s.Ratio, s.Exponent, s.POP)}
}

// Envelope is a straight line of strength, with its angle in degrees.
type Envelope struct{ Cohesion, FrictionAngle float64 }

// SuctionStrength adds cohesion above the water. Its zero value adds none.
type SuctionStrength struct {
	Model SuctionModel
	// PhiB is in degrees.
	PhiB float64
}

// SuctionModel says what a head of suction s adds.
type SuctionModel string

// The models of suction.
const (
	PhiB      SuctionModel = "PhiB"      // γw·s·tan φb
	Vanapalli SuctionModel = "Vanapalli" // γw·s·Se·tan φ′, with Se from the material's permeability
)

// Drainage chooses between a material's strengths. The zero value takes its Strength, or else its cohesion and friction.
type Drainage string

// The choices.
const (
	// Drained gives a [Shansep] clay its cohesion and friction.
	Drained Drainage = "Drained"
	// Undrained gives each material that has an undrained envelope su = c + σ′·tan φ by that, at the stress of consolidation.
	Undrained Drainage = "Undrained"
)

func tan(degrees float64) float64 { return math.Tan(degrees * geom.Degree) }

// degreesOf gives an angle back as it was written.
func degreesOf(tangent float64) float64 { return math.Round(1e9*math.Atan(tangent)/geom.Degree) / 1e9 }

func (m *Material) isShansep() bool {
	_, is := m.Strength.(Shansep)
	return is
}

// isCurved says that the material's cohesion and friction angle mean nothing.
func (m *Material) isCurved() bool {
	_, bedded := m.Strength.(Bedding)
	return m.Strength != nil && !bedded && !m.isShansep()
}

func (c *checker) strength(at path, m *Material) {
	if m.Strength != nil {
		m.Strength.check(c, at)
	}
	if m.isCurved() && (m.Cohesion != 0 || m.FrictionAngle != 0 || m.CohesionGradient.Rate != 0) {
		c.fail(at.dot("strength"), "takes the place of cohesion and frictionAngle; give one or the other")
	}
	if e := m.UndrainedEnvelope; e != nil {
		c.nonNegative(at, "undrainedEnvelope.cohesion", e.Cohesion)
		if c.frictionAngle(at, "undrainedEnvelope.frictionAngle", e.FrictionAngle); m.isShansep() {
			c.fail(at.dot("undrainedEnvelope"), "shansep is already an undrained strength; give one")
		}
	}
	switch s := m.SuctionStrength; {
	case s == SuctionStrength{}:
	case m.isShansep():
		c.fail(at.dot("suctionStrength"), "adds to a drained strength, and shansep is undrained")
	case s.Model == PhiB:
		c.within(at, "suctionStrength.phiB", s.PhiB, 0.1, cmp.Or(m.FrictionAngle, 60))
	case s.Model != Vanapalli:
		c.fail(at.dot("suctionStrength.model"), "must be PhiB or Vanapalli, not %q", s.Model)
	case s.PhiB != 0:
		c.fail(at.dot("suctionStrength.phiB"), "belongs to the model PhiB")
	case m.Permeability.Unsaturated == nil || m.isCurved():
		c.fail(at.dot("suctionStrength.model"), "Vanapalli needs a frictionAngle, and a permeability with a curve such as vanGenuchten; or use PhiB")
	}
}

func (c *checker) drainage(m *Model, d Drainage) {
	undrained := false
	for i := range m.materials {
		soil := &m.materials[i]
		if undrained = undrained || soil.isShansep() || soil.UndrainedEnvelope != nil || soil.isFrictionless(); d == Drained && soil.isShansep() && soil.FrictionAngle == 0 {
			c.fail("drainage", "Drained needs a frictionAngle for %q, beside its shansep", soil.Name)
		}
	}
	switch {
	case d != "" && d != Drained && d != Undrained:
		c.fail("drainage", "must be Drained or Undrained, not %q", d)
	case d == Undrained && !undrained:
		c.fail("drainage", "Undrained needs a material with shansep or an undrainedEnvelope")
	}
}

func (m *Material) isFrictionless() bool {
	return m.Strength == nil && m.FrictionAngle == 0 && !m.Bedrock
}

// modelOf returns nil for a material with nothing but cohesion and friction.
func modelOf(m *Material, waterWeight float64) *strength.Model {
	if m.Strength == nil && m.UndrainedEnvelope == nil && m.SuctionStrength.Model == "" {
		return nil
	}
	var model strength.Model
	if m.Strength != nil {
		model = m.Strength.model(m)
	}
	if model.Scale = 1; m.UndrainedEnvelope != nil {
		model.Rapid = &strength.REnvelope{Cohesion: m.UndrainedEnvelope.Cohesion, TanPhi: tan(m.UndrainedEnvelope.FrictionAngle)}
	}
	switch m.SuctionStrength.Model {
	case PhiB:
		model.Suction = strength.PhiB(waterWeight, tan(m.SuctionStrength.PhiB))
	case Vanapalli:
		curve := seepage.NewCurve(m.Permeability.Unsaturated.retention())
		model.Suction = strength.Vanapalli(waterWeight, func(suction float64) float64 {
			saturation, _ := curve.Saturation(-suction)
			return saturation
		})
	}
	return &model
}

// lawOf returns a material's strength as an analysis has it.
func (a *Analysis) lawOf(m *Material, model *strength.Model) strength.Law {
	law := strength.MohrCoulomb(m.Cohesion, m.FrictionAngle, m.CohesionGradient.Datum, m.CohesionGradient.Rate)
	if model != nil {
		own := *model
		if a.IgnoreSuction {
			own.Suction = nil
		}
		if a.Drainage == Drained {
			own.Undrained = nil
		} else if a.Drainage == Undrained && own.Rapid != nil {
			own = strength.Model{Undrained: own.Rapid.Strength, Scale: 1}
		}
		if own.Curve != nil || own.Bedding != nil || own.Undrained != nil || own.Suction != nil || own.Rapid != nil {
			law.Model = &own
		}
	}
	factors := a.Design.factors()
	if m.isFrictionless() || law.Model != nil && law.Model.Undrained != nil {
		factors.drained = factors.undrained
	}
	if scale := (1 + m.stronger) / factors.drained; scale != 1 {
		return law.Times(scale)
	}
	return law
}

// ShearStrength returns that on a level plane through a point in the ground.
func (m *Model) ShearStrength(p Point) float64 {
	f := m.hill.Frames[0]
	at := f.Local(geom.Point(p))
	return f.StrengthAt(f.CellAt(at), at)
}

package section

import (
	"github.com/slopewatch/slopewatch/solver/internal/geom"
	"github.com/slopewatch/slopewatch/solver/internal/strength"
)

// AddStrength gives the slices the strengths that depend on more than their cell. They must have their
// pore pressures, and no load but their weight.
func (f *Frame) AddStrength(slices []Slice) {
	var b strength.Base
	for i := range slices {
		s := &slices[i]
		if c := &f.Cells[s.Cell]; c.Model != nil && (c.Model.Curve == nil || c.Model.Suction != nil) {
			f.describeBase(&b, c, geom.Pt(s.X, s.Y), s.Rise, s.Pore)
			s.Cohesion, s.TanPhi = c.Line(&b)
		}
	}
}

// describeBase fills in what the cell's model asks for.
func (f *Frame) describeBase(b *strength.Base, c *Cell, p geom.Point, rise, pore float64) {
	*b = strength.Base{Y: p.Y, Rise: rise}
	switch m := c.Model; {
	case m == nil:
	case m.Undrained != nil:
		b.Consolidated = max(0, c.load.at(p.X, p.Y)-pore)
		b.Swollen = b.Consolidated
		for i, earlier := range f.Earlier {
			stress := earlier.effectiveStress(p)
			if b.Swollen = min(b.Swollen, stress); i == 0 {
				b.Consolidated = stress
			}
		}
	case m.Suction != nil && pore == 0 && f.Materials[c.Material].Ru == nil:
		if field := f.FieldOf(int(c.Material)); field.Line != nil {
			b.Suction = f.Suction(field, p)
		}
	}
}

// effectiveStress is the vertical one.
func (f *Frame) effectiveStress(p geom.Point) float64 {
	c := f.CellAt(p)
	return max(0, c.load.at(p.X, p.Y)-f.PorePressure(c, p))
}

// StrengthAt is the shear strength on a level plane through a point of a cell.
func (f *Frame) StrengthAt(c *Cell, p geom.Point) float64 {
	var b strength.Base
	pore := f.PorePressure(c, p)
	f.describeBase(&b, c, p, 0, pore)
	return c.Shear(&b, c.load.at(p.X, p.Y)-pore)
}

// Design holds the partial factors on loads. Its zero value has none.
type Design struct {
	Permanent, Variable float64
	// SingleSource factors the ground that resists as well as that which drives.
	SingleSource bool
}

// Loads are those on a base that a design may factor. Water is not among them.
type Loads struct{ Permanent, Variable float64 }

// LoadsOn returns those of a slice.
func (f *Frame) LoadsOn(s *Slice) Loads {
	l := Loads{Permanent: s.Width * f.Cells[s.Cell].Soil.at(s.X, s.Y)}
	for _, load := range f.Surcharges {
		if s.X <= load.From || s.X >= load.To {
			continue
		}
		if force := s.Width * load.line().At(s.X); load.Variable {
			l.Variable += force
		} else {
			l.Permanent += force
		}
	}
	return l
}

// Added returns the weight that the design adds. A variable load that helps is taken away.
func (d Design) Added(l Loads, drives bool) float64 {
	switch {
	case d.Permanent == 0:
		return 0
	case drives:
		return (d.Permanent-1)*l.Permanent + (d.Variable-1)*l.Variable
	case d.SingleSource:
		return (d.Permanent-1)*l.Permanent - l.Variable
	}
	return -l.Variable
}

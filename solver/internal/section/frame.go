package section

import (
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
	"github.com/slopewatch/slopewatch/solver/internal/water"
)

// Frame is the slope in coordinates where slides move to the left: the toe has the lesser x.
type Frame struct {
	geom.Placement
	geom.Outline
	Materials  []Material
	layers     []Layer
	Surcharges []Surcharge
	Crack      Crack
	Members    []Member

	water.Field
	Strips []strip
	Cells  []Cell
	// Floor is the top of the bedrock, or the bottom where there is none.
	Floor    geom.Line
	FloorTop float64

	// Modelled says that some strength is more than Mohr-Coulomb, and Curved that some envelope is a curve.
	Modelled, Curved bool
	// Earlier are the states that undrained clay remembers, if they are not this one. It consolidated in the first.
	Earlier []*Frame
	// High is the state before a rapid drawdown to this one.
	High *Frame
	// bare leaves out the weight of new fill.
	bare bool
}

// newFrame compiles the section, or with main set, ground beside it that shares its water.
func newFrame(slope *Slope, at geom.Placement, main *Frame) (*Frame, error) {
	f := &Frame{Placement: at, Crack: slope.Crack, Materials: slices.Clone(slope.Materials), bare: slope.bare}
	f.Ground = trimVerticalEnds(geom.Straighten(at.LocalLine(slope.Ground)))
	f.Left, f.Right = f.Ground[0].X, f.Ground.Last().X
	low, high := f.Ground.Elevations()
	f.Tolerance = 1e-9 * math.Max(f.Right-f.Left, high)
	if f.Relief = high - low; f.Relief < 1e-3*high {
		f.Relief = math.Min(high, f.Right-f.Left)
	}
	for i := range f.Materials {
		f.Materials[i].Strength = f.Materials[i].Strength.Placed(at)
	}
	for _, load := range slope.Surcharges {
		load.From, load.To = at.LocalRange(load.From, load.To)
		if at.Sign < 0 {
			load.Pressure, load.PressureAtEnd = load.PressureAtEnd, load.Pressure
		}
		f.Surcharges = append(f.Surcharges, load)
	}
	f.placeLayers(slope.Layers)
	for _, m := range slope.Members {
		f.placeMember(m)
	}
	if main != nil {
		f.Field = water.Beside(&main.Field, f.Outline)
	} else if err := f.placeWater(slope.Water); err != nil {
		return nil, err
	}
	if err := f.cutStrips(); err != nil {
		return nil, err
	}
	f.weigh()
	return f, f.recall(slope, main)
}

// recall compiles the earlier states. New fill has had no time to consolidate the clay, though it keeps it from
// swelling under the pressure that it causes. A variable load does neither.
func (f *Frame) recall(slope *Slope, main *Frame) error {
	for i, given := range slope.Earlier {
		then := *slope
		then.Water, then.Earlier, then.Members, then.bare = given, nil, nil, i == 0
		then.Surcharges = slices.DeleteFunc(slices.Clone(slope.Surcharges), func(load Surcharge) bool { return load.Variable })
		var beside *Frame
		if main != nil {
			beside = main.Earlier[i]
		}
		earlier, err := newFrame(&then, f.Placement, beside)
		if err != nil {
			return err
		}
		f.Earlier = append(f.Earlier, earlier)
	}
	return nil
}

// trimVerticalEnds drops a vertical piece at either end whose open side is outside the section
// and whose solid side has no width.
func trimVerticalEnds(ground geom.Line) geom.Line {
	for ground[0].X == ground[1].X && ground[0].Y > ground[1].Y {
		ground = ground[1:]
	}
	for n := len(ground); ground[n-1].X == ground[n-2].X && ground[n-1].Y > ground[n-2].Y; n-- {
		ground = ground[:n-1]
	}
	return ground
}

// Soil returns the first material that can slide.
func (f *Frame) Soil() *Material {
	for i := range f.Cells {
		if !f.Cells[i].Bedrock {
			return &f.Materials[f.Cells[i].Material]
		}
	}
	return &f.Materials[0]
}

// Package section compiles a slope into cells of known stress, and cuts the slices above a surface.
package section

import (
	"fmt"
	"slices"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
	"github.com/slopewatch/slopewatch/solver/internal/strength"
	"github.com/slopewatch/slopewatch/solver/internal/water"
)

// Slope is a section in the user's coordinates. It has been checked, and names materials by their indexes.
type Slope struct {
	Materials []Material
	Ground    geom.Line
	Bottom    float64
	Layers    []Layer
	Water     water.Given
	// Earlier are the waters of [Frame.Earlier].
	Earlier    []water.Given
	Surcharges []Surcharge
	Crack      Crack
	Members    []Member
	// Width or Sections are the ground on either side.
	Width    float64
	Sections []CrossSection

	bare bool
}

// Material is a soil or a rock.
type Material struct {
	Name                            string
	UnitWeight, SaturatedUnitWeight float64
	Strength                        strength.Law
	Ru                              *float64
	Bedrock, NewFill                bool
}

// Surcharge is a pressure on the ground that varies linearly.
type Surcharge struct {
	From, To, Pressure, PressureAtEnd float64
	Variable                          bool
}

func (s *Surcharge) line() geom.Linear {
	return geom.Through(geom.Pt(s.From, s.Pressure), geom.Pt(s.To, s.PressureAtEnd))
}

// Crack is a tension crack. With no WaterFill it fills to the water table.
type Crack struct {
	Depth     float64
	WaterFill *float64
}

// CrossSection is the ground at one offset.
type CrossSection struct {
	Offset float64
	Ground geom.Line
}

// Fault is something in a slope that shows only once it is compiled.
type Fault struct{ Field, Cause string }

func (e *Fault) Error() string { return e.Field + ": " + e.Cause }

func faulty(field, format string, args ...any) error {
	return &Fault{field, fmt.Sprintf(format, args...)}
}

// Hill is a compiled slope.
type Hill struct {
	// Frames holds the slope as given and its mirror image, so that every method need only
	// know slides that move to the left.
	Frames [2]*Frame
	Land   Land
	// Rough is the same slope with few points, if its ground is surveyed with many.
	Rough *Hill
}

// Compile compiles a slope. Its error is a [*Fault].
func Compile(slope Slope) (*Hill, error) {
	var m Hill
	for i, sign := range []float64{1, -1} {
		f, err := newFrame(&slope, geom.Placement{Origin: slope.origin(), Sign: sign}, nil)
		if err != nil {
			return nil, err
		}
		m.Frames[i] = f
	}
	if len(slope.Ground) > 3*roughPoints && len(slope.Sections) == 0 {
		slope := slope
		slope.Ground, slope.Water.Table = thinned(slope.Ground), thinned(slope.Water.Table)
		m.Rough, _ = Compile(slope) // if its layers no longer fit, searches do without it
	}
	return &m, m.placeLand(slope)
}

func (s *Slope) origin() geom.Point { return geom.Pt((s.Ground[0].X+s.Ground.Last().X)/2, s.Bottom) }

// Dry compiles a slope's ground and layers alone, as it faces.
func Dry(slope Slope) (*Frame, error) {
	return newFrame(&Slope{Materials: slope.Materials, Ground: slope.Ground, Layers: slope.Layers}, geom.Placement{Origin: slope.origin(), Sign: 1}, nil)
}

// DrawnDownFrom makes this hill the state after a rapid drawdown from another.
func (m *Hill) DrawnDownFrom(high *Hill) {
	for side, f := range m.Frames {
		f.High = high.Frames[side]
	}
	if m.Rough != nil && high.Rough != nil {
		m.Rough.DrawnDownFrom(high.Rough)
	} else {
		m.Rough = nil
	}
}

const roughPoints = 40

// thinned keeps a line's chief points: enough to follow it within a hundredth of its height, if those are few.
func thinned(line geom.Line) (out geom.Line) {
	if len(line) <= roughPoints {
		return line
	}
	low, high := line.Elevations()
	kept := geom.Salient(line, 0.004*(high-low), roughPoints)
	if finer := geom.Salient(line, 0.01*(high-low), 3*roughPoints); len(finer) > len(kept) {
		kept = finer
	}
	for _, i := range kept {
		out = append(out, line[i])
	}
	return out
}

// Through returns the model of the section at an offset.
func (m *Hill) Through(offset float64) *Hill {
	return &Hill{Frames: [2]*Frame{m.Land.FrameAt(offset, 0, m.Frames[0]), m.Land.FrameAt(offset, 1, m.Frames[1])}, Land: m.Land}
}

// Reweigh changes a frame's strengths and weights in place, so the frame must be a clone.
func (f *Frame) Reweigh(materials []Material) {
	for i, m := range materials {
		m.Strength = m.Strength.Placed(f.Placement)
		f.Materials[i] = m
	}
	f.weigh()
	for _, earlier := range f.Earlier {
		earlier.Reweigh(materials)
	}
	if f.High != nil {
		f.High.Reweigh(materials)
	}
}

func (f *Frame) clone() *Frame {
	if f == nil {
		return nil
	}
	own := *f
	own.Materials, own.Cells, own.Earlier, own.High = slices.Clone(f.Materials), slices.Clone(f.Cells), nil, f.High.clone()
	for _, earlier := range f.Earlier {
		own.Earlier = append(own.Earlier, earlier.clone())
	}
	return &own
}

// eachFrame visits the section's frames and the terrain's.
func (m *Hill) eachFrame(visit func(**Frame)) {
	if m.Rough != nil {
		m.Rough.eachFrame(visit)
	}
	for side := range m.Frames {
		visit(&m.Frames[side])
		for i := range m.Land.Bands {
			visit(&m.Land.Bands[i].Frames[side])
		}
	}
}

// Reweigh changes strengths and weights in place, so the hill must be a clone.
func (m *Hill) Reweigh(materials []Material) {
	m.eachFrame(func(f **Frame) { (*f).Reweigh(materials) })
}

// Clone copies all that [Hill.Reweigh] changes.
func (m *Hill) Clone() *Hill {
	out := *m
	out.Land.Bands = slices.Clone(m.Land.Bands)
	if m.Rough != nil {
		out.Rough = new(*m.Rough)
	}
	out.eachFrame(func(f **Frame) { *f = (*f).clone() })
	return &out
}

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
	Materials  []Material
	Ground     geom.Line
	Bottom     float64
	Layers     []Layer
	Water      water.Given
	Surcharges []Surcharge
	Crack      Crack
	Members    []Member
	// Width or Sections are the ground on either side.
	Width    float64
	Sections []CrossSection
}

// Material is a soil or a rock.
type Material struct {
	Name                            string
	UnitWeight, SaturatedUnitWeight float64
	Strength                        strength.Law
	Ru                              *float64
	Bedrock                         bool
}

// Surcharge is a pressure on the ground that varies linearly.
type Surcharge struct{ From, To, Pressure, PressureAtEnd float64 }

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

// Compile compiles a slope. Its error is a [*fault].
func Compile(slope Slope) (*Hill, error) {
	origin := geom.Pt((slope.Ground[0].X+slope.Ground.Last().X)/2, slope.Bottom)
	var m Hill
	for i, sign := range []float64{1, -1} {
		f, err := newFrame(&slope, geom.Placement{Origin: origin, Sign: sign}, nil)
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
		m.Strength = m.Strength.Raised(-f.Origin.Y)
		f.Materials[i] = m
	}
	f.weigh()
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
	out.eachFrame(func(f **Frame) {
		own := **f
		own.Materials, own.Cells = slices.Clone(own.Materials), slices.Clone(own.Cells)
		*f = &own
	})
	return &out
}

package sensors

import (
	"math"
	"slices"
)

// Deformation returns how far a casing has moved between two profiles of the same depths, without the
// errors of a probe. Like the profiles it is in the sensor's unit.
//
// A chain stays in place, so its deformation is the difference of the profiles. That of any other
// inclinometer is made of the shear zones in the difference, and of what it leans or has shifted by
// beyond a probe's bias. Turning the axes of both profiles turns the result alike.
func (s *Sensor) Deformation(earlier, later []Displacement) []Displacement {
	change := make([]Displacement, len(later))
	for i, d := range later {
		change[i] = Displacement{Depth: d.Depth, A: d.A - earlier[i].A, B: d.B - earlier[i].B}
	}
	if s.Chain != nil || len(change) < 3 {
		return change
	}
	perMillimetre, _ := Convert(1, "mm", s.Unit)
	noise, bias := s.Noise*perMillimetre, mostBias*perMillimetre
	if s.Unit == "in" { // depths are in feet
		bias *= 0.3048
	}

	zones, lean := shearOf(change, noise)
	trueLean := lean.beyond(bias)
	// A casing that already leant by more than any bias can give shows all of a further lean.
	_, earlierLean := shearOf(earlier, noise)
	furtherLean := (earlierLean + lean).beyond(bias) - earlierLean.beyond(bias)
	if furtherLean.length() > trueLean.length() {
		trueLean = furtherLean
	}

	top, bottom := change[0], change[len(change)-1]
	// A bias moves whichever end of the casing is not taken as fixed.
	shift := nearestZero(planOf(bottom), (lean - trueLean).times(bottom.Depth-top.Depth))
	deformation := make([]Displacement, len(change))
	for i, d := range change {
		moved := shift + trueLean.times(bottom.Depth-d.Depth)
		for _, zone := range zones {
			moved += zone.displacementAt(d)
		}
		deformation[i] = Displacement{Depth: d.Depth, A: real(moved), B: imag(moved)}
	}
	return deformation
}

// plan is a horizontal vector. Its real part is along A, and its imaginary part along B.
type plan complex128

func planOf(d Displacement) plan { return plan(complex(d.A, d.B)) }

func (p plan) length() float64 { return math.Hypot(real(p), imag(p)) }

func (p plan) times(factor float64) plan { return p * plan(complex(factor, 0)) }

func (p plan) dot(q plan) float64 { return real(p)*real(q) + imag(p)*imag(q) }

// beyond returns the part of the vector that is past some length.
func (p plan) beyond(length float64) plan {
	if p.length() <= length {
		return 0
	}
	return p.times(1 - length/p.length())
}

// nearestZero returns the point that is nearest to zero on a step from some place.
func nearestZero(from, step plan) plan {
	if step == 0 {
		return from
	}
	share := -from.dot(step) / step.dot(step)
	return from + step.times(min(1, max(0, share)))
}

// directedZone is a shear zone whose displacement is along a direction.
type directedZone struct {
	ShearZone
	direction plan
	// atTop and atBottom are the profile's values along that direction, at the ends of the zone.
	atTop, atBottom float64
}

// displacementAt returns how far the zone moves one depth of its profile.
func (z directedZone) displacementAt(d Displacement) plan {
	share := 0.0
	switch {
	case d.Depth <= z.Top:
		share = 1
	case d.Depth < z.Bottom && z.atTop != z.atBottom:
		share = (planOf(d).dot(z.direction) - z.atBottom) / (z.atTop - z.atBottom)
	}
	return z.direction.times(z.Displacement * min(1, max(0, share)))
}

// shearOf returns a profile's shear zones, and the lean of its quiet ground. It looks along the
// direction in which the casing is most bent, and across that.
func shearOf(profile []Displacement, noise float64) (zones []directedZone, lean plan) {
	// Squaring doubles an angle, so that steps in opposite directions add up.
	var squares plan
	for i := 1; i < len(profile); i++ {
		step := planOf(profile[i-1]) - planOf(profile[i])
		squares += step * step
	}
	sin, cos := math.Sincos(math.Atan2(imag(squares), real(squares)) / 2)
	along := make([]Displacement, len(profile))
	for _, direction := range []plan{plan(complex(cos, sin)), plan(complex(-sin, cos))} {
		for i, d := range profile {
			along[i] = Displacement{Depth: d.Depth, A: planOf(d).dot(direction)}
		}
		found, leanAlong := zonesAlong(along, noise)
		lean += direction.times(leanAlong)
		for _, zone := range found {
			top, _ := slices.BinarySearchFunc(along, Displacement{Depth: zone.Top}, byDepth)
			bottom, _ := slices.BinarySearchFunc(along, Displacement{Depth: zone.Bottom}, byDepth)
			zones = append(zones, directedZone{ShearZone: zone, direction: direction, atTop: along[top].A, atBottom: along[bottom].A})
		}
	}
	return zones, lean
}

package sensors

import (
	"cmp"
	"math"
	"slices"
)

// Vector describes an instrument that gives a place or a tilt, which may move in any direction.
type Vector struct {
	// Axes is how many values a reading has.
	Axes int
	// Millimetres is the movement that one unit of a reading stands for.
	Millimetres float64
}

// Axes names the values in a reading of so many. It returns nil for a kind that has no [Vector].
func (k Kind) Axes(count int) []string {
	switch {
	case k == Tiltmeter:
		return []string{"x", "y"}[:count]
	case k != SurveyPoint:
		return nil
	case count == 1:
		return []string{"distance"}
	}
	return []string{"east", "north", "up"}[:count]
}

// Length returns the value of a reading with these axes.
func Length(axes []float64) (length float64) {
	if len(axes) == 1 {
		return axes[0]
	}
	for _, v := range axes {
		length = math.Hypot(length, v)
	}
	return length
}

func (s *Sensor) reduceAxes(sample Sample, r *Reading) error {
	if len(sample.Axes) != s.Vector.Axes {
		return Refuse(Missing, "there are %d values for %d axes", len(sample.Axes), s.Vector.Axes)
	}
	for i, sent := range sample.Axes {
		value, err := s.scaled(sent, sample.Unit)
		if err = cmp.Or(checkNumber(sent), err, s.checkRange(value)); err != nil {
			return Refuse(CauseOf(err), "%s: %v", s.Kind.Axes(s.Vector.Axes)[i], err)
		}
		r.Axes = append(r.Axes, value)
	}
	if r.Value, r.RawUnit = Length(r.Axes), sample.Unit; !slices.Equal(r.Axes, sample.Axes) {
		r.RawAxes = sample.Axes
	}
	return nil
}

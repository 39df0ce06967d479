package units

import (
	"fmt"
	"math"
	"strings"
)

// Unstated stands for a unit that says nothing, so that the numbers are taken as they are.
const Unstated = "none"

// Says reports whether text in a unit's place states anything.
func Says(text string) bool {
	switch strings.ToLower(strings.Trim(text, " []()")) {
	case "", "-", Unstated, "n/a", "na":
		return false
	}
	return true
}

// Conversion turns values as they were sent into a sensor's unit. Its zero value changes nothing.
type Conversion struct {
	from, to Unit
	// byScale says that the sensor's own scale does it.
	byScale bool
}

// Between returns how values in a stated unit come into a sensor's own, before its scale, which is 1 if it has none.
func Between(stated, own string, scale float64) (Conversion, error) {
	to, _ := Parse(own)
	from, known := Parse(stated)
	size := math.Abs(scale)
	calibrated := size != 1
	switch {
	case !Says(stated):
		return Conversion{}, nil
	case !known:
		return Conversion{}, fmt.Errorf("%.40q is no unit that is known", stated)
	case from.Datum != "" && to.Datum != from.Datum && (to.Datum != "" || to.Dimension == Pressure) && scale == 1:
		return Conversion{}, fmt.Errorf("it is a water %s, in %s, and the sensor reads %s", from.Datum, from.Name, own)
	case from.Dimension == Length && to.Dimension == Pressure:
		from = named[from.Name+"H2O"]
	case from.head != 0 && to.Dimension == Length && to.Datum == "":
		from = named[strings.TrimSuffix(from.Name, "H2O")]
	case from.Dimension == Frequency && to.Dimension == Digits, from.Dimension == Digits && to.Dimension == Frequency:
		return Conversion{from: from, to: to}, nil
	}
	ratio, convertible := from.To(to, 1)
	switch near := func(a, b, within float64) bool { return math.Abs(math.Log(a/b)) < within }; {
	case from.Name == to.Name:
		return Conversion{}, nil
	case calibrated && (!convertible || near(size, ratio, min(0.1, math.Abs(math.Log(ratio))/2))):
		return Conversion{byScale: true}, nil
	case !convertible:
		return Conversion{}, fmt.Errorf("it is in %s, and the sensor reads %s", stated, own)
	case !near(size, 1, 0.25):
		return Conversion{}, fmt.Errorf("it is in %s, and the sensor's scale of %g may or may not be meant to bring that into %s", stated, scale, own)
	}
	return Conversion{from: from, to: to}, nil
}

// Apply converts one value. A vibrating wire's digits are Hz² ÷ 1000.
func (c Conversion) Apply(value float64) float64 {
	switch {
	case c.from.Dimension == Frequency && c.to.Dimension == Digits:
		return math.Copysign(value*value*c.from.size*c.from.size/1000, value)
	case c.from.Dimension == Digits && c.to.Dimension == Frequency:
		return math.Sqrt(1000 * value)
	}
	value, _ = c.from.To(c.to, value)
	return value
}

// String says what it does, or is empty.
func (c Conversion) String() string {
	switch {
	case c.byScale:
		return "by the sensor's scale"
	case c.from.Name == c.to.Name:
		return ""
	case c.from.Dimension != c.to.Dimension || c.from.zero != c.to.zero:
		return "to " + c.to.Name
	}
	return fmt.Sprintf("× %.6g to %s", c.Apply(1), c.to.Name)
}

// Package units reads units as manifests, files and messages spell them, and converts between them.
package units

import (
	"math"
	"regexp"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// Dimension is what a unit measures.
type Dimension int

// The dimensions. A Signal is what an instrument gives before its calibration, or anything else that no sensor here reads.
const (
	Length Dimension = iota + 1
	Pressure
	Angle
	Temperature
	Frequency
	Digits
	Resistance
	Signal
)

// Datum is what a level of water is measured from, if its unit says so.
type Datum string

// The datums, as they follow a unit in a sensor's label.
const (
	Depth     Datum = "depth"
	Elevation Datum = "elevation"
)

// Unit is one that is known.
type Unit struct {
	// Name is its one spelling here, such as kPa or ftH2O.
	Name      string
	Dimension Dimension
	Datum     Datum
	// A value × size + zero is in m, kPa, rad, °C, Hz or ohms.
	size, zero float64
	// head is the length of a column of water, in metres, for a pressure that is given as one.
	head float64
}

// String returns a spelling that [Parse] reads.
func (u Unit) String() string { return strings.TrimSpace(u.Name + " " + string(u.Datum)) }

// standardWater is the pressure, in kPa, under one metre of water by convention.
const standardWater = 9.80665

// spelt finds a unit by any of its spellings, once those are folded. named finds one by its name.
var spelt, named = func() (spelt, named map[string]Unit) {
	spelt, named = map[string]Unit{}, map[string]Unit{}
	add := func(u Unit, others ...string) {
		named[u.Name] = u
		for _, spelling := range append(others, u.Name) {
			spelt[fold(spelling)] = u
		}
	}
	for _, row := range []struct {
		dimension Dimension
		size      float64
		spellings string
	}{
		{Length, 1e-6, "um micron microns"}, {Length, 1e-3, "mm millimetre millimeter мм"}, {Length, 0.01, "cm centimetre centimeter см"}, {Length, 0.1, "dm"},
		{Length, 1, "m metre meter м"}, {Length, 1000, "km kilometre kilometer"}, {Length, 0.0254, "in inch inches"}, {Length, 0.3048, "ft foot feet usft ftus"},
		{Length, 0.9144, "yd yard"}, {Length, 1609.344, "mi mile"},
		{Pressure, 1e-3, "Pa pascal N/m2 Па"}, {Pressure, 0.1, "hPa hectopascal"}, {Pressure, 0.1, "mbar millibar mb mbarg mbara"},
		{Pressure, 1, "kPa kilopascal kN/m2 kPag kPaa кПа"}, {Pressure, 1000, "MPa megapascal N/mm2 МПа"}, {Pressure, 100, "bar barg bara бар"}, {Pressure, 10, "dbar decibar"},
		{Pressure, 1, "cbar centibar"}, {Pressure, 0.04788025898, "psf lb/ft2 lbf/ft2"}, {Pressure, 47.88025898, "ksf"}, {Pressure, 95.76051796, "tsf"},
		{Pressure, 6.894757293, "psi psig psia lb/in2 lbf/in2"}, {Pressure, 0.1333223874, "mmHg torr"}, {Pressure, 3.386388640, "inHg"},
		{Pressure, 101.325, "atm"}, {Pressure, 98.0665, "kgf/cm2 kg/cm2 ksc"}, {Pressure, standardWater, "tf/m2 t/m2"},
		{Angle, 1, "rad radian"}, {Angle, 1e-3, "mrad milliradian"}, {Angle, 1e-6, "urad microradian"}, {Angle, 1e-3, "mm/m"}, {Angle, 1, "sin sine"},
		{Angle, math.Pi / 180, "deg degree ° arcdeg"}, {Angle, math.Pi / 180 / 60, "arcmin arcminute"}, {Angle, math.Pi / 180 / 3600, "arcsec arcsecond"},
		{Angle, math.Pi / 200, "gon"}, {Angle, math.Pi / 180e3, "mdeg millidegree"},
		{Frequency, 1, "Hz hertz"}, {Frequency, 1000, "kHz"}, {Digits, 1, "digits digit dg bunit counts"}, {Resistance, 1, "ohm Ω"}, {Resistance, 1000, "kohm kΩ"},
		{Signal, 1, "V volt"}, {Signal, 1, "mV millivolt"}, {Signal, 1, "mA milliamp"}, {Signal, 1, "mV/V"}, {Signal, 1, "% percent"},
	} {
		names := strings.Fields(row.spellings)
		add(Unit{Name: names[0], Dimension: row.dimension, size: row.size}, names[1:]...)
		for _, name := range names {
			for _, water := range strings.Fields("H2O H20 water watercolumn wc ws wg ce ca head Aq") {
				if row.dimension == Length {
					add(Unit{Name: names[0] + "H2O", Dimension: Pressure, size: row.size * standardWater, head: row.size}, name+water, name+"s"+water)
				}
			}
		}
	}
	for letter, u := range map[string]Unit{"celsius": {Name: "°C", size: 1}, "fahrenheit": {Name: "°F", size: 5. / 9, zero: -160. / 9}, "kelvin": {Name: "K", size: 1, zero: -273.15}} {
		u.Dimension = Temperature
		for _, degrees := range []string{"", "°", "deg", "degree", "degrees"} {
			add(u, degrees+letter, degrees+letter[:1], degrees+letter[:3])
		}
	}
	return spelt, named
}()

// fold drops what spellings differ by and mean nothing by: case, spaces, brackets, and raised or lowered digits.
func fold(text string) string {
	text = strings.NewReplacer("º", "°", "˚", "°", "µ", "u", "μ", "u", " of ", "", "_of_", "").Replace(text)
	return strings.Map(func(r rune) rune {
		if strings.ContainsRune(" \t_-.,()[]{}^", r) {
			return -1
		}
		return r
	}, strings.ToLower(norm.NFKC.String(text)))
}

// qualifiers may follow a unit.
var qualifiers = []struct {
	*regexp.Regexp
	Datum
}{
	{regexp.MustCompile(`^(depth|bgl|bgs|bls|btoc|bmp|btc|below[a-z]*|tov(mp|mv)|ugok)$`), Depth},
	{regexp.MustCompile(`^(elevation|elev|a?msl|asl|a?od|ahd|navd\d*|ngvd\d*|(tov)?nap|ngf|ü?nh?n|rl|above[a-z0-9]*)$`), Elevation},
	{regexp.MustCompile(`^(s|g|gauge|gage|abs|absolute|rel)$`), ""},
}

// Parse reports false for text that is no unit that it knows.
func Parse(text string) (Unit, bool) {
	if u, ok := named[text]; ok {
		return u, true
	}
	folded := fold(text)
	if u, ok := spelt[folded]; ok {
		return u, true
	}
	for end := min(len(folded)-1, 16); end > 0; end-- {
		u, ok := spelt[folded[:end]]
		for i := 0; ok && i < len(qualifiers); i++ {
			// A bare letter with an s or a g is a millisecond or a milligram.
			if q := qualifiers[i]; q.MatchString(folded[end:]) && (q.Datum == "" && end > 1 || q.Datum != "" && (u.Dimension == Length || u.head != 0)) {
				if u.Datum = q.Datum; q.Datum != "" && u.head != 0 {
					u = Unit{Name: strings.TrimSuffix(u.Name, "H2O"), Dimension: Length, Datum: q.Datum, size: u.head}
				}
				return u, true
			}
		}
	}
	return Unit{}, false
}

// To changes a value to another unit of the same dimension.
func (u Unit) To(other Unit, value float64) (float64, bool) {
	if u.Name == other.Name {
		return value, true
	}
	return (value*u.size + u.zero - other.zero) / other.size, u.Dimension == other.Dimension && u.Dimension != Signal
}

// Convert changes a value between two spellings of one dimension and one datum.
func Convert(value float64, from, to string) (float64, bool) {
	if from == to {
		return value, true
	}
	a, knowsFrom := Parse(from)
	b, knowsTo := Parse(to)
	if value, ok := a.To(b, value); ok && knowsFrom && knowsTo && a.Datum == b.Datum {
		return value, true
	}
	return 0, false
}

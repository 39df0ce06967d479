package sensors

import (
	"math"
	"strings"
)

// metres gives each unit of length in metres.
var metres = map[string]float64{"mm": 0.001, "cm": 0.01, "m": 1, "in": 0.0254, "ft": 0.3048}

// kilopascals gives each unit of pressure in kPa.
var kilopascals = map[string]float64{
	"Pa": 0.001, "hPa": 0.1, "mbar": 0.1, "kPa": 1, "MPa": 1000, "bar": 100,
	"psf": 0.04788025898, "psi": 6.894757293, "mmHg": 0.1333223874, "inHg": 3.386388640,
}

// radians gives each unit of a small angle in radians.
var radians = map[string]float64{"rad": 1, "mrad": 1e-3, "urad": 1e-6, "mm/m": 1e-3, "deg": math.Pi / 180, "arcmin": math.Pi / 180 / 60, "arcsec": math.Pi / 180 / 3600}

func inRadians(unit string) (float64, bool) {
	size, ok := radians[unit]
	return size, ok
}

// standardWater is the pressure, in kPa, under one metre of water by convention.
const standardWater = 9.80665

// inMetres returns the size of a unit of length, such as "ft".
func inMetres(unit string) (float64, bool) {
	size, ok := metres[unit]
	return size, ok
}

// inKilopascals returns the size of a unit of pressure, such as "psi" or "cmH2O".
func inKilopascals(unit string) (float64, bool) {
	if length, isHead := strings.CutSuffix(unit, "H2O"); isHead {
		size, ok := metres[length]
		return size * standardWater, ok
	}
	size, ok := kilopascals[unit]
	return size, ok
}

// Convert changes a value from one [Sensor.Unit] to another, if both measure the same thing.
func Convert(value float64, from, to string) (float64, bool) {
	if from == to {
		return value, true
	}
	from, fromWhat := splitUnit(from)
	to, toWhat := splitUnit(to)
	for _, size := range []func(string) (float64, bool){inMetres, inKilopascals, inRadians} {
		a, knowsFrom := size(from)
		b, knowsTo := size(to)
		if knowsFrom && knowsTo && fromWhat == toWhat {
			return value * a / b, true
		}
	}
	return 0, false
}

func splitUnit(label string) (unit, what string) {
	unit, what, _ = strings.Cut(label, " ")
	return unit, what
}

package units

import (
	"math"
	"testing"
)

func TestSpellings(t *testing.T) {
	for want, spellings := range map[string][]string{
		"psi": {"PSI", "[psig]", "lb/in²"}, "kPa": {"KPA", "kN/m2", "kilopascals", "kPa (g)"}, "ftH2O": {"ft H2O", "ft H₂O", "feet of water", "ft_head"},
		"mH2O": {"mWS", "m w.c.", "metres of water"}, "°F": {"deg F", "ºF", "Fahrenheit"}, "°C": {"DegC", "Cel", "℃"}, "deg": {"°", "Degrees"},
		"m depth": {"m bgl", "mbgl"}, "ft depth": {"feet below land surface"}, "cm elevation": {"cm t.o.v. NAP"}, "um": {"µm"},
		"": {"ms", "furlongs", "mS/cm", "mg", "mm/day", "kPa/h"},
	} {
		for _, text := range spellings {
			if got, _ := Parse(text); got.String() != want {
				t.Errorf("%q is %q, want %q", text, got, want)
			}
		}
	}
}

func TestUnitsInNames(t *testing.T) {
	for name, want := range map[string]string{
		"P (PSI)": "psi", "Pres, psi (LGR S/N: 1)": "psi", "Pressure[cm]": "cm", "rain_mm": "mm", "head_m": "m", "AtmPressure-85544-in-mbar": "mbar",
		"freqInHz-85544-VW-Ch1": "Hz", "freqSqInDigit-1": "digits", "toe_piezometerC_cm_toe_P8_C": "cm", "Piezo.4_(cm_head)": "cmH2O", "pressurePSI": "psi", "p/kPa": "kPa",
		"Level ft H2O": "ftH2O", "Depth to water (m)": "m depth", "Elevation H₂O (ft)": "ft elevation", "P (furlongs)": "furlongs", "P (kPa) (avg)": "kPa", "Level in m": "m",
		"間隙水圧（MPa）": "MPa", "Давление, МПа": "MPa", "pz-1 mca": "mH2O", "Dip (m)": "m depth", "Water RL (m)": "m elevation", "P (0-350 kPa)": "kPa",
		"P (x10 kPa)": "x10", "P (10^3 kPa)": "10^", "P [0.1 bar]": "0.1 bar", "PZ (5 m)": "5 m", "PZ (5 m) kPa": "kPa",
		"pz-1": "", "PZ_M": "", "Freq(1)": "", "Ink_[6][1]_dA": "", "P7_C": "", "PZ (C)": "", "in situ probe": "", "Pressure600A": "", "PZ (deep)": "", "Flow meter": "",
	} {
		if got := InName(name, false); got != want {
			t.Errorf("%q states %q, want %q", name, got, want)
		}
	}
}

func TestAStatedUnitIsUsedOnceOrRefused(t *testing.T) {
	refused := math.NaN()
	for _, c := range []struct {
		stated, own string
		scale, want float64
	}{
		{"psi", "kPa", 1, 68.95}, {"psi", "kPa", 1.02, 68.95}, {"psi", "kPa", 6.895, 10}, {"psi", "kPa", 3, refused}, {"m", "kPa", 1, 98.07}, {"cm", "mm", -1, 100},
		{"mA", "kPa", 1, refused}, {"mA", "kPa", 12.5, 10}, {"m bgl", "kPa", 1, refused}, {"ft bgl", "m depth", 1, 3.048}, {"m AOD", "m depth", 1, refused},
		{"kPa", "m depth", 1, refused}, {"°F", "°C", 1, -12.22}, {"Hz", "digits", 1, 0.1}, {"bananas", "kPa", 1, refused}, {"-", "kPa", 1, 10},
	} {
		conversion, err := Between(c.stated, c.own, c.scale)
		if got := conversion.Apply(10); (err != nil) != math.IsNaN(c.want) || math.Abs(got-c.want) > 0.01 {
			t.Errorf("%+v: got %g, %v", c, got, err)
		}
	}
}

func FuzzInName(f *testing.F) {
	f.Add("Abs Pres, psi (LGR S/N: 1)")
	f.Fuzz(func(t *testing.T, name string) {
		if u, ok := Parse(InName(name, true)); ok {
			if again, _ := Parse(u.String()); again != u {
				t.Fatalf("%q states %+v, which reads back as %+v", name, u, again)
			}
		}
	})
}

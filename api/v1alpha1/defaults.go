package v1alpha1

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Default fills in every field that has a default: those that the API server also fills, and
// those that depend on other fields, which it cannot.
func (s *SlopeSpec) Default() {
	s.Units = cmp.Or(s.Units, SI)
	s.StaleAfter = cmp.Or(s.StaleAfter, "2h")
	s.Site, s.Actions = orZero(s.Site), orZero(s.Actions)
	s.Water = orZero(s.Water)
	s.Water.UnitWeight = cmp.Or(s.Water.UnitWeight, pick(s.Units, 9.81, 62.4))
	s.Section.defaultBottom()
	s.Thresholds = s.Thresholds.or(Thresholds{Warning: 1.5, Critical: 1})
	s.Recovery = orZero(s.Recovery)
	s.Recovery.Margin = cmp.Or(s.Recovery.Margin, new(0.05))
	s.Recovery.Hold = cmp.Or(s.Recovery.Hold, "15m")
	for i := range s.Surcharges {
		load := &s.Surcharges[i]
		load.PressureAtEnd = cmp.Or(load.PressureAtEnd, new(load.Pressure))
	}
	if len(s.Analyses) == 0 {
		s.Analyses = []Analysis{{Name: "global"}}
	}
	if s.needsNonCircular() {
		s.Analyses = append(s.Analyses, Analysis{Name: "non-circular", Method: "Spencer", Surface: &Surface{Search: &Search{Shape: "NonCircular"}}})
	}
	for i := range s.Analyses {
		a := &s.Analyses[i]
		a.Method = cmp.Or(a.Method, "Bishop")
		a.Slices = cmp.Or(a.Slices, 50)
		a.Surface = cmp.Or(a.Surface, &Surface{Search: &Search{}})
		if search := a.Surface.Search; search != nil {
			search.Shape = cmp.Or(search.Shape, "Circular")
		}
		a.Thresholds = a.Thresholds.or(a.usualThresholds(*s.Thresholds))
	}
	s.defaultSensors()
}

// usualThresholds makes an over-design factor a Warning where it fails the code, and Critical at about where the
// factor of safety itself is 1.
func (a *Analysis) usualThresholds(slope Thresholds) Thresholds {
	if a.Design == nil {
		return slope
	}
	own, critical := orZero(a.Thresholds), 0.8
	if a.Design.Approach == "DA1-1" {
		critical = 0.9
	}
	return Thresholds{Warning: max(1, own.Critical), Critical: min(critical, cmp.Or(own.Warning, 1))}
}

// needsNonCircular says that the section has bedding, a seam or a contact, which a circle cannot follow, and only
// the default analysis. The API server writes that one out, so it counts as the default however it came.
func (s *SlopeSpec) needsNonCircular() bool {
	a := *s.Analyses[0].DeepCopy()
	a.Method, a.Slices, a.Surface = cmp.Or(a.Method, "Bishop"), cmp.Or(a.Slices, 50), cmp.Or(a.Surface, &Surface{Search: &Search{}})
	if search := a.Surface.Search; search != nil {
		search.Shape = cmp.Or(search.Shape, "Circular")
	}
	return len(s.Analyses) == 1 && reflect.DeepEqual(a, Analysis{Name: "global", Method: "Bishop", Slices: 50, Surface: &Surface{Search: &Search{Shape: "Circular"}}}) &&
		(slices.ContainsFunc(s.Section.Layers, func(l Layer) bool { return l.Material != s.Section.Layers[0].Material }) ||
			slices.ContainsFunc(s.Materials, func(m Material) bool { return m.Strength != nil && m.Strength.Bedding != nil }))
}

func (s *SlopeSpec) defaultSensors() {
	for i := range s.Piezometers {
		p := &s.Piezometers[i]
		if p.Measures = cmp.Or(p.Measures, "Pressure"); p.Measures == "Pressure" {
			p.Unit = cmp.Or(p.Unit, s.Units.Pressure())
		}
		p.Unit = cmp.Or(p.Unit, s.Units.Length())
	}
	small, perMillimetre := LengthUnit(s.Units.Displacement()), pick(s.Units, 1, 1/25.4)
	for i := range s.Inclinometers {
		if chain := s.Inclinometers[i].Chain; chain != nil {
			chain.Unit = cmp.Or(chain.Unit, "deg")
		}
		if probe := s.Inclinometers[i].Probe; probe != nil && len(probe.Baseline) > 1 {
			probe.Constant = cmp.Or(probe.Constant, pick(s.Units, 25000.0, 20000))
			probe.Interval = cmp.Or(probe.Interval, math.Abs(probe.Baseline[1].Depth-probe.Baseline[0].Depth))
			probe.ChecksumTolerance = cmp.Or(probe.ChecksumTolerance, 2*perMillimetre)
		}
	}
	for i := range s.Extensometers {
		s.Extensometers[i].Unit = cmp.Or(s.Extensometers[i].Unit, small)
	}
	for i := range s.SurveyPoints {
		p := &s.SurveyPoints[i]
		p.Measures, p.Unit = cmp.Or(p.Measures, "Position"), cmp.Or(p.Unit, LengthUnit(s.Units.Length()))
	}
	for i := range s.Tiltmeters {
		t := &s.Tiltmeters[i]
		t.Unit, t.Length = cmp.Or(t.Unit, "deg"), cmp.Or(t.Length, pick(s.Units, 1, 1/0.3048))
	}
	for i := range s.RainGauges {
		s.RainGauges[i].Unit = cmp.Or(s.RainGauges[i].Unit, small)
	}
	for i := range s.LevelGauges {
		s.LevelGauges[i].Unit = cmp.Or(s.LevelGauges[i].Unit, LengthUnit(s.Units.Length()))
	}
	for i := range s.Barometers {
		s.Barometers[i].Unit = cmp.Or(s.Barometers[i].Unit, s.Units.Pressure())
	}
	rules := orZero(s.Movement)
	s.Movement = &MovementRules{
		WarningVelocity:  cmp.Or(rules.WarningVelocity, min(4.32*perMillimetre, cmp.Or(rules.CriticalVelocity, math.Inf(1)))),
		CriticalVelocity: cmp.Or(rules.CriticalVelocity, max(432*perMillimetre, rules.WarningVelocity)),
		Horizon:          cmp.Or(rules.Horizon, "72h"),
		Noise:            cmp.Or(rules.Noise, perMillimetre),
	}
}

func (s *Section) defaultBottom() {
	low, high, left, right := math.Inf(1), math.Inf(-1), math.Inf(1), math.Inf(-1)
	for _, p := range s.Ground {
		if len(p) == 2 {
			low, high, left, right = min(low, p[1]), max(high, p[1]), min(left, p[0]), max(right, p[0])
		}
	}
	// Flat ground has no height, so a share of its length stands in.
	s.Bottom = cmp.Or(s.Bottom, new(low-cmp.Or(high-low, (right-left)/4)))
}

func (t *Thresholds) or(fallback Thresholds) *Thresholds {
	t = orZero(t)
	return &Thresholds{Warning: cmp.Or(t.Warning, fallback.Warning), Critical: cmp.Or(t.Critical, fallback.Critical)}
}

func orZero[T any](p *T) *T { return cmp.Or(p, new(T)) }

func pick[T any](u Units, si, imperial T) T {
	if u == Imperial {
		return imperial
	}
	return si
}

// Length returns "m" or "ft".
func (u Units) Length() string { return pick(u, "m", "ft") }

// Displacement returns "mm" or "in".
func (u Units) Displacement() string { return pick(u, "mm", "in") }

// Pressure returns "kPa" or "psf".
func (u Units) Pressure() string { return pick(u, "kPa", "psf") }

// UnitWeight returns "kN/m³" or "pcf".
func (u Units) UnitWeight() string { return pick(u, "kN/m³", "pcf") }

// Force returns "kN" or "lb".
func (u Units) Force() string { return pick(u, "kN", "lb") }

// Parse reads the duration as [time.ParseDuration] does, with "d" for days allowed at the front.
func (d Duration) Parse() (time.Duration, error) {
	days, rest, hasDays := strings.Cut(string(d), "d")
	text := string(d)
	if hasDays {
		n, err := strconv.ParseFloat(days, 64)
		if err != nil {
			return 0, fmt.Errorf("%q is not a duration such as 15m, 2h or 30d", d)
		}
		text = strconv.FormatFloat(24*n, 'f', -1, 64) + "h" + rest
	}
	parsed, err := time.ParseDuration(text)
	switch {
	case err != nil || parsed < 0:
		return 0, fmt.Errorf("%q is not a duration such as 15m, 2h or 30d", d)
	case parsed > 10*366*24*time.Hour:
		return 0, errors.New("is longer than ten years")
	}
	return parsed, nil
}

package sensors

import (
	"cmp"
	"math"
	"slices"
)

// Chain is an in-place inclinometer. Each node moves the casing above it by GaugeLength ×
// (sin tilt − sin Zero).
type Chain struct {
	// Unit is that of a tilt: "deg", "rad", "sin" or "mm/m".
	Unit  string
	Nodes []ChainNode
}

// ChainNode is one sensor of a chain. Depth and Bottom are the ends of its gauge length, which is
// GaugeLength long in the unit of displacement.
type ChainNode struct{ Depth, Bottom, GaugeLength, Zero float64 }

// Probe is a traversing inclinometer. Each interval moves the casing above it by PerCount × the
// change in A0 − A180 since the baseline (Mikkelsen 2003).
type Probe struct {
	// PerCount is interval ÷ (2 × the probe's constant), in the unit of displacement.
	PerCount float64
	// Tolerance is how far a checksum may stray, as a displacement.
	Tolerance float64
	Baseline  []ProbeReading
}

// ProbeReading is one depth of a survey, read once each way round.
type ProbeReading struct {
	Depth float64 `json:"depth"`
	A0    float64 `json:"a0"`
	A180  float64 `json:"a180"`
	B0    float64 `json:"b0"`
	B180  float64 `json:"b180"`
}

// HasB says that the depth was read across the slope too.
func (r ProbeReading) HasB() bool { return r.B0 != 0 || r.B180 != 0 }

func byDepth(a, b Displacement) int { return cmp.Compare(a.Depth, b.Depth) }

// profileOf returns cumulative displacement, shallowest first.
func (s *Sensor) profileOf(sample Sample) (profile []Displacement, err error) {
	switch {
	case s.Chain != nil:
		if profile, err = s.Chain.Profile(sample.Tilts); err == nil && sample.TiltsB != nil {
			err = s.Chain.addAcross(profile, sample.TiltsB)
		}
	case s.Probe != nil:
		profile, err = s.Probe.Profile(sample.Survey)
	default:
		profile = slices.SortedFunc(slices.Values(sample.Profile), byDepth)
		err = checkProfile(profile)
	}
	sentAsProfile := s.Chain == nil && s.Probe == nil
	for i := range profile {
		if sentAsProfile && s.isScaled() {
			profile[i].Raw = new(profile[i].A)
		}
		profile[i].A = profile[i].A*cmp.Or(s.Scale, 1) + s.Offset
	}
	s.scaleB(profile)
	for _, d := range profile {
		err = cmp.Or(err, checkFinite(d.A), checkFinite(d.B))
	}
	return profile, err
}

// isScaled says that the sensor's scale or offset changes its values.
func (s *Sensor) isScaled() bool { return cmp.Or(s.Scale, 1) != 1 || s.Offset != 0 }

// scaleB applies the scale and the offset to a profile's B axis, if it has one.
func (s *Sensor) scaleB(profile []Displacement) {
	hasB := slices.ContainsFunc(profile, func(d Displacement) bool { return d.B != 0 || d.TiltB != nil })
	if !hasB || !s.isScaled() {
		return
	}
	for i, d := range profile {
		profile[i].RawB = new(d.B)
		profile[i].B = d.B*cmp.Or(s.Scale, 1) + s.Offset
	}
}

// Upgraded returns a stored reading with its B axis as [Sensor.Read] gives it. Earlier releases
// stored B without the scale and the offset, and for a probe whose baseline has no B.
// Any other reading is returned as it is.
func (s *Sensor) Upgraded(r Reading) Reading {
	if len(r.Profile) == 0 {
		return r
	}
	if s.Probe != nil && !s.Probe.HasBaselineB() {
		r.Profile = slices.Clone(r.Profile)
		for i := range r.Profile {
			r.Profile[i].B = 0
		}
		return r
	}
	top := r.Profile[0]
	aWasScaled := top.Raw != nil || top.Tilt != nil || top.Probe != nil
	if s.isScaled() && aWasScaled && top.RawB == nil {
		r.Profile = slices.Clone(r.Profile)
		s.scaleB(r.Profile)
	}
	return r
}

func checkProfile(profile []Displacement) error {
	if len(profile) == 0 {
		return Refuse(Missing, "the profile is empty")
	}
	if len(profile) > MaxDepths {
		return Refuse(OverLimit, "the profile has %d depths; the limit is %d", len(profile), MaxDepths)
	}
	for i, d := range profile {
		if err := checkAtDepth(d.Depth, d.Depth, d.A, d.B); err != nil {
			return err
		}
		if d.Depth < 0 {
			return Refuse(OutOfRange, "depth %g is above the collar", d.Depth)
		}
		if i > 0 && d.Depth == profile[i-1].Depth {
			return Refuse(Unreadable, "depth %g is there twice", d.Depth)
		}
	}
	return nil
}

func checkAtDepth(depth float64, values ...float64) error {
	for _, v := range values {
		if err := checkNumber(v); err != nil {
			return Refuse(CauseOf(err), "at depth %g: %v", depth, err)
		}
	}
	return nil
}

// sumUpward turns each depth's own increment into the sum from the bottom.
func sumUpward(profile []Displacement) []Displacement {
	slices.SortFunc(profile, byDepth)
	for i := len(profile) - 2; i >= 0; i-- {
		profile[i].A += profile[i+1].A
		profile[i].B += profile[i+1].B
	}
	return profile
}

func (c *Chain) sine(tilt float64) float64 {
	switch c.Unit {
	case "sin":
		return tilt
	case "mm/m":
		return tilt / 1000
	case "deg":
		tilt *= math.Pi / 180
	}
	if math.Abs(tilt) > math.Pi/2 {
		return math.Inf(1)
	}
	return math.Sin(tilt)
}

// Profile takes one tilt for each node, in the order of the nodes.
func (c *Chain) Profile(tilts []float64) ([]Displacement, error) {
	if len(tilts) != len(c.Nodes) {
		return nil, Refuse(Missing, "there are %d tilts for %d nodes", len(tilts), len(c.Nodes))
	}
	var profile []Displacement
	var fixed Displacement
	for i, node := range c.Nodes {
		if err := checkAtDepth(node.Depth, tilts[i]); err != nil {
			return nil, err
		}
		if math.Abs(c.sine(tilts[i])) > 1 {
			return nil, Refuse(OutOfRange, "at depth %g: %g %s is past the horizontal", node.Depth, tilts[i], c.Unit)
		}
		profile = append(profile, Displacement{Depth: node.Depth, A: node.GaugeLength * (c.sine(tilts[i]) - c.sine(node.Zero)), Tilt: &tilts[i]})
		fixed.Depth = max(fixed.Depth, node.Bottom)
	}
	return sumUpward(append(profile, fixed)), nil
}

// addAcross gives a profile its B axis. That has no zero, since only its changes count.
func (c *Chain) addAcross(profile []Displacement, tilts []float64) error {
	level := Chain{Unit: c.Unit, Nodes: slices.Clone(c.Nodes)}
	for i := range level.Nodes {
		level.Nodes[i].Zero = 0
	}
	across, err := level.Profile(tilts)
	for i, d := range across {
		profile[i].B, profile[i].TiltB = d.A, d.Tilt
	}
	return err
}

// HasBaselineB says that the baseline was read across the slope too. Otherwise a survey's B axis shows
// only how the casing was built, and is no displacement.
func (p *Probe) HasBaselineB() bool { return slices.ContainsFunc(p.Baseline, ProbeReading.HasB) }

// Profile takes a survey at the baseline's depths, in any order. B is 0 unless both of them have it.
func (p *Probe) Profile(survey []ProbeReading) ([]Displacement, error) {
	if len(survey) != len(p.Baseline) {
		return nil, Refuse(Missing, "the survey has %d depths, and the baseline %d", len(survey), len(p.Baseline))
	}
	hasB := p.HasBaselineB() && slices.ContainsFunc(survey, ProbeReading.HasB)
	profile, checksums := make([]Displacement, len(survey)), make([]float64, len(survey))
	for i, base := range p.Baseline {
		j := slices.IndexFunc(survey, func(r ProbeReading) bool { return math.Abs(r.Depth-base.Depth) < 1e-6 })
		if j < 0 {
			return nil, Refuse(Missing, "the survey skips depth %g", base.Depth)
		}
		now := &survey[j]
		// -999 is an ordinary count for a probe, so failure codes are left to the checksum.
		if err := checkFinite(now.A0 + now.A180 + now.B0 + now.B180); err != nil {
			return nil, Refuse(FailedMeasurement, "at depth %g: %v", now.Depth, err)
		}
		profile[i] = Displacement{Depth: base.Depth, A: p.PerCount * (now.A0 - now.A180 - base.A0 + base.A180), Probe: now}
		if hasB {
			profile[i].B = p.PerCount * (now.B0 - now.B180 - base.B0 + base.B180)
		}
		// A coupling disturbs every survey alike, so the baseline's checksum is taken off.
		checksums[i] = now.A0 + now.A180 - base.A0 - base.A180
	}
	if axis := p.mirrored(profile); axis != "" {
		return nil, Refuse(FailedMeasurement, "its %[1]s axis is the baseline's mirror image; were %[1]s0 and %[1]s180 swapped?", axis)
	}
	bias := median(checksums)
	for i, checksum := range checksums {
		if stray := math.Abs(checksum-bias) * p.PerCount; stray > p.Tolerance {
			now := profile[i].Probe
			return nil, Refuse(FailedMeasurement, "the checksum at depth %g is %g, which strays %.0f from the others; was a depth skipped?", now.Depth, now.A0+now.A180, checksum-bias)
		}
	}
	return sumUpward(profile), nil
}

// mirrored names an axis on which the casing leans the other way than at the baseline, by about as much,
// at most of the depths where it leant at all. No ground does that.
func (p *Probe) mirrored(profile []Displacement) string {
	for axis, lean := range []func(*ProbeReading) float64{func(r *ProbeReading) float64 { return r.A0 - r.A180 }, func(r *ProbeReading) float64 { return r.B0 - r.B180 }} {
		leant, turned := 0, 0
		for i := range p.Baseline {
			if was, is := lean(&p.Baseline[i]), lean(profile[i].Probe); math.Abs(was)*p.PerCount > p.Tolerance/8 {
				if leant++; math.Abs(was+is) < math.Abs(was)/2 {
					turned++
				}
			}
		}
		if turned >= min(3, len(p.Baseline)) && 3*turned > 2*leant {
			return "AB"[axis : axis+1]
		}
	}
	return ""
}

// median takes, of two middle values, the one nearer to zero.
func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return nearerZero(sorted[(len(sorted)-1)/2], sorted[len(sorted)/2])
}

func nearerZero(a, b float64) float64 {
	if math.Abs(a) < math.Abs(b) {
		return a
	}
	return b
}

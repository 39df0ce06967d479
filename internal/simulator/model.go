package simulator

import (
	"fmt"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/solver"
)

// model is the engineering model, as far as people edit it.
type model struct {
	// strength is a multiple of the soil's true strength.
	strength float64
	// warning and critical are the thresholds of the factor of safety.
	warning  float64
	critical float64
	// warningVelocity and criticalVelocity are in mm a day.
	warningVelocity  float64
	criticalVelocity float64
	hasSecond        bool

	// These change no result.
	renamed     bool
	hasDeepRock bool

	analysisFails  bool
	sectionInvalid bool
}

// The second analysis has the main one's circle. It alarms later, so that a cause has two sources.
const (
	mainAnalysis   = "main"
	secondAnalysis = "second"
	secondOffset   = 0.1 // a share of the range of the site's factor
)

func (s *Scenario) firstModel() model {
	site := sites[s.Site]
	warning := site.calmFactor - warningShare*site.factorRange()
	if s.Search != noSearch {
		// A search finds a lower factor than the site's circle has, and calm weather must still be past the margin.
		warning = 1.06
	}
	return model{
		strength:         1,
		warning:          warning,
		critical:         1,
		warningVelocity:  4.32,
		criticalVelocity: s.CriticalVelocity,
		hasSecond:        true,
	}
}

func (m model) edited(kind incidentKind, site *site) model {
	switch kind {
	case strengthens:
		m.strength *= 1 + 0.3*site.factorRange()
	case weakens:
		m.strength *= 0.9999
	case lowersThresholds:
		m.warning -= 0.2 * site.factorRange()
		m.critical -= 0.2 * site.factorRange()
	case raisesVelocities:
		m.warningVelocity *= 5
		m.criticalVelocity *= 5
	case deletesAnalysis:
		m.hasSecond = false
	case renamesAnalyses:
		m.renamed = true
	case addsMaterial:
		m.hasDeepRock = true
	case breaksAnalysis:
		m.analysisFails = true
	case breaksSection:
		m.sectionInvalid = true
	}
	return m
}

func (m model) broken() bool { return m.analysisFails || m.sectionInvalid }

// easesFactor says that an analysis alarms less readily under this model than under an earlier one.
func (m model) easesFactor(before model, analysis string) bool {
	deleted := analysis == secondAnalysis && !m.hasSecond
	return deleted || m.strength > before.strength || m.warning < before.warning
}

func (m model) easesMovement(before model) bool { return m.warningVelocity > before.warningVelocity }

// threshold is the factor under which an analysis is in a state.
func (m model) threshold(site *site, analysis string, state v1alpha1.State) float64 {
	threshold := m.warning
	if state == v1alpha1.Critical {
		threshold = m.critical
	}
	if analysis == secondAnalysis {
		threshold -= secondOffset * site.factorRange()
	}
	return threshold
}

// velocity is that from which movement is in a state.
func (m model) velocity(state v1alpha1.State) float64 {
	if state == v1alpha1.Critical {
		return m.criticalVelocity
	}
	return m.warningVelocity
}

func (s *Scenario) margin() float64 { return s.MarginShare * sites[s.Site].factorRange() }

func (s *Scenario) drainsIn() time.Duration { return time.Duration(s.DrainTicks) * s.Tick }

func (s *Scenario) consolidatesIn() time.Duration {
	if s.DrainTicks == 0 {
		return 180 * day // the spec's default
	}
	return max(day, s.drainsIn())
}

func specDuration(d time.Duration) v1alpha1.Duration {
	return v1alpha1.Duration(fmt.Sprintf("%ds", d/time.Second))
}

func specPoint(p solver.Point) v1alpha1.Point { return v1alpha1.Point{p.X, p.Y} }

func specLine(points solver.Line) v1alpha1.Line {
	var out v1alpha1.Line
	for _, p := range points {
		out = append(out, specPoint(p))
	}
	return out
}

// writeModel sets all of a spec but its instruments and what operators add.
func (s *Scenario) writeModel(spec *v1alpha1.SlopeSpec, m model) {
	site := sites[s.Site]
	given := soilOf(site.strength * m.strength)
	clay := v1alpha1.Material{Name: "clay", UnitWeight: soilWeight, Cohesion: given.cohesion, FrictionAngle: given.frictionAngle}
	sand := clay
	sand.Name = "sand"
	spec.Water = &v1alpha1.Water{Table: specLine(site.table)}
	if site.undrained {
		clay.Strength = &v1alpha1.Strength{Shansep: &v1alpha1.Shansep{Ratio: given.undrainedRatio, Exponent: new(clayExponent), POP: clayPOP}}
		spec.Water.ConsolidatesIn = specDuration(s.consolidatesIn())
	}
	spec.Materials = []v1alpha1.Material{clay}
	spec.Section = v1alpha1.Section{Ground: specLine(site.ground), Bottom: new(0.0), Layers: []v1alpha1.Layer{{Material: "clay"}}}
	if site.aquiferTop > 0 {
		spec.Materials = append(spec.Materials, sand)
		spec.Section.Layers = append(spec.Section.Layers, v1alpha1.Layer{Material: "sand", Below: specLine(site.level(site.aquiferTop))})
		spec.Water.Aquifers = []v1alpha1.Aquifer{{Name: "sand", Materials: []string{"sand"}, Line: specLine(site.level(site.aquiferHead))}}
	}
	if m.hasDeepRock {
		spec.Materials = append(spec.Materials, v1alpha1.Material{Name: "rock", UnitWeight: 25, Cohesion: 500, FrictionAngle: 40})
	}
	if m.sectionInvalid {
		spec.Section.Ground[2][0] = -1 // the ground doubles back
	}
	spec.Analyses = []v1alpha1.Analysis{s.analysis(m, mainAnalysis)}
	if m.hasSecond {
		spec.Analyses = append(spec.Analyses, s.analysis(m, secondAnalysis))
	}
	spec.Recovery = &v1alpha1.Recovery{Margin: new(s.margin()), Hold: specDuration(s.hold())}
	spec.Movement = &v1alpha1.MovementRules{WarningVelocity: m.warningVelocity, CriticalVelocity: m.criticalVelocity}
}

func (s *Scenario) analysis(m model, name string) v1alpha1.Analysis {
	site := sites[s.Site]
	analysis := v1alpha1.Analysis{
		Name:    name,
		Method:  "Bishop",
		Slices:  slicesUsed,
		Surface: &v1alpha1.Surface{Circle: &v1alpha1.Circle{Center: specPoint(site.circle.Center), Radius: site.circle.Radius}},
		Thresholds: &v1alpha1.Thresholds{
			Warning:  m.threshold(site, name, v1alpha1.Warning),
			Critical: m.threshold(site, name, v1alpha1.Critical),
		},
	}
	switch {
	case name != mainAnalysis:
	case m.analysisFails:
		// No surface is this deep, which shows only when the search has run.
		analysis.Surface = &v1alpha1.Surface{Search: &v1alpha1.Search{Head: v1alpha1.Range{1, 2}, Toe: v1alpha1.Range{3, 4}, MinDepth: 9}}
	case s.Search != noSearch:
		analysis.Surface = &v1alpha1.Surface{Search: &v1alpha1.Search{MinDepth: 2, ThroughShearZones: s.Search == searchThroughZone}}
	}
	if m.renamed {
		analysis.Name += renamedSuffix
	}
	return analysis
}

// Package model checks a Slope's spec and translates it for the solver and for the instruments. It is
// the only translator from the API, so the controller and every command agree. It does no I/O.
package model

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/intake/payload"
	"github.com/slopewatch/slopewatch/internal/monitor/groundwater"
	"github.com/slopewatch/slopewatch/internal/monitor/movement"
	"github.com/slopewatch/slopewatch/sensors"
	"github.com/slopewatch/slopewatch/solver"
)

// Plan is one generation of a Slope, checked and translated. It never changes.
type Plan struct {
	Namespace, Name, UID string
	Generation           int64
	// Spec has every default filled in.
	Spec v1alpha1.SlopeSpec
	// Fault is the first thing in the spec that makes no sense. Sensors are set even so, so that
	// a mistake loses no reading.
	Fault error

	Sensors []sensors.Sensor
	Sources []Source
	// Slope has the water as declared, and Analyses follow the order of the spec's.
	Slope    solver.Slope
	Analyses []solver.Analysis

	// Groundwater is where the water is measured, and Movement the settings by which displacement is judged.
	Groundwater groundwater.Site
	Movement    movement.Rules
	// Hold is how long readings must stay past the margin for an alarm to clear.
	Hold time.Duration
	// Summary is what a later revision is compared with.
	Summary Summary

	mounts []mount
	// instruments gives the part of the spec that defines the instruments.
	instruments *lazyInstruments
	// solved has the latest model, for a slope with seepage or a grid that the next can share. It is nil for any other.
	solved *atomic.Pointer[solver.Model]
}

// Source says where one sensor's readings come from.
type Source struct {
	Topic   string
	Sensor  string
	Decoder *payload.Decoder
}

// Compile checks a Slope and translates it.
func Compile(slope *v1alpha1.Slope) *Plan { return CompileLike(slope, nil) }

// CompileLike is quicker where the seepage is that of another plan, which may be nil.
func CompileLike(slope *v1alpha1.Slope, like *Plan) *Plan {
	p := &Plan{
		Namespace: cmp.Or(slope.Namespace, "default"), Name: slope.Name, UID: string(slope.UID),
		Generation: slope.Generation, Spec: *slope.Spec.DeepCopy(),
	}
	p.Spec.Default()
	p.respell()
	p.Slope = toSlope(&p.Spec)
	p.Hold = p.duration("recovery.hold", p.Spec.Recovery.Hold)
	consolidatesIn := p.consolidation()
	rules := p.Spec.Movement
	p.Movement = movement.Rules{
		Warning: rules.WarningVelocity / p.PerDay(), Critical: rules.CriticalVelocity / p.PerDay(),
		Noise: rules.Noise * p.Millimetres(), Horizon: p.duration("movement.horizon", rules.Horizon),
	}
	if rules.WarningVelocity > rules.CriticalVelocity {
		p.fail("movement.warningVelocity", "%g must not be above criticalVelocity, %g", rules.WarningVelocity, rules.CriticalVelocity)
	}
	p.compileSensors()
	p.Groundwater = groundwater.Site{Points: p.waterPoints(), Metre: p.LengthOf("m"), ConsolidatesIn: consolidatesIn}
	p.checkThresholds("thresholds", p.Spec.Thresholds)
	for i, a := range p.Spec.Analyses {
		p.Analyses = append(p.Analyses, toAnalysis(a))
		p.checkThresholds(fmt.Sprintf("analyses[%d].thresholds", i), a.Thresholds)
		if a.Probability != nil && !p.Uncertain() {
			p.fail(fmt.Sprintf("analyses[%d].probability", i), "needs a material with a spread")
		}
		if search := a.Surface.Search; search != nil && search.ThroughShearZones && len(p.Spec.Inclinometers) == 0 {
			p.fail(fmt.Sprintf("analyses[%d].surface.search.throughShearZones", i), "needs an inclinometer")
		}
	}
	for i, ground := range p.Spec.KeepClear {
		p.checkSpan(fmt.Sprintf("keepClear[%d]", i), ground.From, ground.To)
	}
	p.checkMechanics(like)
	p.Summary = summarize(&slope.Spec, &p.Spec)
	p.instruments = &lazyInstruments{}
	return p
}

func (p *Plan) fail(field, format string, args ...any) {
	if p.Fault == nil {
		p.Fault = &solver.InputError{Field: "spec." + field, Cause: fmt.Sprintf(format, args...)}
	}
}

func (p *Plan) duration(field string, text v1alpha1.Duration) time.Duration {
	d, err := text.Parse()
	if err != nil {
		p.fail(field, "%v", err)
	}
	return d
}

func (p *Plan) checkThresholds(field string, t *v1alpha1.Thresholds) {
	if t.Warning < t.Critical {
		p.fail(field, "warning, %g, must not be below critical, %g", t.Warning, t.Critical)
	}
}

// checkMechanics builds the model with every piezometer in it, so that a misplaced tip shows
// when the Slope is applied and not at its first reading.
func (p *Plan) checkMechanics(like *Plan) {
	var everyTip groundwater.Site
	var levels groundwater.Levels
	for _, piezometer := range p.Spec.Piezometers {
		everyTip.Points = append(everyTip.Points, &groundwater.Point{Tip: toPoint(piezometer.Tip), Reads: piezometer.Reads})
		levels = append(levels, groundwater.Level{Known: true})
	}
	slope := everyTip.Apply(p.Slope, levels)
	p.shareModels(like)
	model, err := p.trialModel(slope)
	if err != nil {
		p.Fault = InSpec("spec.", err)
		return
	}
	p.weighOverburden()
	for i, a := range p.Analyses {
		if err := model.Check(a); err != nil && p.Fault == nil {
			p.Fault = InSpec(fmt.Sprintf("spec.analyses[%d].", i), err)
		}
	}
}

var manifestNames = strings.NewReplacer("water.piezometers", "piezometers")

// InSpec gives an error of the solver the path that its field has in the manifest.
func InSpec(prefix string, err error) error {
	if input, ok := errors.AsType[*solver.InputError](err); ok {
		if strings.HasPrefix(input.Field, "water.grid") { // an analysis may find it short
			prefix = "spec."
		}
		return &solver.InputError{Field: prefix + manifestNames.Replace(input.Field), Cause: input.Cause}
	}
	return err
}

// SensorIndex returns the place of a sensor in Sensors, or -1.
func (p *Plan) SensorIndex(name string) int {
	for i := range p.Sensors {
		if p.Sensors[i].Name == name {
			return i
		}
	}
	return -1
}

// FindSensor is like SensorIndex, with an error for a person who mistyped.
func (p *Plan) FindSensor(name string) (int, error) {
	if i := p.SensorIndex(name); i >= 0 {
		return i, nil
	}
	var names []string
	for _, sensor := range p.Sensors {
		names = append(names, sensor.Name)
	}
	return 0, fmt.Errorf("%s has no sensor named %q; its sensors are: %s", p.Name, name, cmp.Or(strings.Join(names, ", "), "none"))
}

// Only returns the plan with the other sensors out of service. It is for questions of "what if",
// where silence is the asker's choice.
func (p *Plan) Only(wanted func(sensor int) bool) *Plan {
	out := *p
	out.Sensors = slices.Clone(p.Sensors)
	for i := range out.Sensors {
		out.Sensors[i].OutOfService = out.Sensors[i].OutOfService || !wanted(i)
	}
	out.Groundwater.Points = out.waterPoints()
	return &out
}

// Uncertain says whether any material has a spread.
func (p *Plan) Uncertain() bool {
	for _, m := range p.Slope.Materials {
		if m.Spread.Cohesion != 0 || m.Spread.FrictionAngle != 0 || m.Spread.UnitWeight != 0 || m.Spread.Strength != 0 {
			return true
		}
	}
	return false
}

package remedy

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/app/manifest"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/monitor/stability"
	"github.com/slopewatch/slopewatch/solver"
)

// study is one request for one slope.
type study struct {
	ctx context.Context
	Request
	slope *v1alpha1.Slope
	units v1alpha1.Units
	// status is that of the verdict on which it rests.
	status *v1alpha1.SlopeStatus
	// plan is that of the slope as it stands, and misfits are its piezometers', by name.
	plan    *model.Plan
	misfits map[string]float64
}

// site is a slope, as it stands or with some work done.
type site struct {
	spec *v1alpha1.SlopeSpec
	// readings is nil when the declared water is the water.
	readings map[string]float64
	work
}

// work describes what the last measure did.
type work struct {
	measure     Measure
	description string
	dimensions  map[string]float64
	quantities  map[Item]float64
	notes       []string
	// replaced is where ground is dug out and put back to its old line.
	replaced []solver.Range
}

// fork returns a copy to build a measure in.
func (s *site) fork() *site {
	return &site{spec: s.spec.DeepCopy(), readings: maps.Clone(s.readings), work: work{quantities: map[Item]float64{}}}
}

func (s *site) note(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(s.notes, note) {
		s.notes = append(s.notes, note)
	}
}

// design is a site that has been analysed.
type design struct {
	site
	plan    *model.Plan
	verdict stability.Assessment
	target  float64
	// margin is the least share by which a factor exceeds what it needs: −Inf after a failure.
	margin  float64
	failure error
}

// needOf returns an analysis's own warning threshold if it has one, and otherwise the target.
func (d *design) needOf(o *stability.Outcome) float64 {
	i := slices.IndexFunc(d.spec.Analyses, func(a v1alpha1.Analysis) bool { return a.Name == o.Spec.Name })
	if o.Spec.Design != nil {
		return o.Spec.Thresholds.Warning
	}
	if i < 0 { // fill has given the section layers, and with them the default's second search
		return d.target
	}
	return cmp.Or(cmp.Or(d.spec.Analyses[i].Thresholds, &v1alpha1.Thresholds{}).Warning, d.target)
}

// worst returns the outcome that falls shortest of its need.
func (d *design) worst() *stability.Outcome {
	worst := slices.MinFunc(d.verdict.Outcomes, func(a, b stability.Outcome) int { return cmp.Compare(a.Factor()/d.needOf(&a), b.Factor()/d.needOf(&b)) })
	return &worst
}

func (d *design) factor() float64 { return d.verdict.Outcomes[d.verdict.Governing].Factor() }

func (s *study) manifest(at site) *v1alpha1.Slope {
	slope := manifest.Bare(s.slope)
	slope.Spec = *at.spec
	return slope
}

func (s *study) judge(at *site) *design { return s.judgeBy(at, sketching{}) }

// judgeBy runs all the analyses in full, unless it is to sketch.
func (s *study) judgeBy(at *site, quick sketching) *design {
	d := &design{site: *at, target: s.Target, margin: math.Inf(-1), plan: quick.compile(s.manifest(*at), s.plan)}
	d.readings = maps.Clone(at.readings)
	if i, gone := d.lostSurface(); gone {
		at.note("The surface given for %s no longer fits the ground, so a search takes its place", at.spec.Analyses[i].Name)
		at.spec.Analyses = slices.Delete(at.spec.Analyses, i, i+1)
		return s.judgeBy(at, quick)
	}
	if d.failure = cmp.Or(d.plan.Fault, s.ctx.Err()); d.failure != nil {
		return d
	}
	quick.hasten(d.plan)
	if d.failure = s.keepMisfits(d); d.failure != nil {
		return d
	}
	d.verdict = stability.Revisit(s.ctx, d.plan, s.statusOf(d), nil)
	for _, o := range d.verdict.Outcomes {
		if d.failure = o.Err; o.Err != nil {
			return d
		}
		// A factor that rests on circles which the method could not solve is no ground to build on.
		if unsolved := o.Unsolved(d.verdict.Outcomes); unsolved > 0 && unsolved < d.needOf(&o) && o.Factor() >= d.needOf(&o) {
			d.failure = solver.ErrNotConverged
			return d
		}
	}
	worst := d.worst()
	d.margin = worst.Factor()/d.needOf(worst) - 1
	return d
}

// statusOf has a design's readings.
func (s *study) statusOf(d *design) *v1alpha1.SlopeStatus {
	var status v1alpha1.SlopeStatus
	for _, sensor := range d.plan.Sensors {
		if value, read := d.readings[sensor.Name]; read {
			was := model.SensorNamed(s.status, sensor.Name)
			status.Sensors = append(status.Sensors, v1alpha1.SensorStatus{Name: sensor.Name, Unit: sensor.Unit, Value: &value, WetTo: was.WetTo, PoolRise: was.PoolRise})
		}
	}
	return &status
}

// lostSurface finds a given surface that the work has dug away or buried.
func (d *design) lostSurface() (analysis int, lost bool) {
	fault, ok := errors.AsType[*solver.InputError](d.plan.Fault)
	if !ok || !strings.HasPrefix(fault.Field, "spec.analyses[") {
		return 0, false
	}
	_, err := fmt.Sscanf(fault.Field, "spec.analyses[%d]", &analysis)
	return analysis, err == nil && (d.plan.Spec.Analyses[analysis].Surface.Circle != nil || d.plan.Spec.Analyses[analysis].Surface.Polyline != nil)
}

// prepare makes the slope that every option starts from, and says how it differs from the given one.
func (s *study) prepare(plan *model.Plan, verdict *stability.Assessment) (*design, []string) {
	at := &site{spec: s.slope.Spec.DeepCopy(), readings: map[string]float64{}}
	at.spec.Section.Bottom = plan.Spec.Section.Bottom              // its default would follow the ground
	for _, a := range plan.Spec.Analyses[len(at.spec.Analyses):] { // those of the default
		at.spec.Analyses = append(at.spec.Analyses, v1alpha1.Analysis{Name: a.Name, Method: a.Method, Surface: a.Surface.DeepCopy()})
	}
	for i, sensor := range plan.Sensors {
		if value := verdict.Values[i]; sensor.HeadPerUnit != 0 && !sensor.OutOfService && !math.IsNaN(value) {
			at.readings[sensor.Name], s.misfits[sensor.Name] = value, plan.Misfit(verdict.Model, i, value)
		}
	}
	addSearches(at, plan)
	now := s.judge(at)
	if len(at.readings) == 0 || now.failure != nil || now.margin >= 0 {
		now.readings = nil
		return now, at.notes
	}
	declared := s.judge(withWaterDeclared(at, now.verdict.Model))
	if declared.failure == nil && slices.EqualFunc(declared.verdict.Outcomes, now.verdict.Outcomes, func(a, b stability.Outcome) bool { return math.Abs(a.Factor()/b.Factor()-1) < 1e-3 }) {
		return declared, append(at.notes, "Each manifest declares the water as it is now read")
	}
	return now, append(at.notes, "No declared water can say what the readings do; analyse a manifest with its option's readings")
}

// addSearches puts a search beside each given surface, since work can open a new one.
func addSearches(at *site, plan *model.Plan) {
	for i, a := range plan.Spec.Analyses {
		switch method := solver.Method(a.Method); {
		case a.Surface.Joints != nil:
			continue
		case slices.Contains([]solver.Method{solver.Bishop3D, solver.Hovland, solver.LogSpiral, solver.FrictionCircle}, method):
			search := cmp.Or(a.Surface.Search.DeepCopy(), &v1alpha1.Search{})
			search.Shape, search.Ends, search.ThroughShearZones = "Circular", "", false
			at.spec.Analyses[i].Method, at.spec.Analyses[i].Surface, at.spec.Terrain = "Bishop", &v1alpha1.Surface{Search: search}, nil
			at.note("%s becomes a search by Bishop in the section, since %s does not fit a slope with work done on it", a.Name, method)
			continue
		}
		if search := a.Surface.Search; search != nil {
			if search.ThroughShearZones {
				at.spec.Analyses[i].Surface.Search.ThroughShearZones = false
				at.note("%s no longer keeps to the shear zones, since work can open a new surface", a.Name)
			}
			continue
		}
		shape := map[bool]string{true: "Circular", false: "NonCircular"}[a.Surface.Circle != nil || a.Method == "Wedge"]
		covers := func(b v1alpha1.Analysis) bool {
			return b.Surface != nil && b.Surface.Search != nil && cmp.Or(b.Method, "Bishop") == a.Method && stability.SameGround(&a, &b) && *cmp.Or(b.Seismic, &v1alpha1.Seismic{}) == *cmp.Or(a.Seismic, &v1alpha1.Seismic{})
		}
		if !slices.ContainsFunc(at.spec.Analyses, covers) {
			added := *at.spec.Analyses[i].DeepCopy()
			added.Name, added.Surface, added.Wedge, added.Probability = fmt.Sprintf("%.56s-search", a.Name), &v1alpha1.Surface{Search: &v1alpha1.Search{Shape: shape}}, nil, nil
			at.spec.Analyses = append(at.spec.Analyses, added)
			at.note("The search %s is added beside the given surface, since work can open a new one", added.Name)
		}
	}
}

// withWaterDeclared writes the water that the sensors give into the spec.
func withWaterDeclared(at *site, model *solver.Model) *site {
	out, ground := at.fork(), lineOf(at.spec.Section.Ground)
	out.readings, out.spec.Water = nil, cmp.Or(out.spec.Water, &v1alpha1.Water{})
	if flow := model.Flow(); flow != nil {
		for i, level := range flow.Levels {
			if b := &out.spec.Seepage.Boundaries[i]; b.Pool != nil {
				b.Pool = new(round(level))
			}
		}
	} else if table := model.WaterTable(); table != nil {
		out.spec.Water.Table = written(underSky(over(table, rangeOf(ground)), ground, model))
	}
	for i, line := range model.AquiferLines() {
		out.spec.Water.Aquifers[i].Line = written(line)
	}
	return out
}

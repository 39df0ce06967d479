package remedy

import (
	"cmp"
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/solver"
)

// Sizing a measure takes some dozens of searches. So it is sketched by the analyses that lead, with quick
// searches where they are costly, and only the result is judged in full. No option is given on a sketch's word.

// sketching is how a job judges sites while it sketches.
type sketching struct {
	// leading names the analyses. It is nil when the job is not sketching.
	leading []string
	// quick says that every search is. One of polylines always is.
	quick bool
	// near are the critical surfaces that full searches have found.
	near []solver.Result
	// bias is by how much a sketch's margin has been seen to exceed the true one.
	bias float64
	// coarse is a plan with the sketches' mesh.
	coarse *model.Plan
}

// sketchNodes solve the seepage to about 1%, in a tenth of the time.
const sketchNodes = 500

func (s sketching) compile(slope *v1alpha1.Slope, like *model.Plan) *model.Plan {
	if s.leading == nil || slope.Spec.Seepage == nil {
		return model.CompileLike(slope, like)
	}
	slope.Spec.Seepage = new(*slope.Spec.Seepage)
	slope.Spec.Seepage.Nodes = sketchNodes
	return model.CompileLike(slope, s.coarse)
}

func (j *job) judge(at *site) *design {
	d := j.judgeBy(at, j.sketching)
	d.margin -= j.bias
	return d
}

// closeEnough is the share by which a sketched design may exceed its aim.
const closeEnough = 0.01

// sketch draws a measure until the full analyses agree that it is enough, and not much more.
func (j *job) sketch(draw func() *design) (best *design) {
	j.leading, j.near = []string{j.now.worst().Spec.Name}, []solver.Result{j.now.worst().Result}
	if j.quick = j.costly(); !j.quick {
		j.leading = nil
		for _, o := range j.now.verdict.Outcomes {
			j.leading = append(j.leading, o.Spec.Name)
		}
	}
	unchanged := j.judge(j.now.fork())
	j.bias, j.coarse = unchanged.margin-j.now.margin, unchanged.plan
	if math.IsNaN(j.bias) || math.IsInf(j.bias, 0) || math.Abs(j.bias) > 0.1 {
		j.sketching = sketching{}
		return draw()
	}
	for round := range 5 {
		rough := draw()
		if len(rough.quantities) == 0 {
			return cmp.Or(best, rough)
		}
		full := j.study.judge(&rough.site)
		if full.failure == nil && full.margin > j.now.margin && (best == nil || j.better(full, best)) {
			best = full
		}
		agreed := j.enough(rough) == j.enough(full) && full.margin < j.aim+closeEnough && rough.margin < full.margin+3*closeEnough
		if agreed && best != nil || round > 1 && best != nil && (j.enough(best) || !j.enough(rough)) {
			return best
		}
		if full.failure != nil {
			j.sketching = sketching{}
			return draw()
		}
		if name := full.worst().Spec.Name; !slices.Contains(j.leading, name) {
			j.leading = append(j.leading, name)
		}
		j.near = append(j.near, full.worst().Result)
		if off := j.judge(&rough.site).margin - full.margin; !math.IsInf(off, 0) {
			j.bias += off + 0.002*float64(round+1)
		}
	}
	if best == nil {
		return j.nothing("no size of it raises the factor")
	}
	return best
}

// hasten keeps only the leading analyses, if the plan has any of them, and makes their searches quick.
func (s sketching) hasten(plan *model.Plan) {
	specs, analyses := plan.Spec.Analyses[:0:0], plan.Analyses[:0:0]
	for i, a := range plan.Analyses {
		if search, ok := a.Surface.(solver.Search); ok && (s.quick || search.Shape == solver.NonCircular) {
			search.Quick, search.Near = true, s.near
			a.Surface = search
		}
		if slices.Contains(s.leading, plan.Spec.Analyses[i].Name) {
			specs, analyses = append(specs, plan.Spec.Analyses[i]), append(analyses, a)
		}
	}
	if len(specs) > 0 {
		plan.Spec.Analyses, plan.Analyses = specs, analyses
	}
}

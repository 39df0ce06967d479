// Package drawdown says how fast a pool may be lowered, by following the seepage in its banks through time.
package drawdown

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/monitor/stability"
	"github.com/slopewatch/slopewatch/internal/study/bracket"
	"github.com/slopewatch/slopewatch/solver"
)

// Request says what to lower. Errors name its fields by the flags of `slopewatch drawdown`.
type Request struct {
	// Boundary indexes a pool among the seepage boundaries, and nil is the highest. Others at its level fall with it.
	Boundary *int
	// To is the low level, and nil is the pool's bed.
	To *float64
	// Over is how long it takes, and 0 asks for the shortest time that keeps the target.
	Over   time.Duration
	Target float64
}

// UsualTarget is the upper end of what USACE (2003) asks in a rapid drawdown.
const UsualTarget = 1.3

// Step is the slope at one time in a lowering.
type Step struct {
	Hours          float64 `json:"hours"`
	Level          float64 `json:"level"`
	FactorOfSafety float64 `json:"factorOfSafety"`
	Analysis       string  `json:"analysis"`
}

// Result is a lowering at an even pace.
type Result struct {
	From   float64 `json:"from"`
	To     float64 `json:"to"`
	Target float64 `json:"target"`
	// Safe says that the lowering keeps the target. When the pace was to be found, false means that none does.
	Safe bool `json:"safe"`
	// AtOnce says that even the quickest lowering tried, of a minute, keeps it.
	AtOnce bool    `json:"atOnce,omitempty"`
	Hours  float64 `json:"hours"`
	// PerDay is the fall in a day.
	PerDay float64  `json:"perDay"`
	Least  Step     `json:"least"`
	Steps  []Step   `json:"steps"`
	Notes  []string `json:"notes,omitempty"`
}

// lowering is one request for one slope.
type lowering struct {
	Result
	model *solver.Model
	pools []int
	// plan has only the analyses that apply.
	plan *model.Plan
}

// The times between which a pace is looked for, in seconds.
const quickest, slowest = 60, 10 * 365 * 86400

// Find lowers a pool from where a verdict has it.
func Find(ctx context.Context, verdict *stability.Assessment, request Request) (*Result, error) {
	l, err := prepare(verdict, request)
	if err != nil {
		return nil, err
	}
	if request.Over > 0 {
		return l.over(ctx, request.Over.Seconds())
	}
	tried := map[float64]*Result{}
	margin := func(logSeconds float64) float64 {
		if err == nil {
			tried[logSeconds], err = l.over(ctx, math.Exp(logSeconds))
		}
		if err != nil {
			return 0
		}
		return tried[logSeconds].Least.FactorOfSafety - l.Target
	}
	fast, slow := bracket.End{At: math.Log(quickest)}, bracket.End{At: math.Log(slowest)}
	if fast.Value = margin(fast.At); err == nil && fast.Value >= 0 {
		tried[fast.At].AtOnce = true
		return tried[fast.At], nil
	}
	if slow.Value = margin(slow.At); slow.Value >= 0 {
		_, slow = bracket.Narrow(margin, fast, slow, 0.02, 1e-3)
	}
	return tried[slow.At], err
}

func prepare(verdict *stability.Assessment, request Request) (*lowering, error) {
	boundaries := verdict.Plan.Slope.Seepage.Boundaries
	isPool := func(b solver.Boundary) bool { return b.Kind == solver.OpenWater }
	if !slices.ContainsFunc(boundaries, isPool) {
		return nil, errors.New("the pace depends on how fast the banks drain, so it needs spec.seepage with a pool; for a fall at once, give an analysis a drawdown")
	}
	if verdict.Model == nil {
		return nil, verdict.Outcomes[0].Err
	}
	l := &lowering{Result: Result{Target: cmp.Or(request.Target, UsualTarget), From: math.Inf(-1), To: math.Inf(1)}, model: verdict.Model}
	levels := l.model.Flow().Levels
	for i, b := range boundaries {
		if isPool(b) && i == *cmp.Or(request.Boundary, &i) {
			l.From = max(l.From, levels[i])
		}
	}
	for i, b := range boundaries {
		if isPool(b) && levels[i] == l.From {
			l.pools, l.To = append(l.pools, i), min(l.To, slices.MinFunc(b.Along, func(p, q solver.Point) int { return cmp.Compare(p.Y, q.Y) }).Y)
		}
	}
	bed := l.To
	switch l.To = *cmp.Or(request.To, &bed); {
	case l.pools == nil:
		return nil, fmt.Errorf("--boundary %d is no pool; seepage.boundaries count from 0", *request.Boundary)
	case l.From <= bed:
		return nil, fmt.Errorf("the pool stands at %g, and is empty already", l.From)
	case !(l.To < l.From && l.To >= bed):
		return nil, fmt.Errorf("--to is an elevation, and must be from the pool's bed, %g, to under its level, %g", bed, l.From)
	case !(l.Target >= 0.1 && l.Target <= 100):
		return nil, fmt.Errorf("--target must be from 0.1 to 100, not %g", l.Target)
	}
	l.chooseAnalyses(verdict)
	for _, m := range l.plan.Spec.Materials {
		if !m.Bedrock && m.WaterContent == nil {
			l.Notes = append(l.Notes, fmt.Sprintf("%s has no waterContent, so it is taken to drain from 0.4 to 0.05", m.Name))
		}
		if !m.Bedrock && m.SpecificStorage == 0 {
			l.Notes = append(l.Notes, m.Name+" has no specificStorage, so it is taken as rigid; a soft soil keeps its pressure longer, and is less safe")
		}
	}
	return l, nil
}

// chooseAnalyses keeps those that give a plain factor of safety. Where there is none, the first is made one.
func (l *lowering) chooseAnalyses(verdict *stability.Assessment) {
	l.plan = new(*verdict.Plan)
	l.plan.Spec.Analyses, l.plan.Analyses = nil, nil
	var passed []string
	for i, a := range verdict.Analyses {
		if spec := verdict.Plan.Spec.Analyses[i]; a.Seismic == 0 && spec.Design == nil && spec.Drawdown == nil {
			l.plan.Spec.Analyses, l.plan.Analyses = append(l.plan.Spec.Analyses, spec), append(l.plan.Analyses, a)
		} else {
			passed = append(passed, spec.Name)
		}
	}
	if l.plan.Analyses == nil {
		a := verdict.Analyses[0]
		a.Seismic, a.Design, a.Drawdown = 0, solver.Design{}, solver.Drawdown{}
		l.plan.Spec.Analyses, l.plan.Analyses = verdict.Plan.Spec.Analyses[:1], []solver.Analysis{a}
		l.Notes, passed = append(l.Notes, passed[0]+" is run with no earthquake, design or drawdown of its own"), passed[1:]
	}
	for _, name := range passed {
		l.Notes = append(l.Notes, name+" is left out, since it has an earthquake, a design or a drawdown of its own")
	}
}

// over lowers the pool in so many seconds, and goes on for half as long again.
func (l *lowering) over(ctx context.Context, seconds float64) (*Result, error) {
	r := l.Result
	r.Hours, r.PerDay = seconds/3600, (r.From-r.To)*86400/seconds
	changes, times := map[int]solver.Schedule{}, []float64{1.2 * seconds, 1.5 * seconds}
	for _, pool := range l.pools {
		changes[pool] = solver.Schedule{{seconds, r.To}}
	}
	for part := range 11 {
		times = append(times, seconds*(float64(part)/10))
	}
	err := l.model.Transient(ctx, changes, times, func(at float64, m *solver.Model) error {
		step := Step{Hours: at / 3600, Level: m.Flow().Levels[l.pools[0]], FactorOfSafety: math.Inf(1)}
		for _, o := range stability.EvaluateOn(ctx, l.plan, m, l.plan.Analyses).Outcomes {
			if o.Err != nil {
				return fmt.Errorf("analysis %s, with the pool at %.4g: %w", o.Spec.Name, step.Level, o.Err)
			}
			if o.Factor() < step.FactorOfSafety {
				step.FactorOfSafety, step.Analysis = o.Factor(), o.Spec.Name
			}
		}
		if r.Steps = append(r.Steps, step); at == 0 || step.FactorOfSafety < r.Least.FactorOfSafety {
			r.Least = step
		}
		return nil
	})
	for _, m := range l.plan.Slope.Materials {
		// The fall is felt through the bank in about H²·Ss/k.
		if fall := r.From - r.To; m.Permeability.Saturated*seconds < m.SpecificStorage*fall*fall && !m.Bedrock && r.Least.FactorOfSafety < r.Target {
			r.Notes = append(slices.Clip(r.Notes), m.Name+" hardly drains in this time, and the flow leaves out the relief that unloading brings, so these factors are too low; "+
				"for such a fall, give an analysis a drawdown")
		}
	}
	r.Safe = r.Least.FactorOfSafety >= r.Target
	return &r, model.InSpec("spec.", err)
}

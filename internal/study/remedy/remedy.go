// Package remedy finds the least work that makes a slope safe, and the strength that explains a
// slide. Every option is a changed Slope, analysed afresh as `analyze` would.
package remedy

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/monitor/stability"
	"github.com/slopewatch/slopewatch/internal/present/words"
)

// Measure is a kind of work.
type Measure string

// The measures.
const (
	Drain     Measure = "Drain"
	Bench     Measure = "Bench"
	Flatten   Measure = "Flatten"
	Unload    Measure = "Unload"
	LightFill Measure = "LightFill"
	Berm      Measure = "Berm"
	Buttress  Measure = "Buttress"
	Piles     Measure = "Piles"
	Anchors   Measure = "Anchors"
	Wall      Measure = "Wall"
	Combined  Measure = "Combined"
)

// Measures are those that can be asked for.
var Measures = []Measure{Drain, Bench, Flatten, Unload, LightFill, Berm, Buttress, Piles, Anchors, Wall}

// ParseMeasure ignores case.
func ParseMeasure(name string) (Measure, error) {
	if i := slices.IndexFunc(Measures, func(m Measure) bool { return strings.EqualFold(string(m), name) }); i >= 0 {
		return Measures[i], nil
	}
	return "", fmt.Errorf("there is no measure %q; the measures are %v", name, Measures)
}

// Step is one measure of a combination. It is sized to reach Factor; 0 takes an even share of what
// remains.
type Step struct {
	Measure Measure
	Factor  float64
}

// Request says what to find. A zero field takes its default.
type Request struct {
	// Target is the factor for each analysis that has no warning threshold of its own.
	Target   float64
	Measures []Measure
	Combine  []Step
	Materials
	// WallAt is the x of a wall.
	WallAt *float64
	// InWater lets work go into standing water.
	InWater bool
	// Costs are those of one unit of each item.
	Costs    map[Item]float64
	Progress func(share float64)
}

// Option is one way to mend the slope. Its amounts are for a unit of the slope's width.
type Option struct {
	Measure     Measure `json:"measure"`
	Description string  `json:"description"`
	// Reaches is false for a measure that cannot reach the target, or cannot be built at the size
	// that would. The option is then its best.
	Reaches        bool    `json:"reaches"`
	FactorOfSafety float64 `json:"factorOfSafety"`
	Gain           float64 `json:"gain"`
	// Permanent says that the gain is 0.5 or more; less is an expedient (Baker 1952).
	Permanent bool `json:"permanent"`
	// Volume is that of all the earth that is dug and placed.
	Volume     float64            `json:"volume,omitempty"`
	Dimensions map[string]float64 `json:"dimensions,omitempty"`
	Quantities map[Item]float64   `json:"quantities,omitempty"`
	Cost       *float64           `json:"cost,omitempty"`
	Notes      []string           `json:"notes,omitempty"`
	// Readings are needed beside the manifest when its declared water cannot express them.
	Readings map[string]float64 `json:"readings,omitempty"`
	Manifest *v1alpha1.Slope    `json:"manifest"`

	Plan    *model.Plan           `json:"-"`
	Verdict *stability.Assessment `json:"-"`
}

// Standing says in a word or two what the option comes to.
func (o *Option) Standing() string {
	switch {
	case len(o.Quantities) == 0:
		return "no help"
	case !o.Reaches:
		return "falls short"
	case o.Permanent:
		return "permanent"
	}
	return "expedient"
}

// Amounts writes the volume and the cost, each as a dash if there is none.
func (o *Option) Amounts() (volume, cost string) {
	volume, cost = "-", "-"
	if o.Volume > 0 {
		volume = words.Figure(o.Volume)
	}
	if o.Cost != nil {
		cost = words.Figure(*o.Cost)
	}
	return volume, cost
}

// Result lists the options: those that reach the target first, and the cheapest of them first.
type Result struct {
	Target float64 `json:"target"`
	// FactorOfSafety is that of the slope as it stands, searched as the options are.
	FactorOfSafety float64  `json:"factorOfSafety"`
	Message        string   `json:"message"`
	Notes          []string `json:"notes,omitempty"`
	Options        []Option `json:"options"`

	Plan    *model.Plan           `json:"-"`
	Verdict *stability.Assessment `json:"-"`
}

// ErrUnanalysed means that there is no factor to improve on.
var ErrUnanalysed = errors.New("no remedy can be sized")

// Find sizes each measure for a slope, whose plan and verdict give its present water.
func Find(ctx context.Context, slope *v1alpha1.Slope, plan *model.Plan, verdict *stability.Assessment, request Request) (*Result, error) {
	request.Target = cmp.Or(request.Target, max(1.5, plan.Spec.Thresholds.Warning))
	if err := request.complete(plan); err != nil {
		return nil, err
	}
	s := &study{ctx: ctx, Request: request, slope: slope, units: plan.Spec.Units, status: &verdict.Status, plan: plan, misfits: map[string]float64{}}
	now, notes := s.prepare(plan, verdict)
	if now.failure != nil {
		return nil, cmp.Or(ctx.Err(), fmt.Errorf("%w: %w", ErrUnanalysed, now.failure))
	}
	for i, o := range verdict.Outcomes {
		if o.Err != nil { // the search that stands in for it may not see what it would have
			return nil, fmt.Errorf("%w: analysis %s: %w", ErrUnanalysed, o.Spec.Name, o.Err)
		}
		if flat := &now.verdict.Outcomes[i]; o.Result.Body != nil && o.Factor() < now.needOf(flat) && flat.Factor() > 1.02*o.Factor() {
			return nil, fmt.Errorf("%w: %s has %.3f at the offset %.0f, but remedies are sized in the Slope's own section, which has %.3f; give a manifest of the section through the slide",
				ErrUnanalysed, o.Spec.Name, o.Factor(), o.Result.Body.Solid.Offset, flat.Factor())
		}
	}
	worst := now.worst()
	result := &Result{Target: s.Target, FactorOfSafety: now.factor(), Notes: notes, Options: []Option{}, Plan: now.plan, Verdict: &now.verdict}
	if now.margin >= 0 {
		result.Message = fmt.Sprintf("the target is already met: %s has %.3f and needs %g", worst.Spec.Name, worst.Factor(), now.needOf(worst))
		return result, nil
	}
	result.Message = fmt.Sprintf("%s has %.3f and needs %g", worst.Spec.Name, worst.Factor(), now.needOf(worst))
	for _, d := range s.designAll(now) {
		result.Options = append(result.Options, s.option(d, now))
	}
	slices.SortStableFunc(result.Options, func(a, b Option) int {
		if a.Reaches && b.Reaches {
			return cmp.Compare(*cmp.Or(a.Cost, new(1e300)), *cmp.Or(b.Cost, new(1e300)))
		}
		rank := map[bool]int{true: -1}
		return cmp.Or(rank[a.Reaches]-rank[b.Reaches], cmp.Compare(b.Gain, a.Gain))
	})
	return result, ctx.Err()
}

// designAll works on the measures side by side. If none is enough alone, it tries them together.
func (s *study) designAll(now *design) []*design {
	var plans [][]Step
	measures := s.Measures
	if s.Combine != nil {
		plans = append(plans, s.Combine)
	} else if measures == nil {
		measures = Measures
	}
	for _, measure := range measures {
		plans = append(plans, []Step{{Measure: measure}})
	}
	designs := make([]*design, len(plans))
	var running errgroup.Group
	var progress sync.Mutex
	running.SetLimit(runtime.GOMAXPROCS(0))
	finished := 0
	for i, steps := range plans {
		running.Go(func() error {
			designs[i] = s.combine(now, steps)
			progress.Lock()
			defer progress.Unlock()
			if finished++; s.Progress != nil {
				s.Progress(float64(finished) / float64(len(plans)))
			}
			return nil
		})
	}
	_ = running.Wait() // none returns an error
	if s.Measures == nil && s.Combine == nil && !slices.ContainsFunc(designs, func(d *design) bool { return d.margin >= 0 }) {
		designs = append(designs, s.combine(now, []Step{{Measure: Drain}, {Measure: Flatten}, {Measure: Berm}, {Measure: Piles}}))
	}
	return designs
}

// combine builds each step on what the one before it left.
func (s *study) combine(now *design, steps []Step) *design {
	if len(steps) == 1 && steps[0].Factor == 0 {
		return s.newJob(now, 0).design(steps[0].Measure)
	}
	whole := work{measure: Combined, quantities: map[Item]float64{}, dimensions: map[string]float64{}}
	var parts []string
	for i, step := range steps {
		aim := now.margin * float64(len(steps)-1-i) / float64(len(steps)-i)
		if step.Factor != 0 {
			aim = step.Factor/s.Target - 1
		}
		if now.margin >= aim {
			continue
		}
		next := s.newJob(now, aim).design(step.Measure)
		if next.margin <= now.margin {
			whole.notes = append(whole.notes, fmt.Sprintf("%s adds nothing here", step.Measure))
			continue
		}
		now, parts, whole.notes = next, append(parts, fmt.Sprintf("%s (to %.2f)", next.description, next.factor())), append(whole.notes, next.notes...)
		for item, amount := range next.quantities {
			whole.quantities[item] += amount
		}
		for name, size := range next.dimensions {
			whole.dimensions[fmt.Sprintf("%s.%s", step.Measure, name)] = size
		}
	}
	out := *now
	out.work = whole
	out.description = cmp.Or(strings.Join(parts, "; then "), "none of these measures helps")
	return &out
}

func (s *study) option(d, now *design) Option {
	o := Option{
		Measure: d.measure, Description: d.description, Reaches: d.margin >= 0, FactorOfSafety: d.factor(), Gain: round(d.factor() - now.factor()),
		Dimensions: d.dimensions, Quantities: d.quantities, Notes: slices.Clone(d.notes), Readings: d.readings, Manifest: s.manifest(d.site), Plan: d.plan, Verdict: &d.verdict,
	}
	o.Permanent = o.Gain >= 0.5
	o.Volume, o.Cost = s.tally(d.quantities)
	if worst := d.worst(); !o.Reaches && o.Gain > 0 {
		o.Notes = append(o.Notes, fmt.Sprintf("This is its best: %s stays at %.3f and needs %g, on a surface from x = %.1f to %.1f",
			worst.Spec.Name, worst.Factor(), d.needOf(worst), worst.Result.Toe.X, worst.Result.Head.X))
	}
	return o
}

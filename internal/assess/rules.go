package assess

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
)

// call is what one rule calls for. Its zero value calls for nothing.
type call struct {
	// danger is the state that it gives, and cleared the best that it lets a danger end in.
	danger, cleared v1alpha1.State
	// reason and text are empty where the factor of safety says it all.
	sensor, reason, text string
}

func rank(s v1alpha1.State) int { return cmp.Or(s, v1alpha1.Stable).Rank() }

func (c call) outranks(other call) bool {
	return cmp.Or(cmp.Compare(rank(c.danger), rank(other.danger)), cmp.Compare(rank(c.cleared), rank(other.cleared))) >= 0
}

// facts are all that a rule may look at.
type facts struct {
	*moment
	grade   grade
	latches []latch
	// gradeOf runs the analyses on other water, and pinnedGrade on the water that edits have hidden.
	gradeOf     func(*setting) grade
	pinnedGrade func() grade
}

// rules are every way in which a danger begins, or is kept from ending. All are run and the worst
// counts, so none can hide another. Among equals the later explains the state.
var rules = []func(facts) call{hiddenWater, doubtedPool, factorOfSafety, latched, overtopped, movingGround}

// factorOfSafety is rule 3: a threshold to begin, and a margin above it to end.
func factorOfSafety(f facts) call { return call{danger: f.grade.danger, cleared: f.grade.cleared} }

// movingGround is rule 7: movement outranks calculation.
func movingGround(f facts) call { return f.motion }

// overtopped is a pool that runs over its bank, whatever the factor.
func overtopped(f facts) call { return f.spill }

// doubtedPool is rule 10: doubt may alarm. A pool that seems to have emptied may have done so.
func doubtedPool(f facts) call {
	if f.doubted == nil {
		return call{}
	}
	danger := f.gradeOf(f.doubted).danger
	return call{danger: danger, cleared: danger, reason: "Below" + string(danger), text: fmt.Sprintf("the slope is %s if the pool has really fallen as its suspect gauge says", danger)}
}

// latched is rule 11 for ground that ran, and for a sensor that was changed while the ground moved or its pool ran over.
func latched(f facts) (worst call) {
	for _, l := range f.latches {
		if rank(l.State) > rank(worst.danger) {
			worst = call{l.State, l.State, l.Sensor, "Moving", l.Message + ", so " + string(l.State) + " stands until a release"}
			if l.Water != nil {
				worst.reason = "Overtopped"
			}
		}
	}
	return worst
}

// hiddenWater is rule 11 for water: a danger ends only if it would have with each sensor that was
// withdrawn or recalibrated since it began.
func hiddenWater(f facts) call {
	i := slices.IndexFunc(f.latches, func(l latch) bool { return l.Water != nil })
	if i < 0 {
		return call{}
	}
	pinned := f.pinnedGrade()
	if !pinned.complete {
		pinned.cleared = v1alpha1.Critical
	}
	return call{cleared: pinned.cleared, sensor: f.latches[i].Sensor, text: f.latches[i].Message}
}

// finding is what all the rules together call for.
type finding struct {
	danger, cleared v1alpha1.State
	// cause gives the danger, and holder keeps it from ending.
	cause, holder call
	// blind says that the picture is not complete, and so ends nothing: rules 1, 2 and 10.
	blind bool
}

func (t *Timeline) apply(ctx context.Context, m *moment, g grade) finding {
	one := func(by *grader, s *setting) grade { return by.grades(ctx, []*setting{s})[0] }
	given := facts{m, g, t.head.Latches, func(s *setting) grade { return one(&t.grader, s) }, func() grade { return one(&t.pinned, &m.water) }}
	f := finding{danger: v1alpha1.Stable, cleared: v1alpha1.Stable, blind: m.deaf || !g.complete}
	for _, rule := range rules {
		c := rule(given)
		if rank(c.danger) > 0 && rank(c.danger) >= rank(f.danger) {
			f.danger, f.cause = c.danger, c
		}
		if rank(c.cleared) > 0 && rank(c.cleared) >= rank(f.cleared) {
			f.cleared, f.holder = c.cleared, c
		}
	}
	return f
}

package monitor

import (
	"math/rand/v2"
	"reflect"
	"testing"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/snapshot"
)

func (w *watched) hurried() *watched {
	w.line.Hurry()
	return w
}

func TestInAHurryOneSurfaceProvesTheDangerAndTheSearchFollows(t *testing.T) {
	calm := watch(t, "").read(dry).is(v1alpha1.Stable).read(damp, 75).assess()
	w := watch(t, "").read(dry).is(v1alpha1.Stable).read(damp, 75).hurried().is(v1alpha1.Critical, "BelowCritical").says("is at most 0.", "pz read 75 kPa")
	if !snapshot.Searching(&w.Status) || *w.Status.FactorOfSafety < *calm.Status.FactorOfSafety {
		t.Fatalf("the proof gave %+v", w.Status)
	}
	if w.is(v1alpha1.Critical); snapshot.Searching(&w.Status) || !reflect.DeepEqual(w.Status.Analyses, calm.Status.Analyses) {
		t.Errorf("the search gave %+v, want %+v", w.Status.Analyses, calm.Status.Analyses)
	}
}

func TestAProofHidesNoWorseState(t *testing.T) {
	// The dry slope's surface shows only Warning at this pressure.
	proved := func() *watched {
		return watch(t, "").read(dry).is(v1alpha1.Stable).read(60).hurried().is(v1alpha1.Warning, "BelowWarning").says("at most")
	}
	proved().is(v1alpha1.Critical, "BelowCritical")
	proved().restart().is(v1alpha1.Critical, "BelowCritical")
	proved().read(75).hurried().is(v1alpha1.Critical, "BelowCritical").is(v1alpha1.Critical)
	proved().drain(damp).hurried().is(v1alpha1.Critical, "BelowCritical")
	proved().edit("thresholds: {warning: 0.5, critical: 0.4}").is(v1alpha1.Stable, "BelowCritical", "ClearedByEdit")
}

func TestWaterThatHasMovedTheCriticalSurfaceIsProvedToo(t *testing.T) {
	for level := 20.0; level < 40; level++ {
		calm := watch(t, "").read(dry).is(v1alpha1.Stable).read(level).assess()
		rushed := watch(t, "").read(dry).is(v1alpha1.Stable).read(level).hurried().assess()
		if factor := *calm.Status.FactorOfSafety; factor < 1.45 && (!snapshot.Searching(&rushed.Status) || *rushed.Status.FactorOfSafety < factor) {
			t.Errorf("at %g kPa the factor is %.3f, and in a hurry: %s", level, factor, rushed.Status.Message)
		}
	}
}

func TestHurryChangesNoState(t *testing.T) {
	proofs, seeds := 0, uint64(12)
	if testing.Short() {
		seeds = 3
	}
	for seed := range seeds {
		random, calm, rushed := rand.New(rand.NewPCG(seed, 1)), watch(t, ""), watch(t, "")
		for step := range 25 {
			level, pause, hurry := 80*random.Float64(), time.Duration(random.IntN(20))*time.Minute, random.IntN(4) > 0
			for _, w := range []*watched{calm, rushed} {
				w.wait(pause).drain(level).read(level)
			}
			if calm.assess(); hurry {
				rushed.hurried()
			}
			if snapshot.Searching(&rushed.assess().Status) {
				if proofs++; rushed.Status.State.Rank() > calm.Status.State.Rank() {
					t.Fatalf("seed %d, step %d: the proof says %s", seed, step, rushed.Status.Message)
				}
				rushed.assess()
			}
			if a, b := &calm.Status, &rushed.Status; a.State != b.State || a.Message != b.Message {
				t.Fatalf("seed %d, step %d: %s, %s; in a hurry %s, %s", seed, step, a.State, a.Message, b.State, b.Message)
			}
		}
	}
	if proofs < int(seeds)/2 {
		t.Errorf("only %d verdicts rested on a proof", proofs)
	}
}

package monitor

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/testkit"
)

// releasedSlopes returns the Slopes as release 1.1 left them, and when that was.
func releasedSlopes(t *testing.T) (slopes []v1alpha1.Slope, recordedAt time.Time) {
	text, err := os.ReadFile(filepath.Join(testkit.Root(), "internal", "app", "cli", "testdata", "released", "format-1.1", "statuses.json"))
	testkit.Check(t, err)
	var recorded struct {
		RecordedAt time.Time
		Slopes     []v1alpha1.Slope
	}
	testkit.Check(t, json.Unmarshal(text, &recorded))
	return recorded.Slopes, recorded.RecordedAt
}

func TestTheMemoryOfAReleaseBecomesAlarmsAndAlertsNobody(t *testing.T) {
	causes := map[string][]v1alpha1.Cause{
		"dry-bank":       nil,
		"moving":         {v1alpha1.CauseMovement},
		"rapid-movement": {v1alpha1.CauseMovement, v1alpha1.CauseRapidMovement},
	}
	slopes, recordedAt := releasedSlopes(t)
	for _, slope := range slopes {
		for name, memory := range map[string]string{"as it was left": slope.Status.Memory, "with its memory damaged": "2:" + slope.Status.Memory[:40]} {
			t.Run(slope.Name+" "+name, func(t *testing.T) {
				was := slope.Status
				w := &watched{t: t, slope: slope, plan: model.Compile(&slope), now: recordedAt}
				w.Status = *was.DeepCopy()
				w.Status.Memory = memory
				w.line = New(w.plan, &w.Status)
				// The second pass is from a checkpoint of today's.
				for range 2 {
					w.wait(time.Hour).is(was.State)
					want, isSpecial := causes[slope.Name]
					if !isSpecial {
						want = []v1alpha1.Cause{v1alpha1.CauseFactorOfSafety}
					}
					for _, a := range w.Status.Alarms {
						if !slices.Contains(want, a.Cause) {
							t.Errorf("it has the alarm %+v", a)
						}
					}
					if *w.Status.FactorOfSafety != *was.FactorOfSafety || len(w.Status.Latches) != len(was.Latches) {
						t.Errorf("the factor is %g and the latches %+v; want %g and %+v", *w.Status.FactorOfSafety, w.Status.Latches, *was.FactorOfSafety, was.Latches)
					}
					if w.restart(); !strings.HasPrefix(w.Status.Memory, "2:") {
						t.Errorf("its memory is %.20s", w.Status.Memory)
					}
				}
			})
		}
	}
}

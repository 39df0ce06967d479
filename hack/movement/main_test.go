package main

import (
	"testing"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/testkit"
)

func TestPreonzoIsCriticalADayAheadAndAchomaNotFromNoise(t *testing.T) {
	folder := testkit.FieldData(t, ".")
	for _, r := range failures {
		switch r.file {
		case "movement/preonzo.csv":
			s := r.play(folder)
			if state, lead := s.stood(r.failure); state != v1alpha1.Critical || lead < day || !holds(s.lastForecast(r.failure), r.failure) {
				t.Errorf("%s was %s for %s, and its last forecast %+v", r.name, state, lead, s.lastForecast(r.failure))
			}
		case "movement/achoma.csv":
			if s := r.play(folder); len(s.began(v1alpha1.Warning)) != 1 || len(s.began(v1alpha1.Critical)) > 0 {
				t.Errorf("%s: %+v", r.name, s.Transitions)
			}
		}
	}
}

func TestSlopesThatStoodAreMostlyQuiet(t *testing.T) {
	folder := testkit.FieldData(t, ".")
	for _, r := range survivors {
		s := r.play(folder)
		// A record of a few weeks counts as half a year.
		most := 2 * max(s.years(), 0.5)
		if r.column == "p31_1440" {
			most = 0
		}
		if _, others := r.criticals(folder, s); others > 0 || float64(len(s.began(v1alpha1.Warning))) > most {
			t.Errorf("%s: %+v", r.name, s.Transitions)
		}
	}
}

func TestSimulatedSlopesAreCaughtAndSeldomCryWolf(t *testing.T) {
	for _, s := range samplings {
		if s.interval < 6*time.Hour || s.interval > day {
			continue
		}
		if c := s.score(0, 10); c.caught < 8 || c.criticals > 0 || float64(c.warnings) > c.years {
			t.Errorf("every %s: %+v", s.name, c)
		}
	}
}

package main

import (
	"path/filepath"
	"testing"

	"github.com/slopewatch/slopewatch/internal/testkit"
)

func TestRealRecordsAreForecastWellOrNotAtAll(t *testing.T) {
	folder := filepath.Dir(testkit.FieldData(t, "rain"))
	var tried []trial
	for _, r := range realRecords {
		plain, err := r.try(t.Context(), folder, false)
		testkit.Check(t, err)
		shuffled, err := r.try(t.Context(), folder, true)
		testkit.Check(t, err)
		if tried = append(tried, plain); shuffled.Forecast > 0 || r.name == "mukilteo-1" && plain.Forecast > 0 {
			t.Errorf("%s gets %d forecasts, and %d with its rain shuffled", r.name, plain.Forecast, shuffled.Forecast)
		}
		for _, s := range plain.Scores {
			if s.Skill <= 0 || s.Held < 0.85 || s.Held > 0.95 || s.HeldInStorms < 0.8 {
				t.Errorf("%s: %+v", r.name, s)
			}
		}
	}
	for i, lead := range leads {
		if ours, prototype := medians(tried, i); ours < prototype {
			t.Errorf("at %d days the median skill is %.3f, and the prototype's %.3f", lead, ours, prototype)
		}
	}
}

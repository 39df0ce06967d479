package monitor

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/alarm"
	"github.com/slopewatch/slopewatch/internal/testkit"
	"github.com/slopewatch/slopewatch/sensors"
)

func TestTheHistoryIsAFunctionOfDatedEvents(t *testing.T) {
	w := watch(t, "")
	start, id := w.now, w.plan.InstrumentID("pz")
	hour := func(h float64) time.Time { return start.Add(time.Duration(h * float64(time.Hour))) }
	reading := func(h, kPa float64) sensors.Reading {
		return sensors.Reading{Sensor: "pz", Kind: sensors.Piezometer, Unit: "kPa", Time: hour(h), Value: kPa}
	}
	first := w.slope.DeepCopy()
	w.compile("thresholds: {warning: 1.2}")
	relaxed := w.slope.DeepCopy()

	for name, c := range map[string]struct {
		change func(*Record)
		// want has each change of state, with its hour.
		want string
	}{
		"the readings alone": {func(*Record) {}, "Stable@0 Warning@2 Stable@7.55 Unknown@11"},
		"a revision counts from its date": {
			func(r *Record) { r.Revisions = append(r.Revisions, Revision{From: hour(2.5), Slope: relaxed}) },
			"Stable@0 Warning@2 Stable@2.5 Unknown@11",
		},
		"so does a calibration": {
			func(r *Record) {
				r.Calibrations = []Calibration{{Instrument: id, From: hour(0.5), Scale: 1, Offset: 20}}
			},
			"Stable@0 Warning@0.5",
		},
		"a calibration clears nothing before the readings do": {
			func(r *Record) {
				r.Calibrations = []Calibration{{Instrument: id, From: hour(2.5), Scale: 1, Offset: -25}}
			},
			"Stable@0 Warning@2 Stable@7.55 Unknown@11",
		},
		"a correction changes the past": {
			func(r *Record) {
				r.Corrections = []Correction{{Instrument: id, Of: hour(1), Made: hour(99), Reading: new(reading(1, 35))}}
			},
			"Stable@0 Warning@1 Stable@7.55 Unknown@11",
		},
		"a release acts at its time": {
			func(r *Record) { r.Releases = []alarm.Release{{By: "Kari", Note: "dry", Given: hour(7.4)}} },
			"Stable@0 Warning@2 Stable@7.4 Unknown@11",
		},
	} {
		t.Run(name, func(t *testing.T) {
			record := Record{Revisions: []Revision{{From: start, Slope: first}}}
			for h, kPa := range []float64{10, 15, 38, 36, 33, 30, 27, 22, 12.5, 10} {
				record.Readings = append(record.Readings, reading(float64(h), kPa))
			}
			record.Readings = slices.Insert(record.Readings, 8, reading(7.3, 20), reading(7.6, 17))
			c.change(&record)
			rand.New(rand.NewPCG(1, 1)).Shuffle(len(record.Readings), func(i, j int) {
				record.Readings[i], record.Readings[j] = record.Readings[j], record.Readings[i]
			})
			var changes []string
			var last v1alpha1.State
			testkit.Check(t, History(t.Context(), &record, hour(12), func(p Point) {
				if p.State != last {
					changes = append(changes, fmt.Sprintf("%s@%g", p.State, p.Time.Sub(start).Hours()))
				}
				last = p.State
			}))
			if got := strings.Join(changes, " "); got != c.want {
				t.Errorf("got %s, want %s", got, c.want)
			}
		})
	}
}

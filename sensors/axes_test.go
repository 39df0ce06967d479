package sensors

import (
	"encoding/json"
	"reflect"
	"testing"
	"time"
)

var surveyed = time.Date(2026, 3, 1, 0, 0, 0, 0, time.UTC)

func mustRead(t *testing.T, s *Sensor, sample Sample) Reading {
	t.Helper()
	sample.Time = surveyed
	s.Kind, s.Unit = Inclinometer, "mm"
	s.Min, s.Max = -1e6, 1e6
	r, err := s.Read(sample, nil, surveyed)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestCalibrationAppliesToBothAxes(t *testing.T) {
	baseline := []ProbeReading{{Depth: 1, B0: 1, B180: 1}, {Depth: 2}}
	// Each sample shows 2 along both axes at the top.
	for _, c := range []struct {
		name   string
		sensor Sensor
		sample Sample
	}{
		{name: "a profile", sample: Sample{Profile: []Displacement{{Depth: 0, A: 2, B: 2}, {Depth: 1}}}},
		{
			name:   "a chain",
			sensor: Sensor{Chain: &Chain{Unit: "mm/m", Nodes: []ChainNode{{Bottom: 1, GaugeLength: 1000}}}},
			sample: Sample{Tilts: []float64{2}, TiltsB: []float64{2}},
		},
		{
			name:   "a probe",
			sensor: Sensor{Probe: &Probe{PerCount: 0.01, Tolerance: 2, Baseline: baseline}},
			sample: Sample{Survey: []ProbeReading{{Depth: 1, A0: 100, A180: -100, B0: 100, B180: -100}, {Depth: 2}}},
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			unscaled := mustRead(t, &c.sensor, c.sample)
			c.sensor.Scale, c.sensor.Offset = 25.4, 1
			r := mustRead(t, &c.sensor, c.sample)
			near(t, "A", r.Profile[0].A, 51.8, 1e-9)
			near(t, "B", r.Profile[0].B, 51.8, 1e-9)

			text, _ := json.Marshal(r)
			var spooled Reading
			if err := json.Unmarshal(text, &spooled); err != nil {
				t.Fatal(err)
			}
			again := mustRead(t, &c.sensor, c.sensor.Sent(&spooled))
			if !reflect.DeepEqual(again, r) || !reflect.DeepEqual(c.sensor.Upgraded(r), r) {
				t.Errorf("read again it is %+v, want %+v", again, r)
			}

			older := spooled
			for i := range older.Profile {
				older.Profile[i].B = unscaled.Profile[i].B
				older.Profile[i].RawB = nil
			}
			again = mustRead(t, &c.sensor, c.sensor.Sent(&older))
			if !reflect.DeepEqual(again, r) || !reflect.DeepEqual(c.sensor.Upgraded(older), r) {
				t.Errorf("as an earlier release stored it, it is %+v, want %+v", c.sensor.Upgraded(older), r)
			}
		})
	}
}

func TestAnOffsetMakesNoBAxis(t *testing.T) {
	r := mustRead(t, &Sensor{Offset: 5}, Sample{Profile: []Displacement{{Depth: 0, A: 2}, {Depth: 1}}})
	near(t, "B", r.Profile[0].B, 0, 0)
}

func TestAProbeWithNoBaselineForBReportsNone(t *testing.T) {
	sensor := Sensor{Noise: 1, Probe: &Probe{PerCount: 0.01, Tolerance: 2}}
	var survey []ProbeReading
	for depth := 1.0; depth <= 10; depth++ {
		sensor.Probe.Baseline = append(sensor.Probe.Baseline, ProbeReading{Depth: depth, A0: 200, A180: -196})
		survey = append(survey, ProbeReading{Depth: depth, A0: 200, A180: -196, B0: 302, B180: -298})
	}
	r := mustRead(t, &sensor, Sample{Survey: survey})
	near(t, "B at the top", r.Profile[0].B, 0, 0)
	near(t, "the raw B0", r.Profile[0].Probe.B0, 302, 0)

	for i := range r.Profile { // as an earlier release stored it
		r.Profile[i].B = 6 * float64(10-i)
	}
	millimetres, _ := sensor.Travel(r)
	near(t, "the displacement of a stored survey", millimetres, 0, 0)
}

package sensors

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"
	"time"
)

var noon = time.Date(2026, 3, 1, 12, 0, 0, 0, time.UTC)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s: got %.4f, want %.4f", what, got, want)
	}
}

func piezometer() Sensor {
	return Sensor{Name: "pz", Kind: Piezometer, Unit: "kPa", Min: -100, Max: 1000, StaleAfter: time.Hour, HeadPerUnit: 0.1}
}

func stationOf(list ...Sensor) *Station {
	var s Station
	s.Configure(list)
	return &s
}

func TestAVibratingWireIsCorrectedWhicheverReportsFirst(t *testing.T) {
	pz := piezometer()
	pz.Wire = &VibratingWire{B: -0.1, C: 890, SendsHz: true, Thermal: true, K: -0.05, T0: 15}
	pz.Air = &AirCorrection{Barometer: "air", Zero: 1010, PerUnit: 0.1}
	for _, order := range [][]string{{"air", "pz"}, {"pz", "air"}} {
		s := stationOf(pz, Sensor{Name: "air", Kind: Barometer, Unit: "hPa", Min: 300, Max: 1200})
		samples := map[string]Sample{"air": {Time: noon, Value: 998}, "pz": {Time: noon, Value: 2800, Temperature: new(9.0)}}
		for _, name := range order {
			if stored, err := s.Accept(name, samples[name], noon); err != nil || len(stored) == 0 {
				t.Fatalf("%s: %v, %v", name, stored, err)
			}
		}
		last := s.Take().Sensors[0].Last
		near(t, "the pressure", last.Value, 107.5, 1e-9)
		if *last.Raw != 2800 || *last.Temperature != 9 || *last.Air != 998 {
			t.Errorf("the raw values are %v, %v and %v", *last.Raw, *last.Temperature, *last.Air)
		}
	}
	near(t, "a thermistor of 5781 Ω", thermistor(5781), 10.66, 0.005)
	if _, _, err := pz.Wire.Pressure(0, new(9.0)); CauseOf(err) != OutOfRange {
		t.Errorf("a broken wire gives %v", err)
	}
}

func TestFaultsAreCountedAndChangeNothingElse(t *testing.T) {
	s := stationOf(piezometer())
	_, _ = s.Accept("pz", Sample{Time: noon, Value: 42}, noon)
	later := noon.Add(time.Minute)
	faults := []struct {
		Sample
		want Cause
	}{
		{Sample{Time: later, Value: math.NaN()}, FailedMeasurement}, {Sample{Time: later, Value: -7999}, FailedMeasurement},
		{Sample{Time: later, Value: -500}, OutOfRange}, {Sample{Time: noon.Add(time.Hour), Value: 1}, BadTime},
		{Sample{Time: noon, Value: 1}, BadTime}, {Sample{Time: later, Value: 1, Unit: "Hz"}, Unreadable},
	}
	for _, c := range faults {
		if stored, err := s.Accept("pz", c.Sample, later); err == nil || CauseOf(err) != c.want || stored != nil {
			t.Errorf("%+v gave %v, %v; want %s", c.Sample, stored, err, c.want)
		}
	}
	if state := s.Take().Sensors[0]; state.Last.Value != 42 || !state.Last.Time.Equal(noon) || state.Refused != int64(len(faults)) {
		t.Errorf("the state is %+v", state)
	}
}

func TestAFloodKeepsItsPeakAndFewMoments(t *testing.T) {
	s, random := stationOf(piezometer()), rand.New(rand.NewPCG(1, 1))
	peak, seen := 0.0, 0.0
	var taking sync.WaitGroup
	done := make(chan struct{})
	take := func() {
		snapshot := s.Take()
		if len(snapshot.Moments) > keptMoments+2 {
			t.Errorf("%d moments are kept", len(snapshot.Moments))
		}
		for _, m := range snapshot.Moments {
			seen = max(seen, m.Values[0])
		}
		if last := snapshot.Sensors[0].Last; last != nil {
			seen = max(seen, last.Value)
		}
	}
	taking.Go(func() {
		for range 20 {
			<-done
			take()
		}
	})
	for i := range 20_000 {
		value := 100 * random.Float64()
		peak = max(peak, value)
		_, _ = s.Accept("pz", Sample{Time: noon.Add(time.Duration(i) * time.Millisecond), Value: value}, noon)
		if i%1000 == 0 {
			done <- struct{}{}
		}
	}
	taking.Wait()
	if take(); seen != peak {
		t.Errorf("the highest value seen is %v, of %v", seen, peak)
	}
}

func TestANewUnitKeepsTheMeaningOfTheLastReading(t *testing.T) {
	s, psi := stationOf(piezometer()), piezometer()
	_, _ = s.Accept("pz", Sample{Time: noon, Value: 68_947.6, Unit: "Pa"}, noon)
	psi.Unit = "psi"
	s.Configure([]Sensor{psi})
	near(t, "in psi", s.Take().Sensors[0].Last.Value, 10, 1e-4)
}

func TestOldImportedRowsAreHistoryAndNoMore(t *testing.T) {
	s := stationOf(piezometer())
	row := func(age time.Duration, value float64) Reading {
		return Reading{Sensor: "pz", Kind: Piezometer, Unit: "kPa", Time: noon.Add(-age), Value: value, Imported: true}
	}
	if s.Recall([]Reading{row(48*time.Hour, 900)}, noon); s.Take().Sensors[0].Last != nil {
		t.Error("a stale import became the sensor's reading")
	}
	s.Recall([]Reading{row(20*time.Minute, 900), row(10*time.Minute, 5)}, noon)
	if snapshot := s.Take(); snapshot.Sensors[0].Last.Value != 5 || len(snapshot.Moments) > 0 {
		t.Errorf("a fresh import gives %+v", snapshot)
	}
}

func TestAProbeSurveyIsReducedAgainstItsBaseline(t *testing.T) {
	probe := Probe{PerCount: 0.01, Tolerance: 2, Baseline: []ProbeReading{{Depth: 1, A0: 100, A180: -100}, {Depth: 1.5, A0: 50, A180: -50}, {Depth: 2, A0: 30, A180: -30}}}
	survey := []ProbeReading{{Depth: 2, A0: 40, A180: -20}, {Depth: 1.5, A0: 260, A180: -240}, {Depth: 1, A0: 130, A180: -110}}
	profile, err := probe.Profile(survey)
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range []float64{4.4, 4, 0} {
		near(t, "cumulative displacement", profile[i].A, want, 1e-9)
	}
	if zones := FindShearZones(profile, 1); !slices.Equal(zones, []ShearZone{{1.5, 2, 4}}) {
		t.Errorf("the zones are %v", zones)
	}
	if _, err := probe.Profile(survey[1:]); CauseOf(err) != Missing {
		t.Errorf("a skipped depth gives %v", err)
	}
	survey[1].A0 = 900
	if _, err := probe.Profile(survey); CauseOf(err) != FailedMeasurement {
		t.Errorf("a bad checksum gives %v", err)
	}
}

func TestAChainSumsTiltTimesGaugeLength(t *testing.T) {
	chain := Chain{Unit: "deg", Nodes: []ChainNode{{0, 2, 2000, 1}, {2, 4, 2000, 0}}}
	profile, err := chain.Profile([]float64{1, 0.5})
	if err != nil || len(profile) != 3 || profile[2].A != 0 {
		t.Fatalf("%+v, %v", profile, err)
	}
	near(t, "the top", profile[0].A, 17.453, 1e-3)
}

func TestALeanFromBiasShiftIsNotAShearZone(t *testing.T) {
	for seed := range uint64(200) {
		casing := func(slip float64) []Displacement {
			random := rand.New(rand.NewPCG(seed, 0))
			var profile []Displacement
			for depth := 0.5; depth <= 30; depth += 0.5 {
				d := Displacement{Depth: depth, A: 0.4 + 0.08*random.NormFloat64()} // 24 mm of lean
				if depth == 12 || depth == 12.5 {
					d.A += slip / 2
				}
				profile = append(profile, d)
			}
			return sumUpward(profile)
		}
		if zones := FindShearZones(casing(0), 1); zones != nil {
			t.Fatalf("a lean gives %v", zones)
		}
		zones := FindShearZones(casing(5), 1)
		if len(zones) != 1 || math.Abs(zones[0].Top-12) > 0.5 || math.Abs(zones[0].Bottom-13) > 0.5 || math.Abs(zones[0].Displacement-5) > 0.6 {
			t.Fatalf("a lean with 5 mm of slip at 12 to 13 m gives %v", zones)
		}
	}
}

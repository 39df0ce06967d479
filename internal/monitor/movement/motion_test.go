package movement

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"
)

var (
	epoch    = time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)
	defaults = Rules{Warning: 4.32 / day, Critical: 432. / day, Noise: 1, Horizon: 72 * time.Hour}
)

// play feeds n simulated readings, as a function of their number, and returns the levels that follow
// each other, such as "calm Warning calm", and the last state.
func play(n int, interval time.Duration, noise float64, displacement func(i float64) float64) (string, State) {
	random := rand.New(rand.NewPCG(1, 2))
	var k Tracker
	var e Episode
	var s State
	story := []string{"calm"}
	for i := range n {
		at := epoch.Add(time.Duration(i) * interval)
		s = k.Add(at, 50+displacement(float64(i))+noise*random.NormFloat64(), 1)
		e.Step(s, at, defaults)
		if level := []string{"calm", "Warning", "Critical"}[e.Level()]; level != story[len(story)-1] {
			story = append(story, level)
		}
	}
	return strings.Join(story, " "), s
}

// steps is 0 but at some readings from the hundredth on. The last of them stays.
func steps(levels ...float64) func(float64) float64 {
	return func(i float64) float64 {
		if i < 100 {
			return 0
		}
		return levels[min(int(i)-100, len(levels)-1)]
	}
}

func TestWhatALeapCallsFor(t *testing.T) {
	for name, c := range map[string]struct {
		levels []float64
		want   string
	}{
		"a small outlier":              {[]float64{40, 0}, "calm"},
		"a vast outlier":               {[]float64{900, 0}, "calm Warning calm"},
		"a second one":                 {append(append([]float64{900}, make([]float64, 200)...), 700, 0), "calm Warning calm"},
		"an outlier that dies away":    {[]float64{90, 60, 30, 0}, "calm"},
		"a dropout":                    {[]float64{-300, -300, -300, -300, -300, -300, 0}, "calm"},
		"a reset":                      {[]float64{-300}, "calm"},
		"a knock":                      {[]float64{50}, "calm Warning calm"},
		"a collapse":                   {[]float64{900}, "calm Warning Critical Warning calm"},
		"a long outlier, and another":  {slices.Concat([]float64{900, 900, 900}, make([]float64, 200), []float64{800, 800, 0}), "calm Warning Critical Warning calm"},
		"a leap that the next extends": {[]float64{40, 90}, "calm Critical Warning calm"},
	} {
		if got, last := play(1000, time.Hour, 0.2, steps(c.levels...)); got != c.want || last.Velocity != 0 {
			t.Errorf("%s: %s, want %s; it ends at %+v", name, got, c.want, last)
		}
	}
}

func TestACrackThatBreathesIsCalm(t *testing.T) {
	for _, interval := range []time.Duration{10 * time.Minute, time.Hour, 5 * time.Hour, 24 * time.Hour} {
		for _, creep := range []float64{0, 1} {
			got, last := play(min(20_000, int(730*24*time.Hour/interval)), interval, 0.3, func(i float64) float64 {
				days := i * interval.Hours() / 24
				return creep*days + 4*(0.7+0.3*math.Sin(days))*math.Sin(2*math.Pi*days) + 8*math.Sin(2*math.Pi*days/365)
			})
			if got != "calm" || last.Backwards {
				t.Errorf("every %s, with %g mm a day of creep: %s", interval, creep, got)
			}
		}
	}
}

func TestCriticalStandsThroughAPlateauAndEndsWhenTheGroundSlows(t *testing.T) {
	surge := func(i float64) float64 { return i + 30*min(max(i-100, 0), 200) }
	for n, want := range map[int]string{300: "Critical", 400: "Critical Warning calm"} {
		if got, _ := play(n, 24*time.Hour, 0.5, surge); !strings.HasSuffix(got, want) || strings.Count(got, "Critical") != 1 {
			t.Errorf("after %d days: %s", n, got)
		}
	}
}

func TestAPaceThatIsUsualIsNoSurge(t *testing.T) {
	if got, last := play(300, 24*time.Hour, 0.5, func(i float64) float64 { return 30 * i }); got != "calm Warning" || math.Abs(last.Habit.Usual*day-30) > 1 {
		t.Errorf("%s, with %+v", got, last)
	}
}

func TestGroundThatSticksAndSlipsMoves(t *testing.T) {
	if got, _ := play(400, time.Hour, 0.2, func(i float64) float64 { return 25 * math.Floor(math.Pow(max(0, i-100)/80, 3)) }); !strings.HasSuffix(got, "Critical") {
		t.Error(got)
	}
}

func TestSlipsThatComeSoonerAndSoonerAreCriticalAtAnySamplingAndEitherSign(t *testing.T) {
	for _, interval := range []time.Duration{5 * time.Minute, time.Hour} {
		for _, sign := range []float64{1, -1} {
			got, _ := play(int(60*24*time.Hour/interval), interval, 0.3, func(i float64) float64 {
				return sign * 20 * math.Floor(3*math.Log(60.05/(60.05-i*interval.Hours()/24)))
			})
			if !strings.HasSuffix(got, "Critical") || strings.Count(got, "Critical") != 1 {
				t.Errorf("every %s, with the sign %g: %s", interval, sign, got)
			}
		}
	}
}

func TestACoarseSensorWarnsOnlyAtItsFirstStep(t *testing.T) {
	if got, _ := play(365*24, time.Hour, 0, func(i float64) float64 { return 10 * math.Round(0.3*i/240) }); got != "calm Warning calm" {
		t.Error(got)
	}
}

func TestACollapseBetweenDailyReadingsIsCritical(t *testing.T) {
	if got, _ := play(103, 24*time.Hour, 0.3, steps(400)); got != "calm Warning Critical" {
		t.Error(got)
	}
}

func TestABrittleFailureThatShortensTheWireIsCritical(t *testing.T) {
	if got, _ := play(105, time.Hour, 0.3, steps(-10, -30, -70, -150, -310)); got != "calm Critical" {
		t.Error(got)
	}
}

func TestSunAndCloudAreLearnt(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	var sun [365]float64
	for i := range sun {
		sun[i] = []float64{2, 6, 12, 12}[random.IntN(4)]
	}
	got, _ := play(365*24, time.Hour, 0.3, func(i float64) float64 { return sun[int(i)/24] * max(0, math.Sin(2*math.Pi*i/24)) })
	if strings.Count(got, "Warning") > 1 || strings.Contains(got, "Critical") {
		t.Error(got)
	}
}

func TestReadingsThatFallSteadilyAreSaidToAndStillAlarm(t *testing.T) {
	for perDay, want := range map[float64]string{1: "calm", 8: "calm Warning", 900: "calm Critical"} {
		if got, last := play(60, 24*time.Hour, 0.3, func(i float64) float64 { return -perDay * i }); got != want || !last.Backwards {
			t.Errorf("%g mm a day: %s, with %+v", perDay, got, last)
		}
	}
}

func TestNoiseOfAnySizeIsLearntBeforeItIsTrusted(t *testing.T) {
	var fooled []uint64
	for seed := range uint64(1000) {
		random := rand.New(rand.NewPCG(seed, 13))
		noise := math.Pow(400, random.Float64())
		if got, _ := play(60, time.Minute, 0, func(float64) float64 { return noise * random.NormFloat64() }); strings.Contains(got, "Critical") {
			fooled = append(fooled, seed)
		}
	}
	// The first few readings of pure noise can lie in a line, and then nothing tells them from a slide.
	if len(fooled) > 1 {
		t.Errorf("the seeds %v are Critical", fooled)
	}
}

func TestARecordSaysWhenItCannotBeJudged(t *testing.T) {
	for _, c := range []struct {
		readings int
		noise    float64
		want     Unjudged
	}{{3, 0.2, TooShort}, {4, 0.2, ""}, {60, 400, TooNoisy}, {60, 8, ""}} {
		if _, last := play(c.readings, 24*time.Hour, c.noise, steps(0)); last.Unjudged != c.want {
			t.Errorf("%+v gives %+v", c, last)
		}
	}
}

func TestMemoryIsBounded(t *testing.T) {
	var rs runs
	for i := range 1_000_000 {
		rs = rs.with(run{n: 1, t: float64(i)})
	}
	if len(rs) > 14*runsOfASize {
		t.Errorf("it keeps %d runs", len(rs))
	}
}

func BenchmarkTracker(b *testing.B) {
	var k Tracker
	for i := 0; b.Loop(); i++ {
		k.Add(epoch.Add(time.Duration(i)*time.Minute), math.Sin(float64(i*i)), 1)
	}
}

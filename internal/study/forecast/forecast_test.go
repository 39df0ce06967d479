package forecast

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/intake/weather"
	"github.com/slopewatch/slopewatch/internal/testkit"
)

func hindcast(t testing.TB, days []testkit.Day, from int) ([]Issued, Trial) {
	issued, trials, err := recordOf(planWith(t, inMetres), days).Hindcast(t.Context(), days[from].Time)
	testkit.Check(t, err)
	return issued, trials[0]
}

func TestAHindcastBeatsNoChangeAndItsBandHolds(t *testing.T) {
	for seed, hour := range []time.Duration{0, 9 * time.Hour, 23 * time.Hour} {
		_, trial := hindcast(t, testkit.Hillside(uint64(seed), 4*365, today.Add(hour)), 2*365)
		for _, s := range trial.Scores {
			if s.Skill < 0.9 || s.Held < 0.85 || s.Held > 0.95 || s.HeldInStorms < 0.8 {
				t.Errorf("read at %s: %+v", hour, s)
			}
		}
		if len(trial.Scores) != 3 || trial.Forecast < trial.Days-1 {
			t.Errorf("read at %s: %+v", hour, trial)
		}
	}
}

func TestNothingAfterItsTimeOfIssueButTheRainAffectsAForecast(t *testing.T) {
	days := testkit.Hillside(1, 1000, today)
	whole, _ := hindcast(t, days, 500)
	for _, cut := range []int{500, 682, 800} { // the second is the day of a new calibration
		other := slices.Clone(days)
		for i := cut + 1; i < len(other); i++ {
			other[i].Head = other[i].Head*1.5 + 0.2
		}
		changed, _ := hindcast(t, other, 500)
		same := func(a, b Issued) bool { return a.Time.Equal(b.Time) && a.Point == b.Point }
		if n := Days * (cut - 500 + 1); !slices.EqualFunc(whole[:n], changed[:n], same) || same(whole[n], changed[n]) {
			t.Errorf("heads after day %d changed an earlier forecast, or no later one", cut)
		}
	}
}

func TestARecordThatCannotSupportAForecastGetsNoneAndTheCause(t *testing.T) {
	changed := func(change func(days []testkit.Day)) []testkit.Day {
		days := testkit.Hillside(2, 800, today)
		change(days)
		return days
	}
	for cause, days := range map[string][]testkit.Day{
		"needs a year": testkit.Hillside(2, 300, today),
		"do not clearly follow the rain": changed(func(d []testkit.Day) {
			rand.New(rand.NewPCG(1, 1)).Shuffle(len(d), func(i, j int) { d[i].Rain, d[j].Rain = d[j].Rain, d[i].Rain })
		}),
		"the rain is not known since": changed(func(d []testkit.Day) { d[797].Rain, d[798].Rain, d[799].Rain = -1, -1, -1 }),
		"stopped answering to rain": changed(func(d []testkit.Day) {
			for i := 760; i < len(d); i++ {
				d[i].Head = d[759].Head + 0.001*math.Sin(float64(i*i))
			}
		}),
	} {
		f := presentOf(t, recordOf(planWith(t, inMetres), days)).under(t, 80)
		if wantText(t, f.Message, cause); f.Days != nil || f.Tolerance != nil {
			t.Errorf("%s: %+v", cause, f)
		}
	}
}

func TestAStormGoesThroughTheAnalysesWhateverTheSensorsUnit(t *testing.T) {
	days := testkit.Hillside(3, 800, today)
	var factors []float64
	for _, piezometer := range []string{inMetres, "{name: pz, tip: [30, 9], unit: psi}", "{name: pz, tip: [30, 9], measures: DepthToWater}"} {
		p := presentOf(t, recordOf(planWith(t, piezometer), days))
		dry, wet := p.under(t, 0), p.under(t, 110)
		if dry.Warning != nil || len(dry.Days) != Days || wet.Warning == nil || wet.Warning.LikelyTime == nil || wet.Critical != nil {
			t.Fatalf("%s: dry, %s; wet, %s", piezometer, dry.Message, wet.Message)
		}
		first, sensor := wet.Days[0], wet.Sensors[0]
		at := p.evaluate(t.Context(), []float64{sensor.Values[0], 0})
		if *first.Possible.FactorOfSafety >= *first.Likely.FactorOfSafety || *first.Likely.FactorOfSafety != at.Outcomes[0].Shown() || sensor.Low[0] >= sensor.High[0] {
			t.Errorf("%s: %+v from %+v", piezometer, first, sensor)
		}
		if calm := dry.Sensors[0]; sensor.High[0]-sensor.Low[0] < 2*(calm.High[0]-calm.Low[0]) {
			t.Errorf("%s: the band is no wider in a storm", piezometer)
		}
		factors = append(factors, *first.Likely.FactorOfSafety)
	}
	if slices.Max(factors)-slices.Min(factors) > 0.005 {
		t.Errorf("the factors are %v", factors)
	}
}

func TestTheRainThatItCanTakeReachesTheThreshold(t *testing.T) {
	p := presentOf(t, recordOf(planWith(t, inMetres), testkit.Hillside(3, 800, today)))
	f := p.Look(t.Context(), nil, errors.New("no weather"))
	oneDay, threeDays := f.Tolerance[0], f.Tolerance[1]
	if f.Days != nil || *oneDay.Possible >= *oneDay.Likely || *oneDay.Likely >= *threeDays.Likely || f.Tolerance[2].Likely != nil {
		t.Fatalf("%q", DescribeTolerance(f.Tolerance, v1alpha1.Stable, "mm"))
	}
	if under, over := p.under(t, *oneDay.Possible).Warning, p.under(t, *oneDay.Likely+4).Warning; under != nil || over.LikelyTime == nil {
		t.Errorf("%+v: just under gives %v, and just over %v", oneDay, under, over)
	}
}

func TestWhatTheModelCannotExplainRaisesTheBand(t *testing.T) {
	top := func(change func([]testkit.Day), mm float64) (float64, string) {
		days := testkit.Hillside(3, 800, today)
		change(days)
		f := presentOf(t, recordOf(planWith(t, inMetres), days)).under(t, mm)
		return slices.Max(f.Sensors[0].High), fmt.Sprint(f.Cautions)
	}
	for _, read := range []float64{0, 9999} {
		high, caution := top(func(d []testkit.Day) { d[799].Head, d[799].Rain = 2.4, read }, 0)
		if wantText(t, caution, "far more than the measured rain explains"); high < 2.6 {
			t.Errorf("after a storm in which the gauge read %g, the band reaches %g", read, high)
		}
	}
	usual, _ := top(func([]testkit.Day) {}, 40)
	if high, _ := top(func(d []testkit.Day) {
		for i := 740; i < len(d); i++ {
			d[i].Head = 0.5 + 2.5*(d[i].Head-0.5)
		}
	}, 40); high-0.5 < 1.8*(usual-0.5) {
		t.Errorf("with its drain blocked the band reaches %g, and otherwise %g", high, usual)
	}
}

func TestAPiezometerWithNoForecastRulesOutAnAllClear(t *testing.T) {
	f := presentOf(t, recordOf(planWith(t, inMetres+", {name: new, tip: [45, 9]}"), testkit.Hillside(3, 800, today))).under(t, 5)
	wantText(t, f.Message, "no all-clear (new: a forecast needs a year")
}

func TestMissingWeatherIsNeverNoRain(t *testing.T) {
	p := presentOf(t, recordOf(planWith(t, inMetres), testkit.Hillside(3, 800, today)))
	for want, spells := range map[int][]weather.Spell{
		0: {{From: today.Add(12 * time.Hour), To: today.Add(7 * day)}},
		2: {{From: today, To: today.Add(2 * day)}, {From: today.Add(3 * day), To: today.Add(7 * day)}},
	} {
		if f := p.Look(t.Context(), &Scenario{Spells: spells}, nil); len(f.Days) != want {
			t.Errorf("%d days, want %d: %s", len(f.Days), want, f.Message)
		}
	}
}

func TestAGaugesFaultsAreUnsureRain(t *testing.T) {
	for _, c := range []struct {
		name       string
		cumulative bool
		readings   []float64 // six-hourly, and −1 is none
		want       string
	}{
		{"plain", false, []float64{9, 1, 2, 3, 4, 0, 0, 5, 0}, "10 5 "},
		{"a gap's rain in one reading", false, []float64{0, 0, 0, 0, -1, -1, -1, 80, 0, 0, 0, 0, 1}, "20? 60? 1 "},
		{"an impossible amount", false, []float64{0, 1, 9999, 0, 0, 0, 0, 0, 2}, "1? 2 "},
		{"a total", true, []float64{100, 101, 103, 103, 110, 110, 110, 111, 111}, "10 1 "},
		{"a total that begins again", true, []float64{100, 101, 2, 3, 3, 3, 3, 3, 4}, "4 1 "},
		{"a total that drops out", true, []float64{300, 0, 0, 301, 301, 301, 301, 301, 303}, "1 2 "},
		{"a total that steps back", true, []float64{100, 99.5, 100, 101, 101, 101, 101, 101, 101}, "1 0 "},
	} {
		g := gauge{cumulative: c.cumulative, staleAfter: 2 * time.Hour}
		for i, value := range c.readings {
			if value >= 0 {
				g.take(today.Add(time.Duration(i)*6*time.Hour), value, nil)
			}
		}
		got, rain := "", rainfall(g.falls)
		for from := today.Unix(); from < g.last.Unix(); from += daySeconds {
			mm, _, unsure := rain.between(from, from+daySeconds)
			got += fmt.Sprintf("%.0f%s ", mm, map[bool]string{true: "?"}[unsure])
		}
		if got != c.want {
			t.Errorf("%s: the days had %s, want %s", c.name, got, c.want)
		}
	}
}

func TestAmountsAreNotTakenForATotal(t *testing.T) {
	amounts, total := gauge{cumulative: true}, gauge{cumulative: true}
	for hour := range 1000 {
		amounts.take(today.Add(time.Duration(hour)*time.Hour), float64(hour%5), nil)
		total.take(today.Add(time.Duration(hour)*time.Hour), float64(hour%24), nil)
	}
	if amounts.doubt() == nil || total.doubt() != nil {
		t.Errorf("hourly amounts give %v, and a daily total %v", amounts.doubt(), total.doubt())
	}
}

func TestAnAdvisoryThatComesTrueSaysSo(t *testing.T) {
	plan := planWith(t, inMetres)
	p := presentOf(t, recordOf(plan, testkit.Hillside(3, 800, today)))
	storm := p.under(t, 110)
	Advise(plan, storm, nil, v1alpha1.Stable)
	if alert := Advise(plan, p.under(t, 0), storm.Advisory, v1alpha1.Warning); alert == nil || !strings.Contains(alert.Message, "has come true") {
		t.Errorf("got %+v", alert)
	}
}

func TestOneAdvisoryToAStorm(t *testing.T) {
	plan := planWith(t, inMetres)
	p := presentOf(t, recordOf(plan, testkit.Hillside(3, 800, today)))
	var standing *v1alpha1.Advisory
	for i, step := range []struct {
		forecast *v1alpha1.RainForecast
		want     string
	}{
		{p.under(t, 10), ""}, {p.under(t, 110), "WarningForecast"}, {p.under(t, 120), ""}, {None(errors.New("the service is down"), today), ""}, {p.under(t, 100), ""},
		{p.under(t, 400), "CriticalForecast"}, {p.under(t, 400), ""}, {p.under(t, 3), "ForecastWithdrawn"}, {p.under(t, 0), ""},
		{p.under(t, 110), "WarningForecast"}, {None(errors.New("the service is down"), today.Add(8*day)), "ForecastWithdrawn"},
	} {
		got := ""
		if alert := Advise(plan, step.forecast, standing, v1alpha1.Stable); alert != nil {
			got = alert.Reason
		}
		if standing = step.forecast.Advisory; got != step.want {
			t.Errorf("step %d: told %q, want %q: %s", i, got, step.want, step.forecast.Message)
		}
	}
}

func BenchmarkCalibratingOnFifteenYears(b *testing.B) {
	plan, days := planWith(b, inMetres), testkit.Hillside(1, 15*365, today)
	for b.Loop() {
		presentOf(b, recordOf(plan, days))
	}
}

func BenchmarkAHindcastOfFourYearsAfterEleven(b *testing.B) {
	days := testkit.Hillside(1, 15*365, today)
	for b.Loop() {
		hindcast(b, days, 11*365)
	}
}

func BenchmarkARefreshWithFiveYears(b *testing.B) {
	r := recordOf(planWith(b, inMetres), testkit.Hillside(1, 5*365, today))
	p := presentOf(b, r)
	for b.Loop() {
		r.At(b.Context(), p.status, today).Look(b.Context(), &Scenario{Spells: p.Storm(60, day), Uncertain: true}, nil)
	}
}

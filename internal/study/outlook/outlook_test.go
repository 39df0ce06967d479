package outlook

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/app/manifest"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/monitor/snapshot"
	"github.com/slopewatch/slopewatch/internal/monitor/stability"
	"github.com/slopewatch/slopewatch/internal/testkit"
)

func cutWith(t *testing.T, soil, more string) *model.Plan {
	slope, err := manifest.Read(strings.NewReader(`
apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata: {name: cut}
spec:
  materials: [{name: clay, unitWeight: 19, ` + soil + `}]
  section: {ground: [[0, 10], [20, 10], [40, 20], [65, 20]]}
  water: {table: [[0, 8], [20, 8], [65, 13]]}
  piezometers:
    - {name: pressure, tip: [26, 6], unit: psi}
    - {name: dip, tip: [38, 7], measures: DepthToWater, unit: ft}
` + more))
	testkit.Check(t, err)
	plan := model.Compile(slope)
	testkit.Check(t, plan.Fault)
	return plan
}

// verdictAt has the water at these elevations in the two piezometers.
func verdictAt(t *testing.T, p *model.Plan, minute int, heads ...float64) stability.Assessment {
	var status v1alpha1.SlopeStatus
	for i, head := range heads {
		status.Sensors = append(status.Sensors, v1alpha1.SensorStatus{
			Name: p.Sensors[i].Name, Unit: p.Sensors[i].Unit, Health: v1alpha1.Healthy, Value: new(p.ValueAt(i, head)),
			Time: new(metav1.NewMicroTime(time.Unix(60*int64(minute), 0))),
		})
	}
	v := stability.Revisit(t.Context(), p, &status, nil)
	v.Status.Analyses = v.Statuses()
	v.Status.FactorOfSafety = v.Status.Analyses[v.Governing].FactorOfSafety
	return v
}

func TestTriggerLevelsGiveTheThresholds(t *testing.T) {
	random := rand.New(rand.NewPCG(6, 1))
	p := cutWith(t, "cohesion: 7, frictionAngle: 30", "  analyses: [{name: static}, {name: quake, method: Janbu, seismic: {horizontal: 0.15}, thresholds: {warning: 1.1, critical: 0.8}}]")
	for range 10 {
		heads := []float64{7 + 6*random.Float64(), 9 + 9*random.Float64()}
		v := verdictAt(t, p, 0, heads...)
		h := Headroom(t.Context(), p, &v)
		for level, rise := range []*float64{h.Warning, h.Critical} {
			raised := verdictAt(t, p, 0, heads[0]+*rise, heads[1]+*rise)
			trigger := []*float64{h.Triggers[1].Warning, h.Triggers[1].Critical}[level]
			if margin := Margins(&raised.Evaluation)[level]; math.Abs(margin) > 0.005 || math.Abs(raised.Values[1]-*trigger) > 0.01 || (*rise < 0) != (Margins(&v.Evaluation)[level] < 0) {
				t.Errorf("heads %v: a rise of %g misses %s by %.2f%%, at %g ft for a trigger of %g", heads, *rise, dangers[level], 100*margin, raised.Values[1], *trigger)
			}
		}
	}
}

func TestHeadroomSaysWhenNoWaterLevelReachesAThreshold(t *testing.T) {
	for soil, want := range map[string]string{
		"cohesion: 40":                   "Warning even with every piezometer dry; no water level reaches Critical",
		"cohesion: 90, frictionAngle: 5": "no water level reaches Warning; no water level reaches Critical",
	} {
		p := cutWith(t, soil, "")
		v := verdictAt(t, p, 0, 9, 11)
		if h := Headroom(t.Context(), p, &v); h.Message != want || h.Warning != nil || h.Critical != nil {
			t.Errorf("%s gives %+v", soil, h)
		}
	}
}

func TestAnOldOutlookNeverOverstatesTheHeadroom(t *testing.T) {
	p := cutWith(t, "cohesion: 7, frictionAngle: 30", "")
	first := verdictAt(t, p, 0, 8, 10)
	outlook := Look(t.Context(), p, &first.Status)
	for _, heads := range [][]float64{{8.5, 10.5}, {9, 10}, {7, 11}} {
		later := verdictAt(t, p, 1, heads...)
		current := outlook.Apply(p, &later.Status)
		if got, exact := *later.Status.Headroom.Critical, *Headroom(t.Context(), p, &later).Critical; got > exact+0.005 || current != (got > exact-0.005) {
			t.Errorf("at %v it gives %g for %g, and current is %v", heads, got, exact, current)
		}
	}
	if outlook.Apply(cutWith(t, "cohesion: 1, frictionAngle: 30", ""), &first.Status) || first.Status.Headroom != nil {
		t.Error("an outlook outlives its spec")
	}
}

func TestARisingTrendSaysWhenEachLevelIsReached(t *testing.T) {
	p := cutWith(t, "cohesion: 7, frictionAngle: 30", "")
	var trends Trends
	follow := func(hour int, rise float64) v1alpha1.SlopeStatus {
		status := verdictAt(t, p, 60*hour, 11+rise, 15+rise/2).Status
		status.Trend = trends.Follow(p, &status)
		Look(t.Context(), p, &status).Apply(p, &status)
		return status
	}
	var status v1alpha1.SlopeStatus
	for hour := range 20 {
		status = follow(hour, 0.05*float64(hour))
	}
	want := time.Unix(19*3600, 0).Add(time.Duration(*status.Headroom.Critical / 0.05 * float64(time.Hour)))
	if trend := status.Trend; trend.Sensor != "pressure" || trend.FactorPerDay >= 0 || status.Headroom.CriticalTime.Sub(want).Abs() > time.Minute {
		t.Errorf("the trend is %+v, and Critical comes at %v, want %v", trend, status.Headroom.CriticalTime, want)
	}
	for hour := 20; hour < 26; hour++ {
		status = follow(hour, 0.95)
	}
	if *status.Trend != (v1alpha1.Trend{}) || status.Headroom.CriticalTime != nil {
		t.Errorf("level water has the trend %+v", status.Trend)
	}
}

func TestAStatusThatNobodyKeepsCurrentIsNotStable(t *testing.T) {
	p := cutWith(t, "cohesion: 7, frictionAngle: 30", "")
	for age, want := range map[time.Duration]v1alpha1.State{2 * time.Hour: v1alpha1.Stable, 3 * time.Hour: v1alpha1.Unknown} {
		status := verdictAt(t, p, 0, 8, 10).Status
		status.State = v1alpha1.Stable
		if snapshot.MarkIfOutdated(p, &status, time.Unix(0, 0).Add(age)); status.State != want {
			t.Errorf("after %s it is %s", age, status.State)
		}
	}
}

func TestALiveStatusSaysWhenCirclesHideASeam(t *testing.T) {
	slope, err := manifest.Read(strings.NewReader(`{apiVersion: slopewatch.io/v1alpha1, kind: Slope, metadata: {name: cut}, spec: {analyses: [{name: circles}],
  materials: [{name: till, unitWeight: 20, cohesion: 25, frictionAngle: 32}, {name: seam, unitWeight: 19, frictionAngle: 8}],
  section: {ground: [[0, 10], [20, 10], [40, 20], [80, 20]], layers: [{material: till}, {material: seam, polygon: [[20, 9.9], [80, 18], [80, 18.1], [20, 10]]}]}}}`))
	testkit.Check(t, err)
	p := model.Compile(slope)
	status := verdictAt(t, p, 0).Status
	if Look(t.Context(), p, &status).Apply(p, &status); !strings.Contains(status.Analyses[0].LowerShape, "circles tries only circles") {
		t.Errorf("the analysis is %+v", status.Analyses[0])
	}
}

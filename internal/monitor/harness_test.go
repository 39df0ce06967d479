package monitor

import (
	"cmp"
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/yaml"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/monitor/stability"
	"github.com/slopewatch/slopewatch/internal/testkit"
	"github.com/slopewatch/slopewatch/sensors"
)

// At these readings of pz the slope below is Stable, just Stable, Warning and Critical.
const dry, marginal, damp, soaked = 2, 24, 40, 65

const roadCut = `
materials: [{name: clay, unitWeight: 19, cohesion: 5, frictionAngle: 30}]
section: {ground: [[0, 10], [20, 10], [40, 20], [65, 20]]}
water: {table: [[0, 8], [20, 8], [65, 13]]}
piezometers: [{name: pz, tip: [30, 9]}]
`

// watched is a slope on a fake clock, with a store that holds every reading and flag.
type watched struct {
	t     testing.TB
	slope v1alpha1.Slope
	plan  *model.Plan
	line  *Monitor
	now   time.Time
	Result
	stored map[slot]sensors.Reading
	// down keeps the store from answering. all are the alerts so far, and sent pz's last value.
	down bool
	all  []v1alpha1.Alert
	sent float64
}

func watch(t testing.TB, more string) *watched {
	w := &watched{t: t, now: time.Date(2026, 3, 1, 12, 0, 0, 0, time.UTC), stored: map[slot]sensors.Reading{}}
	w.compile(more)
	w.line = New(w.plan, &w.Status)
	return w
}

func (w *watched) compile(more string) {
	w.t.Helper()
	var fields map[string]json.RawMessage
	spec, err := json.Marshal(w.slope.Spec)
	testkit.Check(w.t, err)
	if w.slope.Generation == 0 {
		spec = []byte(roadCut)
	}
	testkit.Check(w.t, errors.Join(yaml.Unmarshal(spec, &fields), yaml.Unmarshal([]byte("units: SI\n"+more), &fields)))
	spec, err = json.Marshal(fields)
	w.slope.Spec = v1alpha1.SlopeSpec{}
	testkit.Check(w.t, errors.Join(err, json.Unmarshal(spec, &w.slope.Spec)))
	w.slope.Generation++
	w.plan = model.Compile(&w.slope)
}

// edit replaces top-level fields of the spec.
func (w *watched) edit(more string) *watched {
	w.t.Helper()
	w.compile(more)
	w.line.Configure(w.plan)
	return w.wait(time.Second)
}

func (w *watched) release(sensor string) *watched {
	w.slope.Spec.Releases = append(w.slope.Spec.Releases, v1alpha1.Release{By: "duty", Note: "walked it", Time: metav1.NewTime(w.now), Sensor: v1alpha1.SensorName(sensor)})
	return w.edit("")
}

func (w *watched) wait(d time.Duration) *watched {
	w.now = w.now.Add(d)
	return w
}

// message arrives now.
func (w *watched) message(arrivals ...instrument.Arrival) *watched {
	for _, r := range w.line.Accept(arrivals, w.now).Readings {
		key := slot{r.Sensor, r.Time.UnixMicro()}
		r.Suspect = w.stored[key].Suspect
		w.stored[key] = r
	}
	return w
}

func (w *watched) send(sensor string, sample sensors.Sample) *watched {
	if w.wait(time.Second); sample.Time.IsZero() {
		sample.Time = w.now
	}
	return w.message(instrument.Arrival{Sensor: sensor, Samples: []sensors.Sample{sample}})
}

func (w *watched) read(values ...float64) *watched {
	for _, value := range values {
		w.sent = value
		w.send("pz", sensors.Sample{Value: value})
	}
	return w
}

// drain lowers pz in small steps, a microsecond apart, and gets there now.
func (w *watched) drain(to float64) *watched {
	for w.sent > to {
		w.sent = max(to, w.sent-2)
		w.wait(time.Microsecond).message(series("pz", w.now, 0, w.sent))
	}
	return w
}

// hourly has pz read each value an hour after the last, with a verdict for all but the last.
func (w *watched) hourly(values ...float64) *watched {
	for i, value := range values {
		if i > 0 {
			w.assess()
		}
		w.wait(time.Hour).message(series("pz", w.now, 0, value)).sent = value
	}
	return w
}

// series is one sensor's readings at a steady interval, which end at a time.
func series(sensor string, end time.Time, every time.Duration, values ...float64) instrument.Arrival {
	a := instrument.Arrival{Sensor: sensor}
	for i, value := range values {
		a.Samples = append(a.Samples, sensors.Sample{Time: end.Add(-time.Duration(len(values)-1-i) * every), Value: value})
	}
	return a
}

// restart keeps only the status and the store, as a new process would have.
func (w *watched) restart() *watched {
	w.t.Helper()
	w.Status.Memory = w.line.Memory()
	text, err := json.Marshal(w.Status)
	w.Status = v1alpha1.SlopeStatus{}
	testkit.Check(w.t, errors.Join(err, json.Unmarshal(text, &w.Status)))
	w.line = New(w.plan, &w.Status)
	return w
}

func (w *watched) recall() {
	needs := w.line.Needs(w.now)
	if w.down || needs == nil {
		return
	}
	all := slices.SortedFunc(maps.Values(w.stored), func(a, b sensors.Reading) int { return cmp.Or(b.Time.Compare(a.Time), cmp.Compare(a.Sensor, b.Sensor)) })
	for _, need := range needs {
		var found []sensors.Reading
		for _, q := range need.Queries {
			counts := map[string]int{}
			for _, r := range all {
				isOfSensor := r.Kind == q.Kind && cmp.Or(q.Sensor, r.Sensor) == r.Sensor
				if isOfSensor && r.Time.After(q.After) && !r.Time.After(q.Until) && counts[r.Sensor] < q.Newest {
					found = append(found, r)
					counts[r.Sensor]++
				}
			}
		}
		w.line.Recall(need, found, w.now)
	}
}

// assess gives the verdicts that are due at once, and waits for an upload to be seen to end.
func (w *watched) assess() *watched {
	var alerts []v1alpha1.Alert
	for again := true; again; {
		w.recall()
		v := w.line.Advance(w.t.Context(), &w.Status, w.now)
		for _, r := range v.Flags {
			w.stored[slot{r.Sensor, r.Time.UnixMicro()}] = r
		}
		if v.Deferred && v.Unsearched {
			continue
		}
		if again = v.Deferred || v.RecheckAt.Equal(w.now); v.Deferred {
			w.now = v.RecheckAt
			continue
		}
		w.Result, alerts = v, append(alerts, v.Alerts...)
	}
	w.Alerts, w.all = alerts, append(w.all, alerts...)
	return w
}

// until lets time pass, with a verdict whenever one is booked.
func (w *watched) until(at time.Time) *watched {
	for !w.RecheckAt.IsZero() && w.RecheckAt.Before(at) {
		w.now = latest(w.now, w.RecheckAt)
		w.assess()
	}
	w.now = latest(w.now, at)
	return w
}

// is assesses, and checks the state and the reasons of the alerts raised.
func (w *watched) is(state v1alpha1.State, reasons ...string) *watched {
	w.t.Helper()
	var got []string
	for _, alert := range w.assess().Alerts {
		got = append(got, alert.Reason)
	}
	if w.Status.State != state || !slices.Equal(got, reasons) {
		w.t.Fatalf("got %s with alerts %v (%s); want %s with %v", w.Status.State, got, w.Status.Message, state, reasons)
	}
	w.checkConditions()
	return w
}

// says checks the last alert's message.
func (w *watched) says(parts ...string) *watched {
	w.t.Helper()
	for _, part := range parts {
		if got := w.all[len(w.all)-1].Message; !strings.Contains(got, part) {
			w.t.Errorf("%q is not in %q", part, got)
		}
	}
	return w
}

// doubts checks why a sensor is suspect. An empty reason is for a healthy one.
func (w *watched) doubts(sensor string, reason instrument.Reason) *watched {
	w.t.Helper()
	s := model.SensorNamed(&w.Status, sensor)
	if reason == "" && s.Health != v1alpha1.Healthy || reason != "" && (s.Health != v1alpha1.Suspect || s.Doubt.Reason != string(reason)) {
		w.t.Fatalf("%s is %s with the doubt %+v, want %q", sensor, s.Health, s.Doubt, reason)
	}
	return w
}

// checkConditions holds every verdict to kstatus.
func (w *watched) checkConditions() {
	w.t.Helper()
	conditions := w.Status.Conditions
	stalled, reconciling := meta.IsStatusConditionTrue(conditions, v1alpha1.ConditionStalled), meta.IsStatusConditionTrue(conditions, v1alpha1.ConditionReconciling)
	ready := meta.FindStatusCondition(conditions, v1alpha1.ConditionReady)
	if ready == nil || (stalled && reconciling) || (ready.Status == "True" && (stalled || reconciling || w.Status.State == v1alpha1.Unknown)) {
		w.t.Errorf("the conditions are %+v", conditions)
	}
	for _, c := range conditions {
		if c.ObservedGeneration != w.slope.Generation || c.Reason == "" {
			w.t.Errorf("a condition is %+v", c)
		}
	}
}

func latest(a, b time.Time) time.Time {
	if b.After(a) {
		return b
	}
	return a
}

// revisit runs the analyses again from the status alone, as a page does.
func (w *watched) revisit() *stability.Assessment {
	return new(stability.Revisit(w.t.Context(), w.plan, &w.Status, nil))
}

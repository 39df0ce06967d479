package checkpoint

import (
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/alarm"
	"github.com/slopewatch/slopewatch/internal/monitor/groundwater"
	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/internal/monitor/model/modeltest"
	"github.com/slopewatch/slopewatch/internal/monitor/snapshot"
	"github.com/slopewatch/slopewatch/internal/monitor/timeline"
	"github.com/slopewatch/slopewatch/sensors"
	"github.com/slopewatch/slopewatch/solver"
)

var start = time.Date(2026, 3, 1, 0, 0, 0, 0, time.UTC)

func TestACheckpointReadsBackAsItWasWritten(t *testing.T) {
	plan := modeltest.RoadCut(t, "")
	good := &sensors.Reading{Sensor: "pz", Kind: sensors.Piezometer, Unit: "kPa", Time: start, Value: 65}
	state := instrument.State{
		Track:    instrument.Track{Good: good, Doubt: &instrument.Doubt{Reason: instrument.Stuck, Since: start, Last: start}, Faults: 2, Habit: instrument.Habit{Seen: 3}},
		SetAside: true, ReleasedAt: start, Recalibrated: start, Lag: time.Minute, Origin: instrument.Archived,
	}
	definition := timeline.SavedDefinition{
		Number: 3, Instruments: plan.Instruments(), ReplacedAt: start, HadFault: true, States: map[string]instrument.State{"pz": state},
		Ground: groundwater.Memory{DrainedAt: start, Places: []groundwater.Place{
			{Instrument: "pz", Tip: solver.Point{X: 30, Y: 9}, Head: 12, WetTo: 15, At: start, PoolMoved: -1, PoolRise: 2, PoolReadAt: start},
		}},
	}
	key := alarm.Key{Cause: v1alpha1.CauseFactorOfSafety, Source: "global"}
	alarms := []alarm.Alarm{{
		Key: key, State: v1alpha1.Critical, Since: start, ID: "id", Announced: start, Definition: 3, Phase: alarm.PastMargin,
		Latches: []alarm.Latch{{Sensor: "pz", Reason: "SensorWithdrawn", Message: "gone", Since: start}},
		Hold:    alarm.Hold{Since: start, FreshUntil: start.Add(time.Hour), Sensor: "pz"},
	}}
	want := Checkpoint{
		Saved: timeline.Saved{
			At: start, Generation: 7, Model: plan.Summary, Releases: []uint32{5}, Present: definition, Formers: []timeline.SavedDefinition{definition}, Alarms: alarms,
			Dismissed: []alarm.Cleared{{Alarm: alarm.Alarm{Key: key, State: v1alpha1.Warning}, Until: start}},
		},
		Announced: snapshot.Announcements{
			Alarms:   alarms,
			Causes:   []snapshot.AnnouncedCause{{Cause: key.Cause, State: v1alpha1.Critical, Alert: "alert", OwnIncident: true}},
			Episodes: []snapshot.Episode{{Cause: key.Cause, State: v1alpha1.Warning, From: start, Until: start}},
		},
	}
	if got := Decode(&v1alpha1.SlopeStatus{Memory: Encode(&want)}, plan); !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

func TestAMemoryThatCannotBeReadLosesNoAlarm(t *testing.T) {
	plan := modeltest.RoadCut(t, "")
	for _, memory := range []string{"", "{", "2:", "2:AAAA", "3:from a later version"} {
		status := &v1alpha1.SlopeStatus{
			Memory: memory, State: v1alpha1.Critical,
			Alarms: []v1alpha1.Alarm{{ID: "id", Cause: v1alpha1.CauseOvertopping, Source: "pool", State: v1alpha1.Critical}},
		}
		alarms := Decode(status, plan).Saved.Alarms
		if len(alarms) != 1 || alarms[0].ID != "id" || alarms[0].State != v1alpha1.Critical {
			t.Errorf("with the memory %q, the alarms are %+v", memory, alarms)
		}
	}
}

func TestTheMostSensorsOfMovementFitInAStatus(t *testing.T) {
	var names []string
	for i := range 64 {
		names = append(names, fmt.Sprintf("{name: p%d}", i))
	}
	plan := modeltest.RoadCut(t, "piezometers: []\nsurveyPoints: ["+strings.Join(names, ", ")+"]")
	definition := timeline.SavedDefinition{States: map[string]instrument.State{}}
	for i := range plan.Sensors {
		d := plan.Instrument(i)
		state := instrument.NewState(&d)
		for n := range 600 {
			scatter := 0.001 * math.Sin(float64(n*n+i))
			r := &sensors.Reading{Kind: d.Sensor.Kind, Unit: "m", Time: start.Add(time.Duration(n) * time.Hour), Axes: []float64{500 + scatter, 700 - scatter, 90}, Value: 1}
			state.Take(&d, r, instrument.Fresh, 0)
		}
		// A Slope can have 160 of them.
		for _, suffix := range []string{"a", "b", "c"} {
			definition.States[d.ID.Name+suffix] = state
		}
	}
	saved := timeline.Saved{Present: definition, Formers: []timeline.SavedDefinition{definition}}
	if size := len(Encode(&Checkpoint{Saved: saved})); size == 0 || size > 512<<10 {
		t.Errorf("the checkpoint takes %d bytes", size)
	}
}

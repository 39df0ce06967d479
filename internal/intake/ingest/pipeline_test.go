package ingest

import (
	"encoding/json"
	"log/slog"
	"math"
	"testing"
	"time"

	"github.com/slopewatch/slopewatch/internal/intake/influx"
	"github.com/slopewatch/slopewatch/internal/intake/mqtt"
	"github.com/slopewatch/slopewatch/internal/intake/payload"
	"github.com/slopewatch/slopewatch/internal/testkit"
	"github.com/slopewatch/slopewatch/sensors"
)

func TestOneSlopesFloodIsRefusedAndAnothersReadingTaken(t *testing.T) {
	now := time.Date(2026, 3, 1, 0, 0, 0, 0, time.UTC)
	p := New(Config{Now: func() time.Time { return now }, Log: slog.New(slog.DiscardHandler), Changed: func(influx.Slope) {}, Resubscribed: func() {}})
	stations := map[string]*sensors.Station{"loud": {}, "quiet": {}}
	for name, station := range stations {
		sensor := sensors.Sensor{Name: "pz", Kind: sensors.Piezometer, Unit: "kPa", Max: math.Inf(1)}
		decoder, err := payload.NewDecoder(payload.Source{}, &sensor)
		testkit.Check(t, err)
		station.Configure([]sensors.Sensor{sensor})
		p.Listen(influx.Slope{Name: name}, station, []Route{{name, "pz", decoder}})
	}
	batch := make([]arrival, MaxBurst+500)
	for i := range batch {
		batch[i] = arrival{mqtt.Message{Topic: "loud", Payload: []byte(`{"value": 1}`)}, now}
	}
	p.judge(append(batch, arrival{mqtt.Message{Topic: "quiet", Payload: []byte(`{"value": 7}`)}, now}))
	if loud, quiet := stations["loud"].Take().Sensors[0], stations["quiet"].Take().Sensors[0]; loud.Refused != 500 || quiet.Refused != 0 || quiet.Last.Value != 7 {
		t.Errorf("the loud slope has %+v, and the quiet one %+v", loud, quiet)
	}
}

// Spools in the field hold entries like this one, so it must go on reading whole.
func TestAnEntryOfTheSpoolInFormat1(t *testing.T) {
	const entry = `[{"slope":{"namespace":"n","name":"s"},"reading":{"sensor":"pz","kind":"piezometer","time":"2026-03-01T10:00:00Z","value":2.4,"unit":"kPa","raw":2923,"temperature":10.7,"air":99.3}},` +
		`{"slope":{"namespace":"n","name":"s"},"reading":{"sensor":"inc","kind":"inclinometer","time":"2026-03-01T10:00:00Z","value":1,"unit":"mm","profile":[{"depth":2,"a":1,"b":0.5,"tilt":0.1}]}},` +
		`{"slope":{"namespace":"n","name":"s"},"verdict":{"time":"2026-03-01T10:00:01Z","state":"Warning","factor":1.2,"analyses":{"global":1.2}}}]`
	again, err := json.Marshal(NewArchive(nil, nil, slog.New(slog.DiscardHandler)).decode([]byte(entry)))
	if err != nil || string(again) != entry {
		t.Errorf("it reads as %s: %v", again, err)
	}
}

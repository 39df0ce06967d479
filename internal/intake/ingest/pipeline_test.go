package ingest

import (
	"encoding/json"
	"fmt"
	"log/slog"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/slopewatch/slopewatch/internal/intake/mqtt"
	"github.com/slopewatch/slopewatch/internal/intake/payload"
	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/internal/store/influx"
	"github.com/slopewatch/slopewatch/internal/testkit"
	"github.com/slopewatch/slopewatch/sensors"
)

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

// tally is a timeline that takes every sample with no fault.
type tally struct{ accepted, refused, messages int }

func (c *tally) Accept(message []instrument.Arrival, _ time.Time) (receipt instrument.Receipt) {
	c.messages++
	for _, share := range message {
		for _, sample := range share.Samples {
			if sample.Fault != nil {
				c.refused, receipt.Refusals = c.refused+1, append(receipt.Refusals, instrument.Refusal{Sensor: share.Sensor, Sample: sample, Err: sample.Fault})
			} else {
				c.accepted++
			}
		}
	}
	return receipt
}

var march = time.Date(2026, 3, 1, 0, 0, 0, 0, time.UTC)

func idlePipeline() *Pipeline {
	return New(Config{Now: func() time.Time { return march }, Log: slog.New(slog.DiscardHandler), Changed: func(influx.Slope, bool) {}, Resubscribed: func() {}})
}

// listen has a slope listen on the topic of its name, with a sensor at each path.
func listen(t testing.TB, p *Pipeline, name string, paths ...string) *tally {
	var routes []Route
	for _, path := range paths {
		decoder, err := payload.NewDecoder(payload.Source{Value: path}, &sensors.Sensor{Name: path, Kind: sensors.Piezometer})
		testkit.Check(t, err)
		routes = append(routes, Route{name, path, decoder})
	}
	counts := &tally{}
	p.Listen(influx.Slope{Name: name}, counts, routes)
	return counts
}

func on(topic, body string) arrival {
	return arrival{mqtt.Message{Topic: topic, Payload: []byte(body)}, march}
}

func TestOneSlopesFloodIsRefusedAndAnothersReadingTaken(t *testing.T) {
	p := idlePipeline()
	loud, quiet := listen(t, p, "loud", "value"), listen(t, p, "quiet", "value")
	records := p.judge(append(slices.Repeat([]arrival{on("loud", `{"value": 1}`)}, MaxBurst+500), on("quiet", `{"value": 7}`)))
	if loud.refused != 500 || quiet.refused != 0 || quiet.accepted != 1 || len(records) > 0 {
		t.Errorf("the loud slope has %+v, the quiet one %+v, and %d refusals are stored", loud, quiet, len(records))
	}
}

func TestAMessageReachesItsTimelineWholeAndItsRefusalsAreStored(t *testing.T) {
	const body = `[{"time": 1772359200, "a": 1, "b": "dry"}, {"time": "10:00", "a": 2, "b": 3}]`
	p := idlePipeline()
	counts := listen(t, p, "site", "a", "b")
	records := p.judge([]arrival{on("site", body)})
	if *counts != (tally{accepted: 1, refused: 3, messages: 1}) || len(records) != 3 {
		t.Fatalf("the timeline has %+v, and %d records are stored", counts, len(records))
	}
	if first := records[0].Refused; first.Message != body || *first.Value != 2 || first.Cause != sensors.BadTime || !records[1].Refused.Arrived.After(first.Arrived) {
		t.Errorf("the first refusal is %+v", first)
	}
}

// sharedMessage returns a function that decodes a day of hourly rows, which all of a slope's sensors share.
func sharedMessage(t testing.TB, count int) func() {
	var paths, cells []string
	for i := range count {
		paths, cells = append(paths, fmt.Sprint("p", i)), append(cells, fmt.Sprintf(`"p%d": 12.345`, i))
	}
	row, p := `{"time": "2026-03-01T00:00:00Z", `+strings.Join(cells, ", ")+"}", idlePipeline()
	listen(t, p, "site", paths...)
	message := on("site", "["+strings.Repeat(row+",", 23)+row+"]")
	return func() {
		message.at = message.at.Add(time.Second)
		p.judge([]arrival{message})
	}
}

// Each sensor that parsed the message for itself would allocate its own copy.
func TestASharedMessageCostsInProportionToItsSize(t *testing.T) {
	allocated := func(count int) uint64 {
		var before, after runtime.MemStats
		decode := sharedMessage(t, count)
		runtime.ReadMemStats(&before)
		decode()
		runtime.ReadMemStats(&after)
		return after.TotalAlloc - before.TotalAlloc
	}
	if few, many := allocated(10), allocated(100); many > 12*few {
		t.Errorf("10 sensors take %d bytes, and 100 take %d", few, many)
	}
}

func BenchmarkSharedMessage(b *testing.B) {
	for _, count := range []int{10, 100} {
		b.Run(fmt.Sprint(count, "-sensors"), func(b *testing.B) {
			for decode := sharedMessage(b, count); b.Loop(); {
				decode()
			}
		})
	}
}

func TestTheQoSOfArrivalsIsWatchedAndNotThatOfTheGrant(t *testing.T) {
	p := idlePipeline()
	listen(t, p, "site", "value")
	for _, owed := range []bool{false, true} {
		message := on("site", `{"value": 1}`)
		message.Owed, message.AtMostOnce = owed, !owed
		if p.judge([]arrival{message}); (p.Lossy(influx.Slope{Name: "site"}) == "") != owed {
			t.Errorf("after a message at QoS 1 (%t), the lossy topic is %q", owed, p.Lossy(influx.Slope{Name: "site"}))
		}
	}
}

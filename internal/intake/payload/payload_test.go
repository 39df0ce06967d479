package payload

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/slopewatch/slopewatch/sensors"
)

var (
	arrival   = time.Date(2026, 3, 1, 12, 0, 0, 0, time.UTC)
	plain     = &sensors.Sensor{Name: "pz-1", Kind: sensors.Piezometer, Unit: "kPa"}
	thermal   = &sensors.Sensor{Name: "pz-1", Kind: sensors.Piezometer, Wire: &sensors.VibratingWire{Thermal: true}}
	chain     = &sensors.Sensor{Name: "inc", Kind: sensors.Inclinometer, Chain: &sensors.Chain{}}
	inDegrees = &sensors.Sensor{Name: "inc", Kind: sensors.Inclinometer, Chain: &sensors.Chain{Unit: "deg"}}
	rain      = &sensors.Sensor{Name: "rain", Kind: sensors.RainGauge, Unit: "mm"}
	probe     = &sensors.Sensor{Name: "inc", Kind: sensors.Inclinometer, Probe: &sensors.Probe{}}
)

const csijson = `{"head":{"fields":[{"name":"Freq(1)","units":"Hz"},{"name":"Therm(1)"}]},"data":[
	{"time":"2026-03-01T11:00:00","no":41,"vals":[2800.0,9.0]},{"time":"2026-03-01T11:15:00","no":42,"vals":[NAN,9.5]}]}`

var examples = []struct {
	Source
	sensor        *sensors.Sensor
	message, want string
}{
	{Source{}, plain, `{"time": "2026-03-01T10:00:00Z", "value": 42.5}`, "10:00:00=42.5"},
	{Source{}, plain, "\uFEFF" + `{"value": "0"}` + "\x00", "12:00:00=0"},
	{Source{}, plain, `[{"time": 1772359260000, "value": 2}, {"time": 1772359200, "value": 1}]`, "10:00:00=1 10:01:00=2"},
	{Source{Format: Number}, plain, " 42.5\n", "12:00:00=42.5"},
	{Source{Records: "data.rows", Value: "p[1]", Time: "at", TimeZone: "+01:00"}, plain, `{"data": {"rows": [{"at": "2026-03-01 11:00", "p": [0, 7]}]}}`, "10:00:00=7"},
	{Source{Value: "p.1"}, plain, `{"p.1": 3}`, "12:00:00=3"},
	{Source{Format: SenML}, plain, `[{"bn":"north:","bt":1772359200,"bu":"Pa","n":"pz-1","v":42500},{"n":"pz-2","v":1},{"n":"pz-1","t":-900,"v":42100}]`, "09:45:00=42100Pa 10:00:00=42500Pa"},
	{Source{Format: SenML, Value: "north:p"}, plain, `[{"bn":"north:","bv":10,"n":"p","t":-60,"v":2}]`, "11:59:00=12"},
	{Source{Format: SenML}, plain, `[{"bn":"pz-1","bv":10}]`, "12:00:00=10"},
	{Source{Format: SenML}, plain, `[{"bv":10,"n":"pz-1","t":-60},{"n":"pz-1","v":2}]`, "11:59:00=10 12:00:00=12"},
	{Source{Format: SenML}, plain, `[{"bn":"pz-1","bv":10},{"t":-60,"v":2}]`, "11:59:00=12"},
	{Source{Format: SenML}, plain, `[{"bv":10,"n":"pz-1","vs":"fault"}]`, "missing"},
	{Source{Format: SenML}, plain, `[{"n":"pz-1","u":"Pa","s":9000}]`, "unreadable"},
	{Source{Format: SenML, Total: true}, rain, `[{"n":"rain","u":"mm","bs":100,"s":2.5}]`, "12:00:00=102.5mm"},
	{Source{Format: SenML, Total: true}, rain, `[{"n":"rain","u":"m/s","v":1e-6,"s":0.25}]`, "12:00:00=0.25m"},
	{Source{Format: SenML}, rain, `[{"n":"rain","u":"mm","s":2.5}]`, "unreadable"},
	{Source{Format: SenML, Parts: []string{"n1"}}, inDegrees, `[{"n":"n1","u":"rad","v":0.01}]`, "12:00:00=0[0.5729577951308232]"},
	{Source{Format: ChirpStack, Value: "hz"}, plain, `{"time":"2026-03-01T10:00:02.123456789+00:00","fCnt":7,"object":{"hz":2800}}`, "10:00:02=2800Hz"},
	{Source{Format: ChirpStack, Value: "hz", Time: "ts"}, plain, `{"time":"2026-03-01T11:00:00Z","object":{"hz":2800,"ts":1772359200}}`, "10:00:00=2800Hz"},
	{Source{Format: TheThingsStack, Value: "hz"}, plain, `{"received_at":"2026-03-01T10:00:02Z","uplink_message":{"decoded_payload":{"hz":2800}}}`, "10:00:02=2800Hz"},
	{Source{Format: CSIJSON, Value: "Freq(1)", Temperature: "Therm(1)", TimeZone: "Europe/Oslo"}, thermal, csijson, "10:00:00=2800Hz@9 10:15:00=NaNHz@9.5"},
	{Source{Parts: []string{"", "n2"}}, chain, `{"tilts": [0.5], "n2": 0.25}`, "12:00:00=0[0.5 0.25]"},
	{Source{}, probe, `{"survey": [{"depth": 1, "a0": 130, "a180": -110}]}`, "12:00:00=0[{1 130 -110 0 0}]"},

	// A message's own time is never passed over.
	{Source{}, plain, `{"timestamp":"2026-03-01T09:00:00Z","value":5}`, "09:00:00=5"},
	{Source{}, plain, `{"ts":1772359200000,"value":5}`, "10:00:00=5"},
	{Source{}, plain, `{"Time":"2026-03-01T09:00:00Z","value":5}`, "09:00:00=5"},
	{Source{}, plain, `[{"ts":1772359200,"value":5},{"ts":1772359260,"value":50}]`, "10:00:00=5 10:01:00=50"},
	{Source{}, plain, `[{"value":5},{"value":50}]`, "bad-time"},
	{Source{ByArrival: true}, plain, `{"time":"1980-01-06T00:00:00Z","value":5}`, "12:00:00=5"},
	{Source{Value: "fields.p"}, plain, `{"fields":{"p":31},"timestamp":1772359200000000000}`, "10:00:00=31"},
	{Source{Format: ChirpStack, Value: "p", Records: "s"}, plain, `{"time":"2026-03-01T11:00:00Z","object":{"s":[{"time":"2026-03-01T10:00:00Z","p":5},{"time":"2026-03-01T10:10:00Z","p":50}]}}`, "10:00:00=5 10:10:00=50"},
	{Source{Format: ChirpStack, Value: "depth"}, plain, `{"time":"2026-03-01T11:00:00Z","object":{"history":[{"timestamp":1772359200,"depth":460}]}}`, "10:00:00=460"},
	{Source{Format: ChirpStack, Value: "depth"}, plain, `{"time":"2026-03-01T11:00:00Z","object":{"depth":50,"history":[{"timestamp":1772359200,"depth":460}]}}`, "10:00:00=460 11:00:00=50"},
	{Source{Format: LineProtocol, Value: "p"}, plain, "pz,id=a p=32 1772359200000000000\npz,id=a p=33i 1772359260\n", "10:00:00=32 10:01:00=33"},

	// Nor is its unit, or whose it is.
	{Source{Format: CSIJSON, Value: "PZ", TimeZone: "UTC"}, plain, `{"head":{"fields":[{"name":"PZ","units":"psi"}]},"data":[{"time":"2026-03-01T10:00:00","vals":[6.8]}]}`, "10:00:00=6.8psi"},
	{Source{Format: TheThingsStack, Value: "pressure.value"}, plain, `{"uplink_message":{"decoded_payload":{"pressure":{"value":0.46,"unit":"bar"}}}}`, "12:00:00=0.46bar"},
	{Source{}, plain, `{"value":6.8,"unit":"psi"}`, "12:00:00=6.8psi"},
	{Source{}, plain, `{"value":7,"unit_of_measurement":"psi"}`, "12:00:00=7psi"},
	{Source{}, plain, `{"value":7,"meta":{"unit":"psi","timestamp":1772359200}}`, "10:00:00=7psi"},
	{Source{Value: "ANALOG.p"}, plain, `{"ANALOG":{"p":480},"PressureUnit":"hPa","TempUnit":"C"}`, "12:00:00=480hPa"},
	{Source{}, plain, `{"value":7,"pressure":1013,"pressure_unit":"hPa","SourceTimestamp":"2026-03-01T09:00:00Z"}`, "09:00:00=7"},
	{Source{Unit: "bar"}, plain, `{"value":6.8,"unit":"psi"}`, "12:00:00=6.8bar"},
	{Source{Value: "p", Where: map[string]string{"node": "1"}}, plain, `{"node":1,"p":50}`, "12:00:00=50"},
	{Source{Value: "p", Where: map[string]string{"node": "1"}}, plain, `{"node":2,"p":5}`, ""},
	{Source{Value: "p", Where: map[string]string{"node": "1"}}, plain, `{"p":5}`, "missing"},
	{Source{Format: LineProtocol, Value: "p", Where: map[string]string{"id": "b"}}, plain, "pz,id=a p=32\npz,id=b p=7", "12:00:00=7"},

	{Source{}, plain, `{"time": "2026-03-01T10:00:00Z"}`, "missing"},
	{Source{}, plain, `{"value": null}`, "missing"},
	{Source{}, plain, `{"value": "dry"}`, "unreadable"},
	{Source{}, plain, `{"value": 4`, "unreadable"},
	{Source{}, plain, `{"value": 4, "time": 86400}`, "bad-time"},
	{Source{}, plain, `{"value": 4, "time": "2026-03-01T10:00:00"}`, "bad-time"},
	{Source{TimeZone: "Europe/Oslo"}, plain, `{"value": 4, "time": "2025-10-26T02:30:00"}`, "bad-time"},
	{Source{}, thermal, `{"value": 2800}`, "missing"},
	{Source{Value: "@this"}, plain, `4`, "missing"},
	{Source{Format: ChirpStack}, plain, `{"data": "CvA="}`, "missing"},
	{Source{}, plain, strings.Repeat(" ", MaxBytes+1), "over-limit"},
	{Source{}, plain, "[" + strings.Repeat("{},", MaxRecords) + "{}]", "over-limit"},
}

func show(samples []sensors.Sample) string {
	var parts []string
	for _, s := range samples {
		text := fmt.Sprint(s.Time.UTC().Format(time.TimeOnly), "=", s.Value, s.Unit)
		switch {
		case s.Fault != nil:
			text = string(sensors.CauseOf(s.Fault))
		case s.Temperature != nil:
			text += fmt.Sprint("@", *s.Temperature)
		case s.Tilts != nil:
			text += fmt.Sprint(s.Tilts)
		case s.Survey != nil:
			text += fmt.Sprint(s.Survey)
		}
		parts = append(parts, text)
	}
	return strings.Join(parts, " ")
}

func TestFormats(t *testing.T) {
	for _, c := range examples {
		d, err := NewDecoder(c.Source, c.sensor)
		if got := show(d.Decode(NewMessage([]byte(c.message)), arrival)); err != nil || got != c.want {
			t.Errorf("%.80s: got %s, %v; want %s", c.message, got, err, c.want)
		}
	}
}

func TestARetainedMessageNeedsItsOwnTime(t *testing.T) {
	d, _ := NewDecoder(Source{}, plain)
	for message, want := range map[string]string{`{"value": 1}`: "bad-time", `{"value": 1, "time": 1772359200}`: "10:00:00=1"} {
		if got := show(d.Decode(NewMessage([]byte(message)), time.Time{})); got != want {
			t.Errorf("%s: got %s, want %s", message, got, want)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for i, c := range examples {
		f.Add(uint8(i), []byte(c.message[:min(len(c.message), 1000)]))
	}
	f.Fuzz(func(t *testing.T, example uint8, message []byte) {
		c := examples[int(example)%len(examples)]
		d, _ := NewDecoder(c.Source, c.sensor)
		samples := d.Decode(NewMessage(message), arrival)
		if len(samples) == 0 && c.Where == nil || len(samples) > MaxRecords {
			t.Fatalf("%d samples", len(samples))
		}
		for _, s := range samples {
			if s.Fault == nil && s.Time.IsZero() {
				t.Fatal("a sample has neither a time nor a fault")
			}
		}
	})
}

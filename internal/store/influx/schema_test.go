package influx

import (
	"fmt"
	"net/http"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/influxdata/influxdb-client-go/v2/api/write"

	"github.com/slopewatch/slopewatch/sensors"
)

func TestAProfileIsStoredWithItsRawB(t *testing.T) {
	profile := []sensors.Displacement{{Depth: 1, A: 20, B: 30, Raw: new(2.0), RawB: new(3.0)}}
	record := Record{Reading: &sensors.Reading{Kind: sensors.Inclinometer, Profile: profile}}
	line := write.PointToLineProtocol(record.appendPoints(nil)[0], time.Second)
	if !strings.Contains(line, "raw_b=3") {
		t.Errorf("the point is %s", line)
	}
}

func TestAProfileReadsBackWithOrWithoutARawB(t *testing.T) {
	const answer = `{"results":[{"series":[{"tags":{"sensor":"inc","depth":"1"},"columns":["time","a","b","raw","raw_b"],
		"values":[[1,20,3,2,null],[2,20,30,2,3]]}]}]}`
	client := clientOf(t, func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, answer) })
	readings, err := client.Readings(t.Context(), Selection{Kind: sensors.Inclinometer})
	if err != nil || len(readings) != 2 {
		t.Fatalf("got %+v and %v", readings, err)
	}
	sensor := sensors.Sensor{Kind: sensors.Inclinometer, Scale: 10}
	want := []sensors.Displacement{{Depth: 1, A: 20, B: 30, Raw: new(2.0), RawB: new(3.0)}}
	for _, r := range readings {
		if got := sensor.Upgraded(r).Profile; !reflect.DeepEqual(got, want) {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}

package influx

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/slopewatch/slopewatch/sensors"
)

// The real server is met in internal/app/cli's tests. These are the answers that it rarely gives.

func clientOf(t *testing.T, handler http.HandlerFunc) *Client {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return New(Config{URL: server.URL, Bucket: "b"})
}

func TestOnlyAPointThatTheServerBlamesIsGivenUp(t *testing.T) {
	var records []Record
	for i := range 5 {
		records = append(records, Record{Slope: Slope{"n", "s"}, Reading: &sensors.Reading{Sensor: fmt.Sprint("pz-", i), Kind: sensors.Piezometer, Time: time.Unix(1, 0)}})
	}
	for answer, givenUp := range map[string]bool{
		"field type conflict": true, "the object store is unreachable": false,
		"write buffer error: parsing for line protocol failed": true, "write buffer error: error from wal: wal is shutdown and not accepting writes": false,
	} {
		rejected, err := clientOf(t, func(w http.ResponseWriter, r *http.Request) {
			if body, _ := io.ReadAll(r.Body); strings.Contains(string(body), "pz-3") {
				http.Error(w, answer, http.StatusBadRequest)
			}
		}).Write(t.Context(), records)
		if (err == nil) != givenUp || (len(rejected) == 1) != givenUp {
			t.Errorf("%q gives %v and %v", answer, rejected, err)
		}
	}
}

func TestAnAnswerThatIsNotWholeIsAnError(t *testing.T) {
	const chunk = `{"results":[{"series":[{"columns":["time","value"],"values":[[1,2]]}],"partial":true}]}` + "\n"
	for _, answer := range []string{chunk, chunk + `{"results":[{"error":"timeout"}]}`, "<html>", chunk[:40]} {
		readings, err := clientOf(t, func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, answer) }).Readings(t.Context(), Selection{Kind: sensors.Piezometer})
		if err == nil {
			t.Errorf("%q gives %v", answer, readings)
		}
	}
}

func TestChunksReadWithOrWithoutALineEndBetween(t *testing.T) {
	const chunk = `{"results":[{"statement_id":0,"series":[{"name":"piezometer","tags":{"sensor":%q},"columns":["time","value"],"values":[[1,2]]}]%s}]}`
	for _, between := range []string{"", "\n", "\r\n"} {
		readings, err := clientOf(t, func(w http.ResponseWriter, _ *http.Request) {
			fmt.Fprintf(w, chunk+between+chunk+between, "pz-1", `,"partial":true`, "pz-2", "")
		}).Readings(t.Context(), Selection{Kind: sensors.Piezometer})
		if err != nil || len(readings) != 2 || readings[1].Sensor != "pz-2" {
			t.Errorf("with %q between: %v, %v", between, readings, err)
		}
	}
}

func TestANameStaysALiteral(t *testing.T) {
	if got, want := quote(`a' OR '\`), `'a\' OR \'\\'`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

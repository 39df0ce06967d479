package standalone

import (
	"math"
	"net"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/slopewatch/slopewatch/internal/store/influx"
	"github.com/slopewatch/slopewatch/internal/testkit"
	"github.com/slopewatch/slopewatch/sensors"
)

var (
	hill    = influx.Slope{Namespace: "default", Name: "o'hill"}
	newYear = time.Date(2025, 1, 1, 0, 0, 0, 0, time.UTC)
)

func startStore(t testing.TB, dir string) (db *InfluxDB, stop func()) {
	folder, err := OpenFolder(dir)
	testkit.Check(t, err)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	testkit.Check(t, err)
	db, err = StartInfluxDB(folder, folder.OpenLogs(), listener)
	testkit.Check(t, err)
	return db, func() { db.Stop(); _ = folder.Close() }
}

func store(t testing.TB, db *InfluxDB, records []influx.Record) {
	for batch := range slices.Chunk(records, 5000) {
		rejected, err := influx.New(db.Client).Write(t.Context(), batch)
		if err != nil || rejected != nil {
			t.Fatal(err, rejected)
		}
	}
}

func stored(t *testing.T, db *InfluxDB, kind sensors.Kind) []sensors.Reading {
	readings, err := influx.New(db.Client).Readings(t.Context(), influx.Selection{Slope: hill, Kind: kind, Span: influx.Span{From: newYear.Add(-day), To: newYear.Add(400 * day)}})
	testkit.Check(t, err)
	return readings
}

func TestRetentionKeepsTheExtremes(t *testing.T) {
	dir := t.TempDir()
	db, stop := startStore(t, dir)
	var records []influx.Record
	for i := range 4 * 96 {
		at := newYear.Add(time.Duration(i) * 15 * time.Minute)
		water := sensors.Reading{Sensor: "pz-1", Kind: sensors.Piezometer, Unit: "kPa", Time: at, Value: 20 + 5*math.Sin(2*math.Pi*float64(i)/96), Raw: new(float64(i))}
		if i == 50 {
			water.Value, water.Suspect = 900, "Spike"
			records = append(records, influx.Record{Slope: hill, Flag: &water})
		}
		records = append(records, influx.Record{Slope: hill, Reading: &water},
			influx.Record{Slope: hill, Reading: &sensors.Reading{Sensor: "rain", Kind: sensors.RainGauge, Unit: "mm", Time: at, Value: 0.2}})
	}
	store(t, db, records)
	all := stored(t, db, sensors.Piezometer)
	want := slices.Concat([]sensors.Reading{all[24], all[50], all[72], all[95], all[96+24], all[96+72], all[96+95]}, all[2*96:])
	for range 2 {
		testkit.Check(t, db.Thin(t.Context(), newYear.Add(2*day+time.Hour)))
		if got := stored(t, db, sensors.Piezometer); !reflect.DeepEqual(got, want) {
			t.Fatalf("%d readings are left, want %d: %+v", len(got), len(want), got[:min(8, len(got))])
		}
	}
	if rain := stored(t, db, sensors.RainGauge); len(rain) != 4*96 {
		t.Errorf("%d readings of rain are left", len(rain))
	}

	// A crash between the deletion and the writing back leaves this file.
	found, err := db.ask(t.Context(), `SELECT * FROM "piezometer" GROUP BY *`)
	testkit.Check(t, err)
	points, _, err := pointsOf(found)
	testkit.Check(t, err)
	text := ""
	for _, point := range points {
		text += point.String() + "\n"
	}
	testkit.Check(t, os.WriteFile(filepath.Join(db.dir, thinningFile), []byte(text), 0o600))
	_, err = db.ask(t.Context(), `DELETE FROM "piezometer"`)
	testkit.Check(t, err)
	stop()
	db, stop = startStore(t, dir)
	defer stop()
	if got := stored(t, db, sensors.Piezometer); !reflect.DeepEqual(got, want) {
		t.Errorf("after a crash %d readings are left, want %d", len(got), len(want))
	}
}

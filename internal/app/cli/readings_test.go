package cli

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/slopewatch/slopewatch/internal/intake/records"
	"github.com/slopewatch/slopewatch/internal/study/replay"
	"github.com/slopewatch/slopewatch/internal/testkit"
	"github.com/slopewatch/slopewatch/sensors"
)

// cutSlope is in Warning from 23.3 kPa at its tip, and Critical from 42.9.
const cutSlope = "testdata/readings/slope.yaml"

// summary gives the last sensor's count, span and range, and the count of all that was refused.
func summary(tally records.Tally) string {
	refused := 0
	for _, group := range tally.Refused {
		refused += group.Count
	}
	if len(tally.Sensors) == 0 {
		return fmt.Sprintf("none, %d refused", refused)
	}
	const layout = "060102 15:04"
	s := tally.Sensors[len(tally.Sensors)-1]
	return fmt.Sprintf("%d from %s to %s, %.3g to %.3g, %d refused", s.Readings, s.First.Format(layout), s.Last.Format(layout), s.Least, s.Most, refused)
}

// The files are made up, each in a form that is easily misread. want is a summary, or else part of a refusal.
func TestAwkwardFilesAreReadRightOrRefused(t *testing.T) {
	t.Parallel()
	const probe = " --column depth=inc:depth --column A0=inc:a0 --column A180=inc:a180"
	for _, c := range []struct{ folder, args, want, state string }{
		{"barometer-months-away", "p.csv b.csv", "3 from 251101 00:00 to 251101 02:00, 104 to 104, 3 refused", "Unknown"},
		{"barometer-offset-replay", "p.csv b.csv", "3 from 260301 00:00 to 260301 02:00, 5 to 5, 0 refused", "Stable"},
		{"date-plus-time", "hhmm.csv", "3 from 260301 09:00 to 260302 09:00, 5 to 45, 0 refused", ""},
		{"date-plus-time", "ampm.csv", "3 from 260301 09:00 to 260302 09:00, 5 to 45, 0 refused", ""},
		{"date-plus-time", "first-blank.csv", "3 from 260301 00:00 to 260302 15:00, 5 to 45, 0 refused", "Critical"},
		{"date-split-columns", "ymd.csv", "4 from 260330 00:00 to 260402 00:00, 5 to 46, 0 refused", "Critical"},
		{"date-split-columns", "julian.csv", "4 from 260301 22:00 to 260302 01:00, 5 to 8, 0 refused", "Stable"},
		{"date-year-first", "a.csv", "--date-order", ""},
		{"dry-standpipe", "a.csv --column 2=pz-1", "6 from 260115 00:00 to 260615 00:00, 3.8 to 4.8, 0 refused", "Stable"},
		{"header-changes-mid-file", "a.dat --column PZ=pz-1", "4 from 260301 00:00 to 260301 03:00, 45 to 48, 0 refused", "Critical"},
		{"import-overwrites-repeats", "a.csv --time-zone America/Denver", "5 from 260308 07:00 to 260308 10:00, 5 to 50, 2 refused", "Critical"},
		{"long-format", "a.csv --column 3=pz-1", "--where 'pz-1:well=BH1'", ""},
		{"long-format", "a.csv --column 3=pz-1 --where pz-1:well=BH1", "0 refused", "Critical"},
		{"probe-passes-swapped", "a.csv" + probe, "1 from 260301 00:00 to 260301 00:00, 0 to 0, 1 refused", "Unknown"},
		{"probe-survey-file", "a.gkn", "1 from 260315 10:30 to 260315 10:30, 0 to 0, 0 refused", ""},
		{"probe-survey-file", "b.csv" + probe, "--start", ""},
		{"probe-survey-file", "b.csv --start 2026-03-15T10:30:00Z", "1 from 260315 10:30 to 260315 10:30, 0 to 0, 0 refused", ""},
		{"second-table", "a.csv --column Level=pz-1", "10 from 250314 00:00 to 250323 00:00, 5 to 5, 0 refused", "Stable"},
		{"solinst-lev", "a.lev --column LEVEL=pz-1", "3 from 260301 00:00 to 260301 02:00, 12.3 to 12.3, 0 refused", "Stable"},
		{"toa5-space", "a.dat", "3 from 260301 00:00 to 260301 02:00, 5 to 45, 0 refused", "Critical"},
		{"toa5-space", "b.dat", "3 from 260301 00:00 to 260301 03:00, 5 to 46, 1 refused", "Critical"},
		{"winsitu", "a.csv --column 3=pz-1", "4 from 260320 09:00 to 260320 12:00, 5 to 5.3, 0 refused", "Stable"},
		{"stray-quote-drops-rest", "a.csv", "12 from 260301 00:00 to 260301 11:00, 5 to 46, 0 refused", "Critical"},
		{"stray-quote-drops-rest", "b.csv", "12 from 260301 00:00 to 260301 11:00, 5 to 46, 0 refused", "Critical"},
		{"stray-quote-drops-rest", "c.csv", "400 from 260301 00:00 to 260317 15:00, 5 to 46, 0 refused", "Critical"},
		{"truncated-last-row", "a.csv", "2 from 260301 00:00 to 260301 01:00, 45.2 to 45.9, 1 refused", "Critical"},
		{"unit-fahrenheit", "a.csv --column 2=pz-1 --column 3=pz-1:temperature", "30.1 to 30.1, 0 refused", "Warning"},
		{"unit-inclinometer", "a.csv --column 2=inc:depth --column 3=inc:a", "0 to 25.4, 0 refused", ""},
		{"unit-solinst-preamble", "a.csv --column LEVEL=pz-1", "45.1 to 46.1, 0 refused", "Critical"},
		{"unit-spellings", "a.csv --column 2=pz-1", "46.9 to 46.9, 0 refused", "Critical"},
		{"unit-spellings", "b.csv --column 2=pz-1", "46.9 to 46.9, 0 refused", "Critical"},
		{"unit-spellings", "c.csv --column 2=pz-1", "46.9 to 46.9, 0 refused", "Critical"},
		{"unit-spellings", "d.csv --column 2=pz-1", "46.9 to 46.9, 0 refused", "Critical"},
		{"unit-spellings", "d.csv --column 2=pz-1 --unit 2=none", "6.8 to 6.8, 0 refused", "Stable"},
		{"unit-toa5-row", "a.dat --column PZ=pz-1", "44.8 to 46.9, 0 refused", "Critical"},
		{"unit-with-offset", "a.csv --column 2=pz-1", "44.4 to 46.5, 0 refused", "Critical"},
		{"zone-usgs-rdb", "iv.rdb --column 1_72019=pz-1", "4 from 251102 04:30 to 251102 07:00", ""},
		{"zone-usgs-rdb", "iv.rdb --column 1_72019=pz-1 --time-zone America/New_York", "4 from 251102 04:30 to 251102 07:00", ""},
		{"zone-usgs-rdb", "dips.rdb --column lev_va=pz-1", "3 from 260301 17:00 to 260303 17:00", ""},
		{"zone-usgs-rdb", "abbrev.csv", "2 from 260301 05:00 to 260301 06:00", ""},
		{"zone-utc-column", "a.csv --time-zone -08:00", "2 from 260301 18:00 to 260301 19:00", ""},
		{"zone-utc-column", "b.csv", "2 from 260301 18:00 to 260301 19:00", ""},
		{"zone-worldsensing", "a.csv --column 2=pz-1", "2 from 260301 04:00 to 260301 05:00", ""},
	} {
		t.Run(c.folder, func(t *testing.T) {
			folder := filepath.Join("testdata", "readings", c.folder)
			args := append([]string{filepath.Join(folder, "slope.yaml")}, strings.Fields(c.args)...)
			if _, err := os.Stat(args[0]); err != nil {
				args[0] = cutSlope
			}
			for i := 1; i < len(args) && !strings.HasPrefix(args[i], "-"); i++ {
				args[i] = filepath.Join(folder, args[i])
			}
			replaying, importing := append([]string{"replay"}, args...), append([]string{"import", "--dry-run"}, args...)
			if strings.HasPrefix(c.want, "--") {
				for _, args := range [][]string{replaying, importing} {
					_, err := command(args...)
					wantError(t, err, c.want)
				}
				return
			}
			replayed, imported := commandJSON[replay.Result](t, replaying...), commandJSON[importOutput](t, importing...)
			if wantText(t, summary(replayed.Tally), c.want); !reflect.DeepEqual(replayed.Tally, imported.Tally) {
				t.Errorf("replay read %+v, and import %+v", replayed.Tally, imported.Tally)
			}
			if last := replayed.Transitions[len(replayed.Transitions)-1]; c.state != "" && string(last.State) != c.state {
				t.Errorf("%s ends as %+v, want %s", c.args, last, c.state)
			}
		})
	}
}

func TestASurveyOfTheGroundKeepsItsUnits(t *testing.T) {
	t.Parallel()
	for file, want := range map[string]string{"km.csv": "[24, 100.2], [40, 108.5]", "mix.csv": "[78.74, 329], [131.234, 356]", "nodata.csv": "a code for no data"} {
		out, err := command("init", "g", "--cohesion", "5", "--friction-angle", "30", "--ground", "testdata/readings/ground-units/"+file)
		wantText(t, fmt.Sprint(out, err), want)
	}
}

func TestEveryDipOfAnAGSFileIsAccountedFor(t *testing.T) {
	manifest, file := slopeWith(t, "piezometers: [{name: sp, tip: [32, -9], measures: DepthToWater}]"), testkit.FieldData(t, "level-loggers/Wigan_Depot_MOND.ags")
	args := []string{"import", "--dry-run", manifest, file, "--column", "MOND_RDNG=sp"}
	_, err := command(args...)
	wantError(t, err, "several instruments", "LOCA_ID")
	r := commandJSON[importOutput](t, append(args, "--where", "LOCA_ID=ARC/2015/WS03")...)
	if got := summary(r.Tally); got != "2 from 151201 00:00 to 151208 00:00, 1.24 to 1.49, 0 refused" || r.Unselected != 24 {
		t.Errorf("got %s, and %d rows of other instruments", got, r.Unselected)
	}
}

func TestImportSaysWhatItReplaces(t *testing.T) {
	t.Parallel()
	s := startSite(t, t.TempDir())
	store := func(second float64, flags ...string) (*records.Clashes, float64) {
		log := testkit.WriteFile(t, "dips.csv", fmt.Sprintf("time,pz-1\n2025-01-01 10:00,5\n2025-01-02 10:00,%g\n", second))
		r := commandJSON[importOutput](t, append([]string{"import", cutSlope, log, "--data-dir", s.dir}, flags...)...)
		return r.Clashes, s.waitStored("cut", sensors.Piezometer, 2)[1].Value
	}
	for range 2 {
		if clashes, stored := store(6); clashes != nil || stored != 6 {
			t.Errorf("got %+v, and %g is stored", clashes, stored)
		}
	}
	if clashes, stored := store(7, "--keep-stored"); clashes == nil || !clashes.Kept || stored != 6 {
		t.Errorf("got %+v, and %g is stored", clashes, stored)
	}
	if clashes, stored := store(7); clashes == nil || clashes.Count != 1 || !strings.Contains(clashes.First, "was 6 kPa") || stored != 7 {
		t.Errorf("got %+v, and %g is stored", clashes, stored)
	}
}

func TestWhatAFileSaysInPassingIsNotPassedOver(t *testing.T) {
	t.Parallel()
	const rows = "2026-07-01 10:00,1\n2026-07-01 11:00,7\n"
	var long strings.Builder
	for minute := range 600 {
		fmt.Fprintf(&long, "2026-07-01 %02d:%02d,7\n", minute/60, minute%60)
	}
	for text, want := range map[string]string{
		"time,p,temp\n2026-07-01 10:00,48,8\n2026-07-01 11:00,8.1\n":          "48 to 48, 1 refused",
		"time,p,temp\n2026-07-01 10:00,48\n2026-07-01 11:00,49,8\n":           "48 to 49, 0 refused",
		"time,p\n" + rows + "2026-07-01 12:00\n2026-07-01 13:00,2\n":          "3 from",
		"time,p (kPa)\n2026-07-01 10:00,\n2026-07-01 11:00,\n":                "no reading",
		"Unité : bar\ntime,p\n" + rows:                                        "100 to 700",
		"Pore pressure (psi),\ntime,p\n" + rows:                               "6.89 to 48.3",
		"time,p\n" + rows + "\nNote: all pressures in psi. Times are AEST.\n": "00:00 to 260701 01:00, 6.89 to 48.3",
		"time,p\n" + long.String() + "All values in psi\n":                    "48.3 to 48.3",
		"Missing value: -99\ntime,p\n" + rows + "2026-07-01 12:00,-99\n":      "1 to 7, 1 refused",
		"Well: A\ntime,p\n" + rows + "Well: B\ntime,p\n2026-07-01 10:05,50\n": "--where 'pz-1:Well=A'",
		"time,p (x10 kPa)\n" + rows:                                           "--unit",
		"time,Dip (m)\n" + rows:                                               "water depth",
		"time,p (psia)\n" + rows:                                              "absolute",
		"time,Suction (kPa)\n" + rows:                                         "suction",
		"Time (UTC−05:00),p\n" + rows:                                         "from 260701 15:00",
		"Time (UTC +5.5),p\n" + rows:                                          "from 260701 04:30",
		"time_nzst,p\n" + rows:                                                "from 260630 22:00",
		"Offset from UTC (min): 600\ntime,p\n" + rows:                         "from 260701 00:00",
		"Time (Sydney),p\n" + rows:                                            "give --time-zone",
		"Time (Local),p\n" + rows:                                             "from 260701 10:00",
		"Time zone: (UTC+01:00) Amsterdam, Berlin\ntime,p\n" + rows:           "summer time; give --time-zone",
		"Date,p,Time\n2026-07-01 00:00:00,1,1899-12-30 09:00:00\n":            "from 260701 09:00",
		"Date,p,Time\n2026-07-01,1,9.3\n2026-07-01,2,10.15\n":                 "decimal hours",
	} {
		var got importOutput
		out, err := command("import", "--dry-run", cutSlope, testkit.WriteFile(t, "log.csv", text), "--column", "2=pz-1", "-o", "json")
		if err == nil {
			err = json.Unmarshal([]byte(out), &got)
		}
		if said := fmt.Sprint(summary(got.Tally), err); !strings.Contains(said, want) {
			t.Errorf("%.90q gives %s; want %s", text, said, want)
		}
	}
	for text, want := range map[string]string{
		"# units: feet\nx,z\n0,0\n80,0\n130,26\n200,26\n": "units: Imperial", "x,z,Unit\n0,0,ft\n80,0,ft\n130,26,ft\n": "units: Imperial", "x,Depth (m)\n0,8\n24,8\n40,0\n": "holds depths",
	} {
		out, err := command("init", "g", "--cohesion", "5", "--friction-angle", "30", "--ground", testkit.WriteFile(t, "ground.csv", text))
		wantText(t, fmt.Sprint(out, err), want)
	}
}

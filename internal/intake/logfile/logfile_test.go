package logfile

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/slopewatch/slopewatch/internal/testkit"
)

// column is what one column of a file reads to.
type column struct {
	rows, values, faults int
	first, last          time.Time
	firstValue, most     float64
}

func readColumn(path, name string, o Options) (c column, err error) {
	f, err := Open(path, o)
	if err != nil {
		return c, err
	}
	index, err := f.Column(name)
	if err != nil {
		return c, err
	}
	c.most = math.Inf(-1)
	err = f.Each(func(row *Row) error {
		if !row.Has(index) {
			return nil
		} else if row.Fault != nil {
			c.faults++
			return nil
		}
		if c.rows, c.last = c.rows+1, row.Time; c.rows == 1 {
			c.first = row.Time
		}
		if value, present, err := row.Number(index); present && err == nil && !math.IsNaN(value) {
			if c.values, c.most = c.values+1, max(c.most, value); c.values == 1 {
				c.firstValue = value
			}
		}
		return nil
	})
	return c, err
}

const clean = "time,p\n2026-03-13 10:00,1234.5\n2026-03-14 10:00,2.25\n"

var saved = map[string]string{
	"clean":                   clean,
	"byte-order mark, CRLF":   "\uFEFF" + strings.ReplaceAll(clean, "\n", "\r\n"),
	"CR alone":                strings.ReplaceAll(clean, "\n", "\r"),
	"semicolons and commas":   "sep=;\nZeit;p\n13.03.2026 10:00;1.234,5\n\n;\n14.03.2026 10:00;2,25\n",
	"quoted decimal commas":   "time,p\n2026-03-13 10:00,\"1234,5\"\n2026-03-14 10:00,\"2,25\"\n",
	"a title with a date":     "Site:,North\n2026-03-15,exported\n\ntime,p\n,kPa\n2026-03-13 10:00,1234.5\n2026-03-14 10:00,2.25\n",
	"a code page":             "time\tT \xb0C\tp\n3/13/26 10:00 AM\t4\t1,234.5\n3/14/26 10:00 AM\t4\t2.25\n",
	"spaces":                  "date        time   p\n2026-03-13  10:00  1234.5\n2026-03-14  10:00     2.25\n",
	"the time in two columns": "no|Date|Time|p\n1|13 Mar 2026|10:00:00|1234.5\n2|14 Mar 2026|10:00:00|2.25\n",
	"epoch milliseconds":      "p,ts\n1234.5,1773396000000\n2.25,1773482400000\n",
	"a zone in the header":    "\"Date Time, GMT-04:00\",p\n03/13/26 06:00:00,1234.5\n03/14/26 06:00:00,2.25\n",
	"elapsed hours":           "elapsed (h),p\n0,1234.5\n24,2.25\n",
}

func wantClean(t *testing.T, name, path string) {
	t.Helper()
	first := time.Date(2026, 3, 13, 10, 0, 0, 0, time.UTC)
	c, err := readColumn(path, "P", Options{Start: first})
	if err != nil || c.rows != 2 || c.values != 2 || c.faults != 0 || c.firstValue != 1234.5 || !c.first.Equal(first) || c.last.Sub(first) != 24*time.Hour {
		t.Errorf("%s: got %+v, %v", name, c, err)
	}
}

func TestFilesReadTheSameHoweverTheyWereSaved(t *testing.T) {
	for name, text := range saved {
		wantClean(t, name, testkit.WriteFile(t, "log.csv", text))
	}
	book, path := excelize.NewFile(), filepath.Join(t.TempDir(), "log.xlsx")
	day := time.Date(2026, 3, 13, 10, 0, 0, 0, time.UTC)
	for cell, row := range map[string][]any{"A1": {"North slope"}, "A3": {"When", "p"}, "A4": {day, 1234.5}, "A6": {day.AddDate(0, 0, 1), 2.25}} {
		testkit.Check(t, book.SetSheetRow("Sheet1", cell, &row))
	}
	testkit.Check(t, book.SaveAs(path))
	wantClean(t, "xlsx", path)
}

func TestWhatCouldBeReadTwoWaysIsRefusedWithItsFlag(t *testing.T) {
	path := testkit.WriteFile(t, "log.csv", "time,p\n01/02/2024,1\n02/02/2024,2\n")
	if _, err := Open(path, Options{}); err == nil || !strings.Contains(err.Error(), "--date-order") {
		t.Errorf("got %v", err)
	}
	if c, err := readColumn(path, "p", Options{DateOrder: "dmy"}); err != nil || c.first.Month() != time.February {
		t.Errorf("with the flag: %+v, %v", c, err)
	}
	if _, err := parseNumber("1,234", notation{}); err == nil || !strings.Contains(err.Error(), "--decimal") {
		t.Errorf("got %v", err)
	}
	repeated := testkit.WriteFile(t, "log.csv", "time,p\n2025-10-26 01:30,1\n2025-10-26 02:30,2\n2025-10-26 02:30,3\n2025-10-26 03:30,4\n")
	if c, err := readColumn(repeated, "p", Options{TimeZone: "Europe/Oslo"}); err != nil || c.rows != 2 || c.faults != 2 {
		t.Errorf("a repeated hour gives %+v, %v", c, err)
	}
}

func TestFieldDataReadsToItsCounts(t *testing.T) {
	for _, c := range []struct {
		file, column string
		rows, values int
		span         string
	}{
		{"cleveland-corral/CCmiddle_daily_2002_2018.csv", "mid_downslope_extensometer_cm_mid_E2_B", 5822, 5627, "2002-10-18 00:00:00 2018-09-25 00:00:00"},
		{"cleveland-corral/CCmiddle_daily_1997_2002.csv", "7", 1953, -1, "1997-03-22 00:00:00 2002-07-26 00:00:00"},
		{"cleveland-corral/CCtoe_daily_2001_2017.csv", "2", 5331, -1, "2003-02-21 00:00:00 2017-09-25 00:00:00"},
		{"kaba-san/Japan_exp_complete_period_data.csv", "Ext.3_corr_(m)", 24997, 24997, "1970-01-01 00:00:04 1970-01-01 06:56:40"},
		{"kaba-san/Japan_exp_failure_period_data.csv", "Ext.3_corr_(m)", 2001, 2001, "1970-01-01 06:50:20 1970-01-01 06:50:40"},
		{"stampa/stampa.csv", "block4a", 725, 725, "2020-12-03 00:00:00 2022-11-27 00:00:00"},
		{"mukilteo/waMVD116_14d.txt", "18", 1344, 1344, "2015-12-18 00:00:00 2015-12-31 23:45:00"},
		{"mukilteo/waWatertonA_14d.txt", "6", 1344, 1344, "2015-12-18 00:00:00 2015-12-31 23:45:00"},
		{"toa5/Compass_SWH_UP_423_WaterLevel600A_20240402000406.dat", "Pressure600A", 2881, 2875, "2024-03-03 00:00:00 2024-04-02 00:00:00"},
		{"toa5/PNNL_13_WaterLevel600_20210816000005.dat", "Pressure600", 288, 288, "2021-08-11 17:15:00 2021-06-04 15:30:00"},
		{"toa5/PNNL_41_WaterLevel200_20221010000019_short.dat", "Pressure", 6, 0, "2022-09-10 00:00:00 2022-09-10 01:15:00"},
		{"inclinometer/testowe.csv", "Ink_[6][1]_dA", 478, 389, "2025-09-25 23:00:00 2025-10-06 12:00:00"},
		{"level-loggers/Cera-Diver.csv", "Pressure[cm]", 5874, 5874, "2015-08-18 08:15:48 2015-10-06 06:51:48"},
		{"level-loggers/ECO66G12_AW_20160128_20160418.csv", "Sensor Depth, feet (LGR S/N: 10229557)", 500, 249, "2016-01-28 15:25:04 2016-02-02 20:07:28"},
		{"level-loggers/modified_PZ-B-06-23.csv", "Pressure (ft H₂O)", 200, 200, "2024-11-05 13:00:01 2024-11-01 10:30:01"},
		{"level-loggers/SCR-1_2018_04_24.xle", "LEVEL", 859, 859, "2018-04-24 11:30:00 2018-05-03 10:00:00"},
		{"level-loggers/SCR_BARO_2018_04_24.xle", "BaroPressure", 859, 859, "2018-04-24 11:15:00 2018-05-03 09:45:00"},
		{"level-loggers/Wigan_Depot_MOND.ags", "MOND_RDNG", 26, 19, "2015-12-01"},
		{"loggers/2XXXXXX_solinst_levelogger_edge.lev", "LEVEL", 200, 200, ""},
		{"loggers/2XXXXXX_solinst_levelogger_edge.csv", "LEVEL", 200, 200, ""},
		{"loggers/cr_file_example.dat", "Pression_bridge", 280, -1, ""},
		{"loggers/example_STS_DLN70_H.txt", "Pressure [mWS]", 1868, -1, ""},
		{"loggers/B33F0133002_1.csv", "Stand (cm t.o.v. NAP)", 347, -1, ""},
		{"loggers/worldsensing-standard-sample-file.csv", "AtmPressure-85544-in-mbar", 5, 5, ""},
	} {
		got, err := readColumn(testkit.FieldData(t, c.file), c.column, Options{})
		span := fmt.Sprint(got.first.Format(time.DateTime), " ", got.last.Format(time.DateTime))
		if err != nil || got.rows != c.rows || (c.values >= 0 && got.values != c.values) || !strings.HasPrefix(span, c.span) || got.faults > 1 {
			t.Errorf("%s: got %+v, %v", c.file, got, err)
		}
	}
	if _, err := Open(testkit.FieldData(t, "cleveland-corral/Cleveland_Corral_Sensor_Descriptions.csv"), Options{}); err == nil || !strings.Contains(err.Error(), "a table of text") {
		t.Errorf("got %v", err)
	}
}

func FuzzOpen(f *testing.F) {
	for _, text := range saved {
		f.Add(text)
	}
	awkward, _ := filepath.Glob(filepath.Join(testkit.Root(), "internal", "app", "cli", "testdata", "readings", "*", "[a-z].*"))
	for _, path := range awkward {
		text, err := os.ReadFile(path)
		testkit.Check(f, err)
		f.Add(string(text[:min(len(text), 2000)]))
	}
	f.Add(`<?xml version="1.0"?><Body_xle><Ch1_data_header><Identification>LEVEL</Identification><Unit>m</Unit></Ch1_data_header>` +
		`<Data><Log id="1"><Date>2026/03/01</Date><Time>10:00:00</Time><ch1>1.2</ch1></Log></Data></Body_xle>`)
	f.Add(`"GROUP","MOND"` + "\n" + `"HEADING","MOND_DTIM","MOND_RDNG","MOND_UNIT"` + "\n" + `"DATA","2026-03-01T10:00:00","1.2","m"` + "\n")
	f.Fuzz(func(t *testing.T, text string) {
		if c, err := readColumn(testkit.WriteFile(t, "log.csv", text), "2", Options{}); err == nil && c.rows+c.faults > len(text) {
			t.Fatalf("%d bytes gave %+v", len(text), c)
		}
	})
}

package cli

import (
	"cmp"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/slopewatch/slopewatch/internal/study/replay"
	"github.com/slopewatch/slopewatch/internal/testkit"
)

// cut is in Warning from 23.3 kPa at its tip, and Critical from 42.9.
const cut = `apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata: {name: cut}
spec:
  materials: [{name: soil, unitWeight: 19, cohesion: 5, frictionAngle: 30}]
  section: {ground: [[0, 0], [24, 0], [39.701, 8], [63.701, 8]]}
  piezometers:
    - {name: pz-1, tip: [31.85, -0.8], unit: kPa}
`

func TestReplayShowsWhatWasNotBelieved(t *testing.T) {
	for name, c := range map[string]struct {
		values, states, doubts string
		refused                int
	}{
		"codes":            {"5 5 9999 5 7999 5 6999 5 999.9 5 -99.99 5 -888.88 5", "Stable", "", 6},
		"a spike":          {"5 5.1 5 5.2 500 5.1 5 5.1", "Stable Unknown Stable", "Impossible", 0},
		"a step":           {"28 29 30 30.2 30.1 12.0 12.1 12.2 12.1", "Warning", "SuddenFall", 0},
		"a change of unit": {"40 43 45 46 4.69 4.7 4.8 4.9", "Warning Critical", "SuddenFall", 0},
		"a cut cable":      {"40 43 45 46 47 0 0 0 0 0", "Warning Critical", "SuddenFall", 0},
		"a stuck value":    {"5 7.2 9.1 12.4 15.3" + strings.Repeat(" 18.217", 1440), "Stable Unknown", "Stuck", 0},
	} {
		log := "time,pz-1\n"
		for hour, value := range strings.Fields(c.values) {
			log += time.Date(2026, 3, 1, hour, 0, 0, 0, time.UTC).Format(time.RFC3339) + "," + value + "\n"
		}
		r := commandJSON[replay.Result](t, "replay", testkit.WriteFile(t, "cut.yaml", cut), testkit.WriteFile(t, "log.csv", log))
		var states, doubts []string
		for _, transition := range r.Transitions {
			states = append(states, string(transition.State))
		}
		for _, suspect := range r.Suspects {
			doubts = append(doubts, suspect.Reason)
		}
		if strings.Join(states, " ") != c.states || strings.Join(doubts, " ") != c.doubts || r.Rows-r.Readings != c.refused {
			t.Errorf("%s gives %v with the doubts %v, and %d refusals", name, states, doubts, r.Rows-r.Readings)
		}
	}
}

// well is one real record of heads, and how its sensor is declared. Tips lie under level ground at 0,
// at their real depths where those are published.
type well struct {
	file, column, piezometer string
	flags                    []string
}

func realWells() (wells []well) {
	at := func(depth float64, more string) string { return fmt.Sprintf("tip: [50, %g], %s", -depth, more) }
	for file, depths := range map[string]map[string]float64{
		"CCmiddle_daily_1997_2002.csv": {"mid_shallow_piezometer_cm_mid_P1": 1.79, "mid_deep_open_tube_piezometer_cm_mid_P2": 3.69},
		"CCmiddle_daily_2002_2018.csv": {
			"mid_shallow_piezometer_cm_mid_P1": 1.79, "mid_deep_open_tube_piezometer_cm_mid_P2": 3.69, "mid_deep_driven_piezometer_cm_mid_P4": 4.77,
			"mid_upslope_mid_deep_driven_piezometer_cm_mid_P5": 4.47, "mid_downslope_mid_deep_driven_piezometer_cm_mid_P6": 4.47,
		},
		"CCtoe_daily_2001_2017.csv": {
			"toe_shallow_piezometerA_cm_toe_P7_A": 0.94, "toe_shallow_piezometerB_cm_toe_P7_B": 1.03,
			"toe_east_piezometerA_cm_toe_P8_A": 3, "toe_east_piezometerB_cm_toe_P8_B": 2.41, "toe_east_piezometerC_cm_toe_P8_C": 2.36, "toe_east_piezometerD_cm_toe_P8_D": 1.62,
			"toe_west_piezometerA_cm_toe_P9_A": 2.14, "toe_west_piezometerB_cm_toe_P9_B": 3.03, "toe_west_piezometerC_cm_toe_P9_C": 2.94, "toe_west_piezometerD_cm_toe_P9_D": 4.45,
		},
	} {
		for column, depth := range depths {
			wells = append(wells, well{"cleveland-corral/" + file, column, at(depth, "unit: cmH2O"), nil})
		}
	}
	level := func(top float64) string { return at(8, fmt.Sprintf("measures: WaterElevation, offset: %g", -top)) }
	return append(wells,
		well{"rain/challenge-germany.csv", "head_m", level(377), nil}, well{"rain/challenge-netherlands.csv", "head_m", level(11.5), nil},
		well{"rain/challenge-sweden2.csv", "head_m", level(351), nil}, well{"rain/pastas-river.csv", "head_m", level(12), nil},
		well{"rain/mukilteo-1.csv", "head_m", at(3, "unit: mH2O"), nil},
		well{"toa5/Compass_SWH_UP_423_WaterLevel600A_20240402000406.dat", "Pressure600A", at(2, "unit: psi"), nil},
		well{"toa5/PNNL_13_WaterLevel600_20210816000005.dat", "Pressure600", at(3, "unit: psi, offset: -14"), nil},
		well{"loggers/cr_file_example.dat", "Pression_bridge", at(12, "unit: psi"), nil},
		well{"loggers/2XXXXXX_solinst_levelogger_edge.csv", "LEVEL", at(25, "unit: cmH2O"), nil},
		well{"loggers/example_STS_DLN70_H.txt", "3", at(12, "unit: mH2O"), []string{"--date-order", "dmy"}},
		well{"level-loggers/modified_PZ-B-06-23.csv", "3", at(8.53, "unit: ftH2O"), nil},
		well{"level-loggers/ECO66G12_AW_20160128_20160418.csv", "2", at(2, "unit: psi, offset: -14"), []string{"--date-order", "mdy"}},
	)
}

// The manual publishes these counts. Every doubt is taken to be needless.
func TestThePriceOfDoubtOnRealHeads(t *testing.T) {
	const flat = `apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata: {name: well}
spec:
  materials: [{name: soil, unitWeight: 19, cohesion: 1, frictionAngle: 35}]
  section: {ground: [[0, -1], [10, -1], [20, 0], [60, 0]], bottom: -30}
  analyses: [{name: given, surface: {circle: {center: [14, 8], radius: 11}}}]
  staleAfter: 32d
  piezometers: [{name: pz, %s}]
`
	var years, suspectYears float64
	doubts, wells := 0, realWells()
	for _, w := range wells {
		manifest := testkit.WriteFile(t, "well.yaml", fmt.Sprintf(flat, w.piezometer))
		r := commandJSON[replay.Result](t, append([]string{"replay", manifest, testkit.FieldData(t, w.file), "--column", w.column + "=pz"}, w.flags...)...)
		read := r.Sensors[0]
		span := read.Last.Sub(read.First)
		for i, transition := range r.Transitions { // long gaps are no sensor-years
			if strings.Contains(transition.Message, "silent") && i+1 < len(r.Transitions) {
				span -= r.Transitions[i+1].Time.Sub(transition.Time)
			}
		}
		for _, s := range r.Suspects {
			lasted := cmp.Or(s.Until, read.Last).Sub(s.Since.Time)
			doubts, suspectYears = doubts+1, suspectYears+lasted.Hours()/8766
			t.Logf("%s, %s, for %.1f days: %s", w.file, w.column, lasted.Hours()/24, s.Message)
		}
		years += span.Hours() / 8766
	}
	t.Logf("%d doubts, lasting %.2f years, in %.0f sensor-years of %d records", doubts, suspectYears, years, len(wells))
	if float64(doubts) > years/2 || years < 100 {
		t.Errorf("%d doubts in %.0f sensor-years", doubts, years)
	}
}

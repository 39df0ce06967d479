package main

import (
	"context"
	"path/filepath"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/intake/records"
	"github.com/slopewatch/slopewatch/sensors"
)

// record is one sensor of a real record. failure is zero if the slope stood.
type record struct {
	name, file, column, unit string
	failure                  time.Time
}

var (
	preonzoFell = time.Date(2012, 5, 15, 2, 45, 0, 0, time.UTC)
	kabaSanFell = time.Unix(24627, 0)
)

const kabaSan = "kaba-san/Japan_exp_complete_period_data.csv"

var failures = []record{
	{"Preonzo E1", "movement/preonzo.csv", "E1", "mm", preonzoFell},
	{"Preonzo E4", "movement/preonzo.csv", "E4", "mm", preonzoFell},
	{"Kaba-san 3", kabaSan, "Ext.3_corr_(m)", "m", kabaSanFell},
	{"Kaba-san 4", kabaSan, "Ext.4_corr_(m)", "m", kabaSanFell},
	{"Kaba-san 5", kabaSan, "Ext.5_corr_(m)", "m", kabaSanFell},
	{"Achoma", "movement/achoma.csv", "core", "mm", time.Date(2020, 6, 18, 0, 0, 0, 0, time.UTC)},
}

var survivors = []record{
	{name: "La Clapière CLP1", file: "movement/la-clapiere.csv", column: "CLP1", unit: "mm"},
	{name: "La Clapière CLP5", file: "movement/la-clapiere.csv", column: "CLP5", unit: "mm"},
	{name: "La Clapière CLP6", file: "movement/la-clapiere.csv", column: "CLP6", unit: "mm"},
	{name: "Vögelsberg d_ws_1", file: "movement/voegelsberg.csv", column: "d_ws_1", unit: "mm"},
	{name: "Vögelsberg d5_1", file: "movement/voegelsberg.csv", column: "d5_1", unit: "mm"},
	{name: "Century 1440, still", file: "movement/century.csv", column: "p31_1440", unit: "mm"},
	{name: "Century 1497", file: "movement/century.csv", column: "p31_1497", unit: "mm"},
	{name: "Century 1505", file: "movement/century.csv", column: "p31_1505", unit: "mm"},
	{name: "Gilman", file: "movement/gilman.csv", column: "core", unit: "mm"},
	{name: "Stampa", file: "stampa/stampa.csv", column: "block4a", unit: "mm"},
	{name: "Cleveland Corral E2_A", file: "cleveland-corral/CCmiddle_daily_1997_2002.csv", column: "2", unit: "cm"},
	{name: "Cleveland Corral E2_B", file: "cleveland-corral/CCmiddle_daily_2002_2018.csv", column: "2", unit: "cm"},
}

func (r record) play(folder string) story {
	return play(filepath.Join(folder, r.file), r.column, r.unit)
}

// criticals counts those that began in a surge, and the others. It is a surge if the median of the 15
// readings from then on is ahead of that of the 15 before by 4.32 mm a day.
func (r record) criticals(folder string, s story) (surges, others int) {
	var times []time.Time
	var values []float64
	_, set := open(filepath.Join(folder, r.file), r.column, r.unit)
	must(0, set.Each(context.Background(), func(e records.Entry) error {
		if millimetres, _ := sensors.Convert(e.Value, r.unit, "mm"); e.Fault == nil {
			times, values = append(times, e.Time), append(values, millimetres)
		}
		return nil
	}))
	middle := func(from int) (time.Time, float64) {
		from = min(max(from, 0), len(values)-15)
		return times[from+7], slices.Sorted(slices.Values(values[from : from+15]))[7]
	}
	for _, at := range s.began(v1alpha1.Critical) {
		i := slices.IndexFunc(times, at.Equal)
		then, was := middle(i - 15)
		now, is := middle(i)
		if is-was >= 4.32*float64(now.Sub(then))/float64(day) {
			surges++
		} else {
			others++
		}
	}
	return surges, others
}

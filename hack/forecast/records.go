package main

import (
	"context"
	"encoding/csv"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/slopewatch/slopewatch/internal/app/manifest"
	"github.com/slopewatch/slopewatch/internal/intake/records"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/study/forecast"
	"github.com/slopewatch/slopewatch/internal/study/replay"
)

// realRecord is tried from a date on. Its heads are elevations, over a tip at tip.
type realRecord struct {
	name, from string
	tip        float64
	// prototype is the skill at each lead of the model that this one began from.
	prototype [3]float64
}

var realRecords = []realRecord{
	{"cleveland-p1", "2010-10-01", 0, [3]float64{0.11, 0.36, 0.36}},
	{"cleveland-p2", "2010-10-01", 0, [3]float64{0.09, 0.21, 0.28}},
	{"cleveland-p4", "2006-10-01", 0, [3]float64{0.17, 0.32, 0.31}},
	{"cleveland-p5", "2016-10-01", 0, [3]float64{0.88, 0.86, 0.69}},
	{"cleveland-p7", "2011-10-01", 0, [3]float64{0.27, 0.52, 0.60}},
	{"challenge-netherlands", "2016-01-01", 5, [3]float64{0.42, 0.57, 0.64}},
	{"challenge-germany", "2017-01-01", 368, [3]float64{0.74, 0.71, 0.72}},
	{"challenge-sweden2", "2016-01-01", 340, [3]float64{0, 0, 0.66}},
	{"pastas-river", "2014-01-01", 2, [3]float64{0.71, 0.88, 0.95}},
	{"mukilteo-1", "2015-12-25", 0, [3]float64{}},
}

// The section is invented, and plays no part in a hindcast.
const section = `{apiVersion: slopewatch.io/v1alpha1, kind: Slope, metadata: {name: trial}, spec: {
  materials: [{name: soil, unitWeight: 19, cohesion: 5, frictionAngle: 30}],
  section: {ground: [[0, %[1]g], [20, %[1]g], [60, %[2]g], [90, %[2]g]], bottom: %[3]g},
  piezometers: [{name: head_m, tip: [70, %[4]g], measures: WaterElevation}], rainGauges: [{name: rain_mm}], levelGauges: [{name: pool_m, from: 0, to: 30, lined: true}]}}`

type trial struct {
	realRecord
	forecast.Trial
	issued []forecast.Issued
	rows   [][]string
}

func (r realRecord) try(ctx context.Context, folder string, shuffled bool) (t trial, err error) {
	path := filepath.Join(folder, "rain", r.name+".csv")
	text, err := os.ReadFile(path)
	if err != nil {
		return t, err
	}
	if t.rows, err = csv.NewReader(strings.NewReader(string(text))).ReadAll(); err != nil {
		return t, err
	}
	if shuffled {
		if path, err = shuffleRain(t.rows); err != nil {
			return t, err
		}
		defer os.Remove(path)
	}
	slope, err := manifest.Read(strings.NewReader(fmt.Sprintf(section, r.tip-5, r.tip+15, r.tip-15, r.tip)))
	if err != nil {
		return t, err
	}
	plan := model.Compile(slope)
	set, err := records.Open(plan, []string{path}, records.Options{})
	if err != nil {
		return t, err
	}
	record, _, err := replay.Record(ctx, plan, set, time.Now())
	if err != nil {
		return t, err
	}
	from, _ := time.Parse(time.DateOnly, r.from)
	issued, trials, err := record.Hindcast(ctx, from)
	if err == nil {
		t.realRecord, t.Trial, t.issued = r, trials[0], issued
	}
	return t, err
}

func shuffleRain(rows [][]string) (path string, err error) {
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(rows)-1, func(i, j int) {
		if a, b := rows[i+1], rows[j+1]; a[1] != "" && b[1] != "" {
			a[1], b[1] = b[1], a[1]
		}
	})
	file, err := os.CreateTemp("", "shuffled-*.csv")
	if err != nil {
		return "", err
	}
	defer file.Close()
	return file.Name(), csv.NewWriter(file).WriteAll(rows)
}

type tally struct{ hits, misses, needless int }

// crossings counts by the likely reading, and by the top of the band.
func (t *trial) crossings() (threshold float64, counts [2]tally) {
	var before []float64
	heads, ahead := map[string]float64{}, map[string][2]float64{}
	for _, row := range t.rows[1:] {
		if head, err := strconv.ParseFloat(row[2], 64); err == nil && row[0] < t.from {
			before = append(before, head)
		} else if err == nil {
			heads[row[0]] = head
		}
	}
	slices.Sort(before)
	threshold = before[len(before)*95/100]
	for _, i := range t.issued {
		if i.Lead() == 1 {
			ahead[i.Issued.Format(time.DateOnly)] = [2]float64{i.Value, i.High}
		}
	}
	for k, row := range t.rows[:len(t.rows)-1] {
		today, read := heads[row[0]]
		tomorrow, readNext := heads[t.rows[k+1][0]]
		for edge := 0; edge < 2 && read && readNext && today <= threshold; edge++ {
			switch advised := ahead[row[0]][edge] > threshold; {
			case advised && tomorrow > threshold:
				counts[edge].hits++
			case advised:
				counts[edge].needless++
			case tomorrow > threshold:
				counts[edge].misses++
			}
		}
	}
	return threshold, counts
}

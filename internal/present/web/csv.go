package web

import (
	"cmp"
	"fmt"
	"math"
	"net/http"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/present/spreadsheet"
	"github.com/slopewatch/slopewatch/internal/store/influx"
	"github.com/slopewatch/slopewatch/sensors"
)

// download sends a period piece by piece, so that a long one is never in memory whole.
func download(w http.ResponseWriter, name string, header []string, p period, write func(*spreadsheet.Writer, influx.Span) error) {
	w.Header().Set("Content-Type", "text/csv; charset=utf-8")
	w.Header().Set("Content-Disposition", fmt.Sprintf("attachment; filename=%q", name))
	sheet := spreadsheet.NewWriter(w)
	sheet.Row(header)
	piece := max(day, p.To.Sub(p.From)/50)
	for from := p.From; from.Before(p.To); from = from.Add(piece) {
		err := write(sheet, influx.Span{From: from, To: from.Add(min(piece, p.To.Sub(from)))})
		if err != nil && from.Equal(p.From) {
			w.Header().Del("Content-Disposition")
			http.Error(w, err.Error(), http.StatusBadGateway)
			return
		} else if err != nil {
			panic(http.ErrAbortHandler) // breaks the connection, or half a file would pass for the whole
		}
	}
	_ = sheet.Close() // the visitor has left
}

func orBlank(v *float64) float64 { return *cmp.Or(v, new(math.NaN())) }

func (s *server) readingsCSV(w http.ResponseWriter, r *http.Request, slope *v1alpha1.Slope, p period) {
	var kinds []sensors.Kind
	named := map[string]sensors.Sensor{}
	for _, sensor := range model.Compile(slope).Sensors {
		named[sensor.Name] = sensor
		if len(kinds) == 0 || kinds[len(kinds)-1] != sensor.Kind {
			kinds = append(kinds, sensor.Kind)
		}
	}
	header := []string{"time", "sensor", "kind", "unit", "value", "raw", "depth", "b", "suspect", "axis"}
	download(w, slope.Name+"-readings.csv", header, p, func(sheet *spreadsheet.Writer, span influx.Span) error {
		var all []sensors.Reading
		for _, kind := range kinds {
			readings, err := s.Store.Readings(r.Context(), influx.Selection{Slope: influx.Slope{Namespace: slope.Namespace, Name: slope.Name}, Kind: kind, Span: span})
			if all = append(all, readings...); err != nil {
				return err
			}
		}
		for _, reading := range all {
			texts := []string{reading.Time.Format(time.RFC3339Nano), reading.Sensor, string(reading.Kind), reading.Unit}
			if reading.Profile == nil && reading.Axes == nil {
				sheet.Texts(texts...).Numbers(valueOf(reading), orBlank(reading.Raw), math.NaN(), math.NaN()).Row([]string{reading.Suspect, ""})
			}
			for i, axis := range reading.Kind.Axes(len(reading.Axes)) {
				raw := math.NaN()
				if i < len(reading.RawAxes) {
					raw = reading.RawAxes[i]
				}
				sheet.Texts(texts...).Numbers(reading.Axes[i], raw, math.NaN(), math.NaN()).Row([]string{reading.Suspect, axis})
			}
			sensor := named[reading.Sensor]
			lacksB := sensor.Probe != nil && !sensor.Probe.HasBaselineB()
			for _, d := range sensor.Upgraded(reading).Profile {
				if lacksB {
					d.B = math.NaN()
				}
				sheet.Texts(texts...).Numbers(d.A, orBlank(d.Raw), d.Depth, d.B).Row([]string{reading.Suspect, ""})
			}
		}
		return nil
	})
}

func valueOf(r sensors.Reading) float64 {
	if r.RawOnly {
		return math.NaN()
	}
	return r.Value
}

func (s *server) refusedCSV(w http.ResponseWriter, r *http.Request, slope *v1alpha1.Slope, p period) {
	header := []string{"arrived", "sensor", "cause", "detail", "message", "time", "raw"}
	download(w, slope.Name+"-refused.csv", header, p, func(sheet *spreadsheet.Writer, span influx.Span) error {
		refusals, err := s.Store.Refusals(r.Context(), influx.Slope{Namespace: slope.Namespace, Name: slope.Name}, span)
		for _, f := range refusals {
			sheet.Row([]string{f.Arrived.Format(time.RFC3339Nano), f.Sensor, string(f.Cause), f.Detail, f.Message, f.Time}, orBlank(f.Value))
		}
		return err
	})
}

func (s *server) verdictsCSV(w http.ResponseWriter, r *http.Request, slope *v1alpha1.Slope, p period) {
	download(w, slope.Name+"-verdicts.csv", []string{"time", "state", "factor of safety"}, p, func(sheet *spreadsheet.Writer, span influx.Span) error {
		verdicts, err := s.Store.Verdicts(r.Context(), influx.Slope{Namespace: slope.Namespace, Name: slope.Name}, span)
		for _, v := range verdicts {
			sheet.Row([]string{v.Time.Format(time.RFC3339Nano), v.State}, orBlank(v.Factor))
		}
		return err
	})
}

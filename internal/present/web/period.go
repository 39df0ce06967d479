package web

import (
	"errors"
	"fmt"
	"net/url"
	"time"

	"github.com/slopewatch/slopewatch/internal/store/influx"
)

// preset is a range of time that ends now.
type preset struct {
	Name   string
	length time.Duration
}

const day = 24 * time.Hour

var presets = []preset{{"10m", 10 * time.Minute}, {"1h", time.Hour}, {"24h", day}, {"7d", 7 * day}, {"30d", 30 * day}, {"1y", 366 * day}}

// period is the range of time that a page shows.
type period struct {
	influx.Span
	// Preset is empty for a range between two dates.
	Preset string
	Zone   zone
}

// Query returns the part of an address that asks for the period again.
func (p period) Query() url.Values {
	if p.Preset != "" {
		return url.Values{"range": {p.Preset}}
	}
	return url.Values{"from": {p.FirstDay()}, "to": {p.LastDay()}}
}

// FirstDay and LastDay are dates in its zone.
func (p period) FirstDay() string {
	return p.From.Add(time.Second).In(p.Zone.Location).Format(time.DateOnly)
}
func (p period) LastDay() string { return p.To.In(p.Zone.Location).Format(time.DateOnly) }

// periodOf defaults to a week, or to less for a Slope that is younger.
func periodOf(query url.Values, z zone, created, now time.Time) (period, error) {
	if query.Has("from") || query.Has("to") {
		from, first := time.ParseInLocation(time.DateOnly, query.Get("from"), z.Location)
		to, last := time.ParseInLocation(time.DateOnly, query.Get("to"), z.Location)
		if first != nil || last != nil || to.Before(from) || from.Year() < 1900 || to.Year() > 2150 {
			return period{}, errors.New("from and to must be dates such as 2026-03-01, in order, from 1900 to 2150")
		}
		return period{Span: influx.Span{From: from.Add(-time.Nanosecond), To: to.AddDate(0, 0, 1).Add(-time.Nanosecond)}, Zone: z}, nil
	}
	wanted := query.Get("range")
	for _, p := range presets {
		if p.Name == wanted || (wanted == "" && p.length >= min(7*day, now.Sub(created))) {
			return period{influx.Span{From: now.Add(-p.length), To: now}, p.Name, z}, nil
		}
	}
	return period{}, fmt.Errorf("range must be 10m, 1h, 24h, 7d, 30d or 1y, not %.20q", wanted)
}

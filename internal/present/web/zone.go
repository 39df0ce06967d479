package web

import (
	"cmp"
	"regexp"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/intake/stamp"
	"github.com/slopewatch/slopewatch/internal/present/story"
)

// zone is that in which a page gives times.
type zone struct{ *time.Location }

// zoneOf gives UTC for a site that names none, or one that is not known.
func zoneOf(slope *v1alpha1.Slope) (zone, error) {
	location, err := stamp.Zone(cmp.Or(cmp.Or(slope.Spec.Site, &v1alpha1.Site{}).TimeZone, "UTC"))
	return zone{cmp.Or(location, time.UTC)}, err
}

// sharedZone is that of all the slopes, or UTC if they differ.
func sharedZone(slopes []*v1alpha1.Slope) zone {
	name := func(slope *v1alpha1.Slope) string { return cmp.Or(slope.Spec.Site, &v1alpha1.Site{}).TimeZone }
	for _, slope := range slopes {
		if name(slope) != name(slopes[0]) {
			return zone{time.UTC}
		}
	}
	if len(slopes) == 0 {
		return zone{time.UTC}
	}
	z, _ := zoneOf(slopes[0])
	return z
}

// Clock writes a time to the second.
func (z zone) Clock(t time.Time) string { return t.In(z.Location).Format("2006-01-02 15:04:05 MST") }

var utcTime = regexp.MustCompile(`\b\d{4}-\d\d-\d\d \d\d:\d\d UTC\b`)

// Retime moves the times in a message, which is worded in UTC, into the zone.
func (z zone) Retime(text string) string {
	const layout = "2006-01-02 15:04 MST"
	return utcTime.ReplaceAllStringFunc(text, func(found string) string {
		if t, err := time.Parse(layout, found); err == nil {
			return t.In(z.Location).Format(layout)
		}
		return found
	})
}

// localStory tells a slope's story in its own zone.
func localStory(slope *v1alpha1.Slope, now time.Time) (story.Story, zone) {
	s := story.Of(slope, now)
	z, err := zoneOf(slope)
	if err != nil {
		s.Cautions = append(s.Cautions, "site.timeZone: "+err.Error())
	}
	s.Why, s.Duty = z.Retime(s.Why), z.Retime(s.Duty)
	for _, list := range [][]string{s.Cautions, s.Silences, s.Ahead} {
		for i := range list {
			list[i] = z.Retime(list[i])
		}
	}
	for i := range s.Alarms {
		group := &s.Alarms[i]
		group.Since = group.Since.In(z.Location)
		group.Shows = z.Retime(group.Shows)
		for j, need := range group.ClearsWhen {
			group.ClearsWhen[j] = z.Retime(need)
		}
	}
	for i := range s.Sensors {
		s.Sensors[i].Notes = z.Retime(s.Sensors[i].Notes)
	}
	return s, z
}

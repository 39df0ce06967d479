// Package story words a Slope's status once, for the dashboard, the report and the terminal.
package story

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/snapshot"
	"github.com/slopewatch/slopewatch/internal/present/words"
	"github.com/slopewatch/slopewatch/internal/study/forecast"
	"github.com/slopewatch/slopewatch/internal/study/outlook"
)

// SimulatedLabel marks a Slope whose readings are made up.
const SimulatedLabel = "slopewatch.io/simulated"

// Story says which slope is in trouble, why, and what to do. A part that does not apply is empty.
type Story struct {
	Slope              *v1alpha1.Slope
	Name, Asset, Place string
	Simulated          bool

	State                v1alpha1.State
	Why, Action, Runbook string
	// Alarms are those that are active, the worst first.
	Alarms []AlarmGroup
	// Cautions are reasons to doubt the verdict.
	Cautions []string
	// Duty says who has the trouble in hand, and Silences are those in force.
	Duty                   string
	Silences               []string
	Factor, Trend, Seepage string
	// NextLevel is the headroom that matters now, and Forecast the time until each level is reached.
	NextLevel, Forecast string
	// Ahead is the forecast from rain, with its cautions, and Tolerance the rain that the slope can take.
	Ahead, Tolerance []string

	SensorHealth string
	Silent       bool
	Sensors      []Sensor
}

// Of tells a slope's story as of now.
func Of(slope *v1alpha1.Slope, now time.Time) Story {
	status, site := &slope.Status, cmp.Or(slope.Spec.Site, &v1alpha1.Site{})
	s := Story{
		Slope: slope, Name: strings.TrimPrefix(cmp.Or(slope.Namespace, "default")+"/"+slope.Name, "default/"), Asset: site.Asset,
		Simulated: slope.Labels[SimulatedLabel] == "true", State: cmp.Or(status.State, v1alpha1.Unknown),
		Why: cmp.Or(status.Message, "no controller has assessed it yet"), Factor: Factor(status.FactorOfSafety), Trend: trend(status.Trend),
		Seepage: Seepage(status.Seepage, slope.Spec.Units), Alarms: Alarms(status),
	}
	if site.Latitude != nil && site.Longitude != nil {
		s.Place = degrees(*site.Latitude, "N", "S") + ", " + degrees(*site.Longitude, "E", "W")
	}
	if actions := slope.Spec.Actions; actions != nil && s.State != v1alpha1.Stable {
		s.Action, s.Runbook = actions.For(s.State), actions.Runbook
	}
	for _, c := range status.Conditions {
		if c.Type == v1alpha1.ConditionModelContradicted || c.Reason == AtMostOnce || (c.Status == metav1.ConditionFalse && !strings.Contains(s.Why, c.Message)) {
			s.Cautions = append(s.Cautions, c.Message)
		}
	}
	for _, a := range status.Analyses {
		if a.LowerShape != "" {
			s.Cautions = append(s.Cautions, a.LowerShape)
		}
	}
	for _, sensor := range status.Sensors {
		said := func(text string) bool { return strings.Contains(text, snapshot.DescribeCaveat(sensor)) }
		if !said(s.Why) && !slices.ContainsFunc(s.Cautions, said) {
			s.Cautions = append(s.Cautions, snapshot.DescribeCaveat(sensor))
		}
	}
	for _, l := range status.Latches {
		if !strings.Contains(s.Why, l.Message) && !s.explains(l) {
			s.Cautions = append(s.Cautions, l.Message)
		}
	}
	s.tellHeadroom(status.Headroom, now)
	s.tellAhead(now)
	s.tellSensors(now)
	s.tellDuty(now)
	return s
}

// WorstFirst orders slopes by state, then by factor, then by name.
func WorstFirst(a, b *v1alpha1.Slope) int {
	factor := func(s *v1alpha1.Slope) float64 {
		if s.Status.FactorOfSafety == nil {
			return 0
		}
		return *s.Status.FactorOfSafety
	}
	return cmp.Or(b.Status.State.Rank()-a.Status.State.Rank(), cmp.Compare(factor(a), factor(b)), cmp.Compare(a.Namespace, b.Namespace), cmp.Compare(a.Name, b.Name))
}

func degrees(v float64, positive, negative string) string {
	if v < 0 {
		positive = negative
	}
	return fmt.Sprintf("%.5f° %s", math.Abs(v), positive)
}

func trend(t *v1alpha1.Trend) string {
	if t == nil {
		return ""
	}
	word := "↗ rising"
	if t.FactorPerDay < 0 {
		word = "↘ falling"
	}
	switch rate := math.Abs(t.FactorPerDay); {
	case rate == 0:
		return "→ steady"
	case rate > 24:
		return fmt.Sprintf("%s %.2g/min", word, rate/1440)
	case rate > 0.5:
		return fmt.Sprintf("%s %.2g/h", word, rate/24)
	default:
		return fmt.Sprintf("%s %.2g/day", word, rate)
	}
}

func (s *Story) tellHeadroom(h *v1alpha1.Headroom, now time.Time) {
	if s.NextLevel = "-"; h == nil {
		return
	}
	length := s.Slope.Spec.Units.Length()
	switch {
	case h.Warning != nil && *h.Warning >= 0:
		s.NextLevel = fmt.Sprintf("%.2f %s to Warning", *h.Warning, length)
	case h.Critical != nil && *h.Critical >= 0:
		s.NextLevel = fmt.Sprintf("%.2f %s to Critical", *h.Critical, length)
	case h.Critical != nil:
		s.NextLevel = fmt.Sprintf("%.2f %s past Critical", -*h.Critical, length)
	case h.Warning != nil:
		s.NextLevel = fmt.Sprintf("%.2f %s past Warning", -*h.Warning, length)
	case strings.Contains(h.Message, "Critical even"):
		s.NextLevel = "Critical even when dry"
	case strings.Contains(h.Message, "Warning even"):
		s.NextLevel = "Warning even when dry"
	default:
		s.NextLevel = "no level reaches Warning"
	}
	if s.Slope.Status.Improving != nil {
		s.NextLevel = "recovering; " + s.NextLevel
	}
	var parts []string
	for i, at := range []*metav1.Time{h.WarningTime, h.CriticalTime} {
		if at != nil {
			parts = append(parts, fmt.Sprintf("%s in %s", []string{"Warning", "Critical"}[i], Length(max(0, at.Sub(now)))))
		}
	}
	if parts != nil {
		s.Forecast = strings.Join(parts, " and ") + " at this rate"
	}
}

// ForecastLasts is the age past which a forecast in a stored status is not shown.
const ForecastLasts = 6 * time.Hour

func (s *Story) tellAhead(now time.Time) {
	switch f := s.Slope.Status.Forecast; {
	case f == nil:
	case now.Sub(f.Time.Time) > ForecastLasts:
		s.Ahead = []string{"no forecast: the last is of " + words.Clock(f.Time.Time)}
	default:
		s.Ahead, s.Tolerance = append([]string{f.Message}, f.Cautions...), forecast.DescribeTolerance(f.Tolerance, s.State, s.Slope.Spec.Units.Displacement())
	}
}

// Sensor is one sensor's part of a story.
type Sensor struct {
	Name, Health, Reading, Age, Warning, Critical, Notes string
	Silent                                               bool
}

func (s *Story) tellSensors(now time.Time) {
	var healthy, silent, suspect, waiting int
	for _, status := range s.Slope.Status.Sensors {
		trigger := outlook.TriggerOf(s.Slope.Status.Headroom, status.Name)
		sensor := Sensor{
			Name: status.Name, Health: words.Of(string(status.Health)), Reading: Quantity(status.Value, status.Unit), Notes: notes(status, s.Slope.Spec.Units),
			Warning: Quantity(trigger.Warning, status.Unit), Critical: Quantity(trigger.Critical, status.Unit),
		}
		if status.Time != nil {
			sensor.Age = Ago(status.Time.Time, now)
		}
		switch status.Health {
		case v1alpha1.Healthy:
			healthy++
		case v1alpha1.Waiting:
			waiting++
		case v1alpha1.Suspect:
			sensor.Silent, suspect = true, suspect+1
		case v1alpha1.Stale, v1alpha1.NeverHeard:
			sensor.Silent, silent = true, silent+1
		}
		s.Sensors = append(s.Sensors, sensor)
	}
	switch inService := healthy + silent + suspect + waiting; {
	case suspect > 0 && silent > 0:
		s.Silent, s.SensorHealth = true, fmt.Sprintf("%d of %d suspect, %d silent", suspect, inService, silent)
	case suspect > 0:
		s.Silent, s.SensorHealth = true, fmt.Sprintf("%d of %d suspect", suspect, inService)
	case silent > 0:
		s.Silent, s.SensorHealth = true, fmt.Sprintf("%d of %d silent", silent, inService)
	case waiting > 0:
		s.SensorHealth = fmt.Sprintf("%d of %d awaited", waiting, inService)
	case healthy > 0:
		s.SensorHealth = fmt.Sprintf("%d healthy", healthy)
	default:
		s.SensorHealth = "none"
	}
}

func notes(s v1alpha1.SensorStatus, units v1alpha1.Units) string {
	var parts []string
	if s.Doubt != nil {
		parts = append(parts, s.Doubt.Message)
	}
	if s.Misfit != nil {
		parts = append(parts, Misfit(*s.Misfit, units))
	}
	for _, zone := range s.ShearZones {
		parts = append(parts, fmt.Sprintf("%s %s of shear at %g to %g %s", words.Figure(zone.Displacement), s.Unit, zone.Top, zone.Bottom, units.Length()))
	}
	if m := s.Movement; m != nil && m.Velocity > 0 {
		parts = append(parts, fmt.Sprintf("%s %s a day (%s)", words.Figure(m.Velocity), units.Displacement(), words.Of(m.Class)))
		if m.AcceleratingSince != nil {
			parts = append(parts, "accelerating")
		}
		if f := m.Forecast; f != nil {
			parts = append(parts, "failure forecast for "+f.Time.UTC().Format("2006-01-02 15:04 MST"))
		}
	}
	if s.Refused > 0 {
		parts = append(parts, fmt.Sprintf("%d refused, the last because %s", s.Refused, s.LastRefusal))
	}
	if s.Late > 0 {
		parts = append(parts, fmt.Sprintf("%d came out of order", s.Late))
	}
	return strings.Join(parts, "; ")
}

// Delivery says why an alert has not reached everyone, or nothing if it has.
func Delivery(a v1alpha1.Alert) string {
	switch {
	case a.Delivered:
		return ""
	case a.Undeliverable != "":
		return "not delivered: " + a.Undeliverable
	}
	return "not yet delivered"
}

// AnalysisNotes joins what an analysis has to say beside its factor.
func AnalysisNotes(a v1alpha1.AnalysisStatus) string {
	notes := a.Warnings
	if p := a.Probability; p != nil {
		notes = append([]string{"probability of failure " + DescribeOdds(p)[0].Text}, notes...)
	}
	return cmp.Or(a.Error, strings.Join(notes, "; "))
}

// AtMostOnce is the reason of a Subscribed condition that holds, though readings can be lost.
const AtMostOnce = "AtMostOnce"

package story

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/notify/duty"
	"github.com/slopewatch/slopewatch/internal/present/words"
)

// DescribeSilence says what a silence holds back, until when, and on whose word.
func DescribeSilence(s v1alpha1.Silence) string {
	what := "alerts"
	if s.Sensor != "" {
		what += " about " + string(s.Sensor)
	}
	reach := map[bool]string{true: "Critical included", false: "but not Critical"}[s.IncludeCritical]
	return strings.TrimSuffix(fmt.Sprintf("%s are silenced until %s, %s, by %s: %s", what, words.Clock(s.Until.Time), reach, s.By, s.Note), ": ")
}

func (s *Story) tellDuty(now time.Time) {
	for _, silence := range duty.Silences(s.Slope, now) {
		s.Silences = append(s.Silences, DescribeSilence(silence))
	}
	d := s.Slope.Status.Duty
	someAcknowledged := slices.ContainsFunc(s.Slope.Status.Alarms, func(alarm v1alpha1.Alarm) bool { return alarm.Acknowledged != nil })
	switch {
	case d == nil:
	case d.Acknowledged != nil:
		s.Duty = strings.TrimSuffix(fmt.Sprintf("Acknowledged by %s at %s: %s", d.Acknowledged.By, words.Clock(d.Acknowledged.Time.Time), d.Acknowledged.Note), ": ")
	case someAcknowledged && len(d.EscalatedTo) > 0:
		s.Duty = "A later alert is not acknowledged; the Critical has been escalated to " + strings.Join(d.EscalatedTo, " and ")
	case someAcknowledged:
		s.Duty = "A later alert is not acknowledged"
	case len(d.EscalatedTo) > 0:
		s.Duty = "Not acknowledged, and escalated to " + strings.Join(d.EscalatedTo, " and ")
	default:
		s.Duty = "Not acknowledged"
	}
}

package story

import (
	"fmt"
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
	switch d := s.Slope.Status.Duty; {
	case d == nil:
	case d.Acknowledged != nil:
		s.Duty = strings.TrimSuffix(fmt.Sprintf("Acknowledged by %s at %s: %s", d.Acknowledged.By, words.Clock(d.Acknowledged.Time.Time), d.Acknowledged.Note), ": ")
	case len(d.EscalatedTo) > 0:
		s.Duty = "Not acknowledged, and escalated to " + strings.Join(d.EscalatedTo, " and ")
	default:
		s.Duty = "Not acknowledged"
	}
}

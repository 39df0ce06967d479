package alarm

import (
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
)

var start = time.Date(2026, 3, 1, 0, 0, 0, 0, time.UTC)

const (
	hold       = 15 * time.Minute
	staleAfter = time.Hour
)

// story plays steps to a register, and writes down the alarms after each.
type story struct {
	Register
	now   time.Time
	cause v1alpha1.Cause
	// present and former are how the readings stand under two definitions of the instrument: "shown",
	// "within" the margin, "past" it, "failed" to be worked out, or "gone". former is "" until an edit.
	present, former string
	readAt          time.Time
	lag             time.Duration
	suspect         bool
	otherSilent     bool
	ways            []string
}

func (s *story) findings(phase string) []Finding {
	f := Finding{Key: Key{Cause: s.cause, Source: "a"}, Shows: v1alpha1.Stable, WithMargin: v1alpha1.Stable}
	f.Support = Support{FreshUntil: s.readAt.Add(staleAfter), ReadAt: s.readAt, Lag: s.lag}
	if s.suspect || !s.now.Before(f.Support.FreshUntil) {
		f.Support.Failed = "a"
	}
	switch phase {
	case "shown":
		f.Shows, f.WithMargin = v1alpha1.Critical, v1alpha1.Critical
	case "within":
		f.WithMargin = v1alpha1.Critical
	case "failed":
		f.Shows, f.WithMargin = v1alpha1.Unknown, v1alpha1.Unknown
	case "gone":
		return nil
	}
	return []Finding{f}
}

func (s *story) evidence() *Evidence {
	e := &Evidence{At: s.now, RaisesAll: true, Hold: hold, Findings: s.findings(s.present), Analysed: true}
	if s.otherSilent {
		e.Whole.Failed = "b"
	}
	if s.former != "" {
		e.Definition = 1
		e.Former = []Former{{Findings: func() []Finding { return s.findings(s.former) }}}
	}
	return e
}

func (s *story) step(t *testing.T, step string) {
	verb, object, _ := strings.Cut(step, ":")
	everything := func(*Alarm) bool { return true }
	var cleared []Cleared
	switch minutes, err := strconv.Atoi(verb); {
	case err == nil:
		s.now = s.now.Add(time.Duration(minutes) * time.Minute)
	case verb == "read":
		s.present, s.readAt = object, s.now
	case verb == "turns": // with no new reading of this instrument
		s.present = object
	case verb == "former":
		s.former = object
	case verb == "recalibrate":
		s.present, s.former = object, s.present
	case verb == "suspect":
		s.suspect = true
	case verb == "another-is-silent":
		s.otherSilent = true
	case verb == "slow-clock":
		s.lag = 10 * time.Minute
	case verb == "edit":
		s.present = object
		cleared = s.ClearByEdit([]string{"materials"}, s.evidence())
	case verb == "release":
		cleared = s.ClearByRelease(&Release{Given: s.now}, everything, s.evidence())
	case verb == "old-release":
		cleared = s.ClearByRelease(&Release{Given: start.Add(-time.Minute)}, everything, s.evidence())
	default:
		t.Fatalf("no step is called %s", step)
	}
	for _, c := range append(cleared, s.Step(s.evidence())...) {
		s.ways = append(s.ways, string(c.Way))
	}
	for i := range s.active {
		s.active[i].Announced = s.active[i].Since
	}
}

func TestTheLifeOfAnAlarm(t *testing.T) {
	for name, c := range map[string]struct {
		cause v1alpha1.Cause
		// steps follow a reading that shows the alarm. A number is so many minutes. want is how it cleared, if it did.
		steps, want string
	}{
		"it stays one minute before the hold ends":        {steps: "read:past 14"},
		"and clears when it ends":                         {steps: "read:past 15", want: "Evidence"},
		"readings within the margin clear nothing":        {steps: "read:within 30 read:within 30"},
		"and break off a hold":                            {steps: "read:past 10 read:within read:past 14"},
		"a hold that ended between two readings counts":   {steps: "read:past 20 read:within", want: "Evidence"},
		"an instrument that goes stale breaks off a hold": {steps: "read:within 50 turns:past 30"},
		"a slow clock lengthens it":                       {steps: "slow-clock read:past 24"},
		"by as much as it is slow":                        {steps: "slow-clock read:past 25", want: "Evidence"},
		"a suspect instrument is no evidence":             {steps: "suspect read:past 30"},
		"nor is an analysis that failed":                  {steps: "read:failed 30"},
		"nor is a source that is gone":                    {steps: "read:gone 30"},
		"the state improves only on a whole picture":      {steps: "another-is-silent read:past 30"},
		"a recalibration is no evidence":                  {steps: "recalibrate:past 30"},
		"until the earlier definition agrees":             {steps: "recalibrate:past 30 former:past read:past 15", want: "Evidence"},
		"ground that ran is never cleared by evidence":    {cause: v1alpha1.CauseRapidMovement, steps: "read:past 30"},
		"nor by an edit":                                  {cause: v1alpha1.CauseRapidMovement, steps: "edit:past"},
		"but by a release":                                {cause: v1alpha1.CauseRapidMovement, steps: "read:past release", want: "Release"},
		"a cause of a later version waits for a release":  {cause: "Uplift", steps: "read:past 30"},
		"a release clears nothing that readings show":     {steps: "release"},
		"nor what cannot be worked out":                   {steps: "read:failed release"},
		"nor what was raised after it":                    {steps: "read:within old-release"},
		"it needs no margin":                              {steps: "read:within release", want: "Release"},
		"and answers for a recalibration":                 {steps: "recalibrate:past release", want: "Release"},
		"an edit under which it is not raised clears it":  {steps: "edit:within", want: "Edit"},
		"one that changes nothing does not":               {steps: "read:within edit:within"},
		"nor does it shorten a hold":                      {steps: "read:past 5 edit:past"},
		"nor does one that breaks the analysis":           {steps: "edit:failed"},
		"nor one that only mends it":                      {steps: "read:failed edit:within"},
		"nor one that needs a recalibration too":          {steps: "former:shown edit:past"},
		"deleting the analysis clears it":                 {steps: "edit:gone", want: "Edit"},
		"deleting the sensor does not":                    {cause: v1alpha1.CauseOvertopping, steps: "edit:gone"},
	} {
		t.Run(name, func(t *testing.T) {
			s := story{now: start, cause: c.cause}
			if c.cause == "" {
				s.cause = v1alpha1.CauseFactorOfSafety
			}
			for step := range strings.FieldsSeq("read:shown " + c.steps) {
				s.step(t, step)
			}
			got := ""
			if s.State() != v1alpha1.Critical {
				got = s.ways[len(s.ways)-1]
			}
			if got != c.want {
				t.Errorf("it cleared by %q, want %q", got, c.want)
			}
		})
	}
}

func TestAnAnnouncedAlarmIsUnaccountedForUnlessItIsActiveOrHasCleared(t *testing.T) {
	announced := Alarm{Key: Key{Cause: v1alpha1.CauseMovement, Source: "a"}, State: v1alpha1.Warning, Since: start}
	active := Resume([]Alarm{announced}, nil)
	for name, c := range map[string]struct {
		register *Register
		cleared  []Cleared
		want     int
	}{
		"it is active":                   {register: &active},
		"it has cleared":                 {register: &Register{}, cleared: []Cleared{{Alarm: announced, Until: start.Add(time.Hour)}}},
		"only an earlier one cleared":    {register: &Register{}, cleared: []Cleared{{Alarm: announced, Until: start.Add(-time.Hour)}}, want: 1},
		"late readings have left it out": {register: &Register{}, want: 1},
	} {
		if got := len(Unaccounted([]Alarm{announced}, c.register, c.cleared)); got != c.want {
			t.Errorf("%s: %d are unaccounted for, want %d", name, got, c.want)
		}
	}
}

package simulator

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
)

// clock gives a time as a tick and what is over.
func (s *Scenario) clock(at time.Time) string {
	if at.IsZero() {
		return "no time"
	}
	elapsed := at.Sub(origin)
	text := fmt.Sprintf("tick %d", elapsed/s.Tick)
	if elapsed%s.Tick != 0 {
		text += "+" + (elapsed % s.Tick).String()
	}
	return text
}

func (i incident) describe() string {
	switch {
	case i.Target == "":
		return string(i.Kind)
	case i.among(instrumentFaults) || i.among(instrumentEdits) && i.Kind != editsField:
		return i.Target + " " + string(i.Kind)
	}
	return fmt.Sprintf("%s (%s)", i.Kind, i.Target)
}

// storyLine is one sentence of a story.
type storyLine struct {
	at   time.Time
	text string
}

// Story tells a scenario up to a violation: the site, what happened, and each change of state.
func Story(s *Scenario, v Violation) string {
	lines := slices.Concat(s.plot(), s.changesOfState(v.At))
	slices.SortStableFunc(lines, func(a, b storyLine) int { return a.at.Compare(b.at) })
	var story strings.Builder
	story.WriteString(s.setting())
	for _, line := range lines {
		if !line.at.After(v.At) {
			fmt.Fprintf(&story, "  %-20s %s\n", s.clock(line.at), line.text)
		}
	}
	fmt.Fprintf(&story, "  %-20s BROKEN, law %s: %s\n", s.clock(v.At), v.Clause, v.Detail)
	return story.String()
}

func (s *Scenario) setting() string {
	var text strings.Builder
	first := s.firstModel()
	fmt.Fprintf(&text, "Simulated: %s, analysed by %s. A tick is %s, and the hold %g ticks.\n", s.Site, cmp.Or(s.Search, "a given circle"), s.Tick, s.HoldTicks)
	fmt.Fprintf(&text, "Warning is under %.3f, the margin %.3f, and Critical over %g mm a day. Ground drains in %d ticks (0 is not declared). %d readings are held.\n",
		first.warning, s.margin(), s.CriticalVelocity, s.DrainTicks, s.Keep)
	if s.OldMovement > 0 {
		fmt.Fprintf(&text, "The ground had already moved %g mm towards %g°.\n", s.OldMovement, s.OldBearing)
	}
	if s.Hurried {
		text.WriteString("The product is in a hurry, as in a regional storm.\n")
	}
	for _, i := range s.Instruments {
		fmt.Fprintf(&text, "  %s: %s, in %s, scale %g, offset %g; read every %d ticks, stale after %d\n",
			i.Name, i.Kind, i.Unit.Name, i.Scale, i.Offset, i.Every, i.Every*i.Patience)
	}
	return text.String()
}

// plot has what the world and the people do.
func (s *Scenario) plot() []storyLine {
	var lines []storyLine
	for _, w := range s.Weather {
		text := fmt.Sprintf("a %s of size %g builds until tick %d, stays until %d, and is gone by %d", w.Kind, w.Size, w.At+w.Ramp, w.At+w.Ramp+w.Stay, w.end())
		lines = append(lines, storyLine{at: s.timeOf(w.At), text: text})
	}
	for _, m := range s.Motions {
		text := fmt.Sprintf("the ground %s towards %g°, at up to %g mm a day, until tick %d", m.Kind, m.Bearing, m.Speed, m.At+m.For)
		lines = append(lines, storyLine{at: s.timeOf(m.At), text: text})
	}
	for _, i := range s.Incidents {
		if i.among(instrumentFaults) || i.among(deliveryFaults) {
			lines = append(lines, storyLine{at: s.timeOf(i.At), text: fmt.Sprintf("%s, until tick %d", i.describe(), i.end())})
		}
	}
	for _, e := range scriptOf(s).events {
		if e.kind != message && e.kind != endOfTrouble {
			lines = append(lines, storyLine{at: e.at, text: e.describe()})
		}
	}
	return lines
}

func (s *Scenario) changesOfState(until time.Time) []storyLine {
	if until.Equal(origin) {
		return nil // the run may have ended in a panic
	}
	r := newRun(scriptOf(s))
	r.playUntil(until)
	var lines []storyLine
	last := v1alpha1.Stable
	for _, o := range r.observations {
		if o.status.State != last {
			lines = append(lines, storyLine{at: o.at, text: fmt.Sprintf("→ %s: %s", o.status.State, o.status.Message)})
		}
		last = o.status.State
	}
	return lines
}

func (e event) describe() string {
	if e.revision != nil {
		return e.revision.note
	}
	return string(e.kind)
}

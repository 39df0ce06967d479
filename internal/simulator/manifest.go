package simulator

import (
	"fmt"
	"slices"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
)

// revision is a manifest as people apply it, in its three parts.
type revision struct {
	// note says what changed, for a person.
	note        string
	model       model
	instruments *v1alpha1.SlopeSpec
	operators   operators
}

// operators is what operators have added to the spec.
type operators struct {
	releases         []v1alpha1.Release
	acknowledgements []v1alpha1.Acknowledgement
	silences         []v1alpha1.Silence
}

// longestSilence is under the most that the API allows.
const longestSilence = 30 * day

func (s *Scenario) firstRevision() revision {
	return revision{model: s.firstModel(), instruments: s.instrumentSpec()}
}

// slopeOf puts a revision's parts together.
func (s *Scenario) slopeOf(r revision) *v1alpha1.Slope {
	slope := &v1alpha1.Slope{
		TypeMeta:   metav1.TypeMeta{APIVersion: v1alpha1.GroupVersion.String(), Kind: "Slope"},
		ObjectMeta: metav1.ObjectMeta{Namespace: "default", Name: "simulated"},
		Spec:       *r.instruments.DeepCopy(),
	}
	s.writeModel(&slope.Spec, r.model)
	slope.Spec.Releases = r.operators.releases
	slope.Spec.Acknowledgements = r.operators.acknowledgements
	slope.Spec.Silences = r.operators.silences
	return slope
}

// turn is a moment at which an incident begins or is undone.
type turn struct {
	at       time.Time
	incident int
	undoes   bool
}

// revisionsOf returns an event for each manifest that people apply.
func revisionsOf(s *Scenario) []event {
	var turns []turn
	for n, i := range s.Incidents {
		isEdit := i.among(instrumentEdits) || i.among(modelEdits)
		if isEdit || i.among(operatorActions) {
			turns = append(turns, turn{at: s.momentOf(i.At, n), incident: n})
		}
		if isEdit || i.Kind == releasesTwice {
			turns = append(turns, turn{at: s.momentOf(i.end(), n), incident: n, undoes: true})
		}
	}
	slices.SortFunc(turns, func(a, b turn) int { return a.at.Compare(b.at) })

	var events []event
	var inForce []int
	current := s.firstRevision()
	apply := func(at time.Time, note string) {
		current.note = note
		events = append(events, event{at: at, kind: applied, revision: new(current)})
	}
	for _, t := range turns {
		i := s.Incidents[t.incident]
		if t.undoes {
			inForce = slices.DeleteFunc(inForce, func(n int) bool { return n == t.incident })
		} else {
			inForce = append(inForce, t.incident)
		}
		note := i.describe()
		switch {
		case i.among(modelEdits):
			current.model = s.modelUnder(inForce)
		case i.among(instrumentEdits):
			var notes map[int]string
			current.instruments, notes = s.instrumentsUnder(inForce)
			note += notes[t.incident]
		case t.undoes:
			all := current.operators.releases
			current.operators.releases = nil
			apply(t.at, "the releases are removed from the manifest")
			current.operators.releases = all
			apply(t.at.Add(500*time.Millisecond), "the same releases are applied again")
			continue
		default:
			current.operators = current.operators.after(s, t)
		}
		if t.undoes {
			note = "undone: " + note
		}
		apply(t.at, note)
	}
	return events
}

func (s *Scenario) modelUnder(inForce []int) model {
	m := s.firstModel()
	for _, n := range inForce {
		m = m.edited(s.Incidents[n].Kind, sites[s.Site])
	}
	return m
}

// instrumentsUnder applies the edits that are in force, and says what each did.
func (s *Scenario) instrumentsUnder(inForce []int) (*v1alpha1.SlopeSpec, map[int]string) {
	spec := s.instrumentSpec()
	notes := map[int]string{}
	for _, n := range inForce {
		if s.Incidents[n].among(instrumentEdits) {
			spec, notes[n] = s.editInstrument(spec, s.Incidents[n])
		}
	}
	return spec, notes
}

// after adds what an operator does. It leaves the earlier lists as they are.
func (o operators) after(s *Scenario, t turn) operators {
	i := s.Incidents[t.incident]
	by := fmt.Sprintf("operator %d", t.incident)
	now := metav1.NewTime(t.at)
	switch i.Kind {
	case releases, releasesTwice:
		return o.withRelease(v1alpha1.Release{By: by, Note: "walked the slope", Time: now, Sensor: v1alpha1.SensorName(i.Target)})
	case releasesOld:
		return o.withRelease(v1alpha1.Release{By: by, Note: "last winter's", Time: metav1.NewTime(origin.Add(-day))})
	case acknowledges:
		o.acknowledgements = append(slices.Clip(o.acknowledgements), v1alpha1.Acknowledgement{By: by, Time: now})
	case silences:
		length := min(time.Duration(i.end()-i.At)*s.Tick, longestSilence)
		o.silences = append(slices.Clip(o.silences), v1alpha1.Silence{
			By:              by,
			Time:            now,
			Until:           metav1.NewTime(t.at.Add(length)),
			Sensor:          v1alpha1.SensorName(i.Target),
			IncludeCritical: i.Dice%2 == 1,
		})
	}
	return o
}

func (o operators) withRelease(release v1alpha1.Release) operators {
	const mostReleases = 16 // the API's limit
	kept := o.releases[max(0, len(o.releases)-mostReleases+1):]
	o.releases = append(slices.Clip(kept), release)
	return o
}

package controllers

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"hash/fnv"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/notify/alerts"
	"github.com/slopewatch/slopewatch/internal/present/story"
	"github.com/slopewatch/slopewatch/internal/present/words"
	"github.com/slopewatch/slopewatch/internal/store/influx"
)

// journal gathers entries on their way to the spool, so that no alert waits for their sync.
type journal struct {
	mu      sync.Mutex
	entries []influx.Record
	last    time.Time
	added   chan struct{}
}

// mostEntries bounds those that wait for room in the spool.
const mostEntries = 100_000

// write dates an entry now, if it has no time, and after every other.
func (r *Reconciler) write(slope *v1alpha1.Slope, e influx.Entry) {
	j := &r.journal
	j.mu.Lock()
	defer j.mu.Unlock()
	if e.Time.IsZero() {
		if e.Time = r.config.Clock.Now().Round(0); !e.Time.After(j.last) {
			e.Time = j.last.Add(time.Nanosecond)
		}
		j.last = e.Time
	}
	j.entries = append(j.entries[max(0, len(j.entries)+1-mostEntries):], influx.Record{Slope: influx.Slope{Namespace: slope.Namespace, Name: slope.Name}, Entry: &e})
	select {
	case j.added <- struct{}{}:
	default:
	}
}

func (r *Reconciler) keepJournal(ctx context.Context) {
	j := &r.journal
	for ctx.Err() == nil {
		select {
		case <-ctx.Done():
		case <-j.added:
		case <-time.After(5 * time.Second):
		}
		r.giveWay(ctx)
		j.mu.Lock()
		entries := j.entries
		j.entries = nil
		j.mu.Unlock()
		for from := 0; from < len(entries); from += 1000 {
			if r.config.Archive.Add(entries[from:min(len(entries), from+1000)]) != nil {
				j.mu.Lock()
				j.entries = append(entries[from:], j.entries...)
				j.mu.Unlock()
				break
			}
		}
	}
}

func (r *Reconciler) journalDelivery(receiver string, a alerts.Alert, failure error) {
	e := influx.Entry{Kind: influx.DeliveryEntry, State: string(a.State), Alert: a.ID, By: receiver, Text: a.Reason + " was taken by " + receiver}
	if failure != nil {
		e.Text = fmt.Sprintf("%s has not reached %s, and is tried again: %.300v", a.Reason, receiver, failure)
	}
	if a.Slope != "" {
		r.write(&v1alpha1.Slope{ObjectMeta: metav1.ObjectMeta{Namespace: a.Namespace, Name: a.Slope}}, e)
	}
}

// journalling is what a watch has written of its spec. The watch's telling guards it.
type journalling struct {
	journalled *journalled
	// silences are those that were in force, or yet to be, at the last look.
	silences []v1alpha1.Silence
}

type journalled struct {
	generation int64
	spec       v1alpha1.SlopeSpec
}

// journalVerdict writes what has changed since slope's own status, but for the alerts.
func (r *Reconciler) journalVerdict(w *watch, slope *v1alpha1.Slope, next *v1alpha1.SlopeStatus) {
	before, now := w.journalled, r.config.Clock.Now()
	edited := before == nil && slope.Status.ObservedGeneration != slope.Generation || before != nil && before.generation != slope.Generation
	if edited {
		r.journalEdit(slope, before)
	}
	if before == nil || edited {
		w.journalled = &journalled{slope.Generation, slope.Spec}
	}
	left := slices.DeleteFunc(slices.Clone(slope.Spec.Silences), func(s v1alpha1.Silence) bool { return !s.Until.After(now) })
	for _, s := range w.silences {
		if !slices.Contains(left, s) {
			how := map[bool]string{true: "was ended early", false: "has ended"}[s.Until.After(now)]
			r.write(slope, influx.Entry{Kind: influx.SilenceEntry, State: string(slope.Status.State), Text: fmt.Sprintf("the silence of %s by %s %s", words.Clock(s.Time.Time), s.By, how)})
		}
	}
	if w.silences = left; next.State != slope.Status.State {
		r.write(slope, influx.Entry{Kind: influx.StateEntry, State: string(next.State), Text: next.Message})
	}
}

// journalEdit writes people's words that are new, and the other fields that have changed. With no spec to compare
// it writes all their words, each at a time of its own, so that none is there twice.
func (r *Reconciler) journalEdit(slope *v1alpha1.Slope, before *journalled) {
	was, state := cmp.Or(before, &journalled{}).spec, string(slope.Status.State)
	say := func(kind influx.EntryKind, at metav1.Time, alert, by, text string) {
		sum := fnv.New32a()
		fmt.Fprint(sum, by, text)
		if late := r.config.Clock.Since(at.Time); before != nil && late.Abs() > 5*time.Minute {
			r.write(slope, influx.Entry{Kind: influx.EditEntry, State: state, Text: fmt.Sprintf("the %s by %s that is dated %s was added now", kind, by, words.Clock(at.Time))})
		}
		// Their times are whole seconds. Each goes at the end of its own, after the alert that it answers.
		r.write(slope, influx.Entry{Time: at.Truncate(time.Second).Add(time.Second - 1 - time.Duration(sum.Sum32()%1e6)), Kind: kind, State: state, Alert: alert, By: by, Text: text})
	}
	for _, a := range slope.Spec.Acknowledgements {
		if !slices.Contains(was.Acknowledgements, a) {
			say(influx.AcknowledgementEntry, a.Time, a.Alert, a.By, withNote("acknowledged", a.Note))
		}
	}
	for _, s := range slope.Spec.Silences {
		if !slices.Contains(was.Silences, s) {
			say(influx.SilenceEntry, s.Time, "", s.By, story.DescribeSilence(s))
		}
	}
	for _, release := range slope.Spec.Releases {
		if !slices.Contains(was.Releases, release) {
			say(influx.ReleaseEntry, release.Time, "", release.By, withNote("released "+cmp.Or(string(release.Sensor), "the danger"), release.Note))
		}
	}
	text := "the spec was edited while no controller ran"
	switch {
	case before != nil:
		if text = changedFields(&was, &slope.Spec); text == "" {
			return
		}
	case slope.Status.ObservedGeneration == 0:
		text = "the watch over this Slope began"
	}
	e := influx.Entry{Kind: influx.EditEntry, State: state, Text: withNote(fmt.Sprintf("%s (generation %d)", text, slope.Generation), slope.Annotations[ChangeCause])}
	if len(slope.ManagedFields) > 0 {
		e.By = slope.ManagedFields[0].Manager
	}
	r.write(slope, e)
}

// ChangeCause is the annotation in which kubectl's users say why they edit.
const ChangeCause = "kubernetes.io/change-cause"

// changedFields words the differences between two specs, with the values of short fields.
func changedFields(a, b *v1alpha1.SlopeSpec) string {
	var fields [2]map[string]json.RawMessage
	for i, spec := range []*v1alpha1.SlopeSpec{a, b} {
		data, _ := json.Marshal(spec) // it came as JSON
		_ = json.Unmarshal(data, &fields[i])
	}
	all := maps.Clone(fields[0])
	maps.Copy(all, fields[1])
	var changed []string
	for _, name := range slices.Sorted(maps.Keys(all)) {
		switch was, is := cmp.Or(string(fields[0][name]), "none"), cmp.Or(string(fields[1][name]), "none"); {
		case was == is || name == "acknowledgements" || name == "silences" || name == "releases":
		case len(was)+len(is) < 400:
			changed = append(changed, fmt.Sprintf("%s changed from %s to %s", name, was, is))
		default:
			changed = append(changed, name+" changed")
		}
	}
	return strings.Join(changed, "; ")
}

func withNote(text, note string) string {
	if note == "" {
		return text
	}
	return text + ": " + note
}

package model

import (
	"bytes"
	"encoding/json"
	"errors"
	"hash/fnv"
	"maps"
	"slices"
	"sync"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/types"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
)

// A spec has three parts. An edit of the engineering model can clear an alarm, and the notes decide
// no alarm. Every other field counts as defining the instruments, whose edit clears nothing. So a
// field that is added later is safe until somebody lists it here.
var (
	modelFields = []string{
		"units", "materials", "section", "terrain", "water", "seepage", "surcharges", "tensionCrack",
		"anchors", "nails", "piles", "geosynthetics", "analyses", "thresholds", "recovery", "movement",
	}
	noteFields = []string{"site", "actions", "keepClear", "forecast", "releases", "acknowledgements", "silences"}
)

// fields is a spec as JSON, by top-level field.
type fields map[string]json.RawMessage

// fieldsOf returns nothing for a spec with a number that JSON cannot hold. Such a spec has a fault.
func fieldsOf(spec *v1alpha1.SlopeSpec) fields {
	all := fields{}
	if text, err := json.Marshal(spec); err == nil {
		_ = json.Unmarshal(text, &all) // it has just been written
	}
	return all
}

func checksum(text []byte) uint32 {
	sum := fnv.New32a()
	_, _ = sum.Write(text) // a hash never fails
	return sum.Sum32()
}

// Checksum stands for the value of one named thing.
type Checksum struct {
	Name string
	Sum  uint32
}

// Summary is enough of a revision to tell what the next one changes.
type Summary struct {
	// Model has each field of the engineering model that is given.
	Model []Checksum
	// Analyses has each analysis, whose name is no part of its sum.
	Analyses []Checksum
}

func summarize(given, defaulted *v1alpha1.SlopeSpec) Summary {
	var summary Summary
	all := fieldsOf(given)
	for _, name := range modelFields {
		if text, isGiven := all[name]; isGiven {
			summary.Model = append(summary.Model, Checksum{Name: name, Sum: checksum(text)})
		}
	}
	for _, analysis := range defaulted.Analyses {
		name := analysis.Name
		analysis.Name = ""
		text, _ := json.Marshal(analysis) // as in fieldsOf
		summary.Analyses = append(summary.Analyses, Checksum{Name: name, Sum: checksum(text)})
	}
	return summary
}

// EditedSince names the fields of the engineering model that differ from an earlier revision's. It
// names none if nothing is known of that revision.
func (s Summary) EditedSince(earlier Summary) []string {
	if earlier.Model == nil {
		return nil
	}
	var edited []string
	for _, name := range modelFields {
		if sumOf(s.Model, name) != sumOf(earlier.Model, name) {
			edited = append(edited, name)
		}
	}
	return edited
}

func sumOf(list []Checksum, name string) uint32 {
	for _, entry := range list {
		if entry.Name == name {
			return entry.Sum
		}
	}
	return 0
}

// RenamedSince maps the old name of each analysis that has only been renamed to its new one.
func (s Summary) RenamedSince(earlier Summary) map[string]string {
	renamed := map[string]string{}
	unmatched := slices.DeleteFunc(slices.Clone(s.Analyses), func(a Checksum) bool { return slices.Contains(earlier.Analyses, a) })
	for _, old := range earlier.Analyses {
		if slices.Contains(s.Analyses, old) {
			continue
		}
		if i := slices.IndexFunc(unmatched, func(a Checksum) bool { return a.Sum == old.Sum }); i >= 0 {
			renamed[old.Name] = unmatched[i].Name
			unmatched = slices.Delete(unmatched, i, i+1)
		}
	}
	return renamed
}

// Instruments is the part of a spec that defines the instruments, by top-level field, with the
// units that it is written in. It is never changed once made.
type Instruments map[string]json.RawMessage

// lazyInstruments spares the many slopes that have no alarm a second copy of their spec.
type lazyInstruments struct {
	once  sync.Once
	value Instruments
}

// Instruments returns the plan's definition of the instruments.
func (p *Plan) Instruments() Instruments {
	p.instruments.once.Do(func() {
		all := fieldsOf(&p.Spec)
		maps.DeleteFunc(all, func(name string, _ json.RawMessage) bool {
			return name != "units" && (slices.Contains(modelFields, name) || slices.Contains(noteFields, name))
		})
		p.instruments.value = Instruments(all)
	})
	return p.instruments.value
}

// Equal says that two definitions are the same.
func (in Instruments) Equal(other Instruments) bool {
	return maps.EqualFunc(in, other, func(a, b json.RawMessage) bool { return bytes.Equal(a, b) })
}

// WithInstruments returns a plan with this one's engineering model and another definition of the
// instruments. It has a Fault if the two do not fit together.
func (p *Plan) WithInstruments(in Instruments) *Plan {
	all := fields(maps.Clone(in))
	own := fieldsOf(&p.Spec)
	for _, name := range modelFields {
		if text, isGiven := own[name]; isGiven {
			all[name] = text
		}
	}
	slope := v1alpha1.Slope{ObjectMeta: metav1.ObjectMeta{Namespace: p.Namespace, Name: p.Name, UID: types.UID(p.UID), Generation: p.Generation}}
	text, err := json.Marshal(all)
	if err == nil {
		err = json.Unmarshal(text, &slope.Spec)
	}
	if err == nil && !bytes.Equal(in["units"], own["units"]) {
		err = errors.New("the instruments were defined in other units")
	}
	out := CompileLike(&slope, p)
	if err != nil {
		out.Fault = err
	}
	out.instruments.once.Do(func() { out.instruments.value = in })
	return out
}

// entry is one instrument in a list of them.
type entry struct {
	name string
	text json.RawMessage
}

// entriesOf returns nothing for a field that is no list.
func entriesOf(field json.RawMessage) []entry {
	var texts []json.RawMessage
	if json.Unmarshal(field, &texts) != nil {
		return nil
	}
	var entries []entry
	for _, text := range texts {
		var named struct{ Name string }
		_ = json.Unmarshal(text, &named) // an item with no name matches no sensor
		entries = append(entries, entry{name: named.Name, text: text})
	}
	return entries
}

// EditedIn names the instruments that another definition removes or defines otherwise.
func (in Instruments) EditedIn(other Instruments) []string {
	var names []string
	for _, field := range slices.Sorted(maps.Keys(in)) {
		others := entriesOf(other[field])
		for _, own := range entriesOf(in[field]) {
			if !slices.ContainsFunc(others, func(e entry) bool { return bytes.Equal(e.text, own.text) }) {
				names = append(names, own.name)
			}
		}
	}
	return names
}

// Adopting returns the definition with one instrument as another definition has it, or lacks it.
func (in Instruments) Adopting(name string, from Instruments) Instruments {
	out := maps.Clone(in)
	all := maps.Clone(in)
	maps.Copy(all, from)
	for field := range all {
		kept, adopted := entriesOf(in[field]), entriesOf(from[field])
		if kept == nil && adopted == nil {
			continue
		}
		texts := []json.RawMessage{}
		for _, e := range kept {
			if e.name != name {
				texts = append(texts, e.text)
			}
		}
		for _, e := range adopted {
			if e.name == name {
				texts = append(texts, e.text)
			}
		}
		out[field], _ = json.Marshal(texts) // each has just been read
	}
	return out
}

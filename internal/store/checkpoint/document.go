package checkpoint

import (
	"encoding/json"
	"maps"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/alarm"
	"github.com/slopewatch/slopewatch/internal/monitor/groundwater"
	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/monitor/snapshot"
	"github.com/slopewatch/slopewatch/internal/monitor/timeline"
	"github.com/slopewatch/slopewatch/solver"
)

// document is version 2. Each field is as in the type that it stores.
type document struct {
	At         time.Time  `json:"at,omitzero"`
	Generation int64      `json:"generation,omitempty"`
	Model      []checksum `json:"model,omitempty"`
	Analyses   []checksum `json:"analyses,omitempty"`
	Releases   []uint32   `json:"releases,omitempty"`
	// Definitions end with the present one.
	Definitions []definition  `json:"definitions"`
	Alarms      []activeAlarm `json:"alarms,omitempty"`
	Causes      []cause       `json:"causes,omitempty"`
	Episodes    []episode     `json:"episodes,omitempty"`
	Dismissed   []dismissal   `json:"dismissed,omitempty"`
}

type checksum struct {
	Name string `json:"name"`
	Sum  uint32 `json:"sum"`
}

type definition struct {
	Number      int                        `json:"number,omitempty"`
	Instruments map[string]json.RawMessage `json:"instruments,omitempty"`
	ReplacedAt  time.Time                  `json:"replacedAt,omitzero"`
	HadFault    bool                       `json:"hadFault,omitempty"`
	States      map[string]instrumentState `json:"states,omitempty"`
	Places      []place                    `json:"places,omitempty"`
	DrainedAt   time.Time                  `json:"drainedAt,omitzero"`
}

type place struct {
	Instrument string     `json:"instrument"`
	Tip        [2]float64 `json:"tip,omitzero"`
	Reach      [2]float64 `json:"reach,omitzero"`
	Head       float64    `json:"head"`
	WetTo      float64    `json:"wetTo"`
	At         time.Time  `json:"at,omitzero"`
	PoolMoved  float64    `json:"poolMoved,omitempty"`
	PoolRise   float64    `json:"poolRise,omitempty"`
	PoolReadAt time.Time  `json:"poolReadAt,omitzero"`
}

type activeAlarm struct {
	ID         string         `json:"id"`
	Cause      v1alpha1.Cause `json:"cause"`
	Source     string         `json:"source"`
	State      v1alpha1.State `json:"state"`
	Since      time.Time      `json:"since"`
	Announced  time.Time      `json:"announced"`
	Definition int            `json:"definition,omitempty"`
	Latches    []latch        `json:"latches,omitempty"`
	// Phase is 0 for Shown, 1 for WithinMargin and 2 for PastMargin.
	Phase      int8      `json:"phase,omitempty"`
	Undecided  bool      `json:"undecided,omitempty"`
	HoldSince  time.Time `json:"holdSince,omitzero"`
	FreshUntil time.Time `json:"freshUntil,omitzero"`
	HoldSensor string    `json:"holdSensor,omitempty"`
}

type latch struct {
	Sensor  string    `json:"sensor"`
	Reason  string    `json:"reason"`
	Message string    `json:"message"`
	Since   time.Time `json:"since"`
}

type cause struct {
	Cause       v1alpha1.Cause `json:"cause"`
	State       v1alpha1.State `json:"state"`
	Alert       string         `json:"alert,omitempty"`
	OwnIncident bool           `json:"ownIncident,omitempty"`
}

type episode struct {
	Cause v1alpha1.Cause `json:"cause,omitempty"`
	State v1alpha1.State `json:"state"`
	From  time.Time      `json:"from"`
	Until time.Time      `json:"until"`
}

type dismissal struct {
	Cause  v1alpha1.Cause `json:"cause"`
	Source string         `json:"source"`
	State  v1alpha1.State `json:"state"`
	Until  time.Time      `json:"until"`
}

const (
	// mostEpisodes is how many past alarms are kept, so that readings which come again raise no second alert.
	mostEpisodes = 32
	// recordsBudget is the most bytes that all the records of displacement take, which keeps a Slope well
	// inside etcd's limit of 1.5 MB. No one record is cut below leastRecord.
	recordsBudget, leastRecord = 256 << 10, 512
)

// convert maps a list, and keeps nil as nil.
func convert[From, To any](list []From, one func(From) To) []To {
	var out []To
	for _, item := range list {
		out = append(out, one(item))
	}
	return out
}

func documentOf(c *Checkpoint) document {
	saved := &c.Saved
	episodes := c.Announced.Episodes
	toChecksum := func(sum model.Checksum) checksum { return checksum(sum) }
	doc := document{
		At:         saved.At,
		Generation: saved.Generation,
		Model:      convert(saved.Model.Model, toChecksum),
		Analyses:   convert(saved.Model.Analyses, toChecksum),
		Releases:   saved.Releases,
		Alarms:     convert(saved.Alarms, activeAlarmOf),
		Causes:     convert(c.Announced.Causes, func(c snapshot.AnnouncedCause) cause { return cause(c) }),
		Episodes:   convert(episodes[max(0, len(episodes)-mostEpisodes):], func(e snapshot.Episode) episode { return episode(e) }),
		Dismissed: convert(saved.Dismissed, func(c alarm.Cleared) dismissal {
			return dismissal{Cause: c.Cause, Source: c.Source, State: c.State, Until: c.Until}
		}),
	}
	definitions := append(slices.Clip(saved.Formers), saved.Present)
	records := 0
	for _, d := range definitions {
		for state := range maps.Values(d.States) {
			if state.Displacement != nil {
				records++
			}
		}
	}
	for _, d := range definitions {
		doc.Definitions = append(doc.Definitions, definitionOf(&d, max(leastRecord, recordsBudget/max(1, records))))
	}
	return doc
}

func (doc *document) checkpoint() Checkpoint {
	toChecksum := func(sum checksum) model.Checksum { return model.Checksum(sum) }
	definitions := convert(doc.Definitions, definition.saved)
	present := len(definitions) - 1
	alarms := convert(doc.Alarms, activeAlarm.alarm)
	return Checkpoint{
		Saved: timeline.Saved{
			At:         doc.At,
			Generation: doc.Generation,
			Model:      model.Summary{Model: convert(doc.Model, toChecksum), Analyses: convert(doc.Analyses, toChecksum)},
			Releases:   doc.Releases,
			Present:    definitions[present],
			Formers:    definitions[:present],
			Alarms:     alarms,
			Dismissed: convert(doc.Dismissed, func(d dismissal) alarm.Cleared {
				return alarm.Cleared{Alarm: alarm.Alarm{Key: alarm.Key{Cause: d.Cause, Source: d.Source}, State: d.State}, Until: d.Until}
			}),
		},
		Announced: snapshot.Announcements{
			Alarms:   alarms,
			Causes:   convert(doc.Causes, func(c cause) snapshot.AnnouncedCause { return snapshot.AnnouncedCause(c) }),
			Episodes: convert(doc.Episodes, func(e episode) snapshot.Episode { return snapshot.Episode(e) }),
		},
	}
}

func definitionOf(d *timeline.SavedDefinition, recordBudget int) definition {
	out := definition{
		Number:      d.Number,
		Instruments: d.Instruments,
		ReplacedAt:  d.ReplacedAt,
		HadFault:    d.HadFault,
		States:      map[string]instrumentState{},
		Places:      convert(d.Ground.Places, placeOf),
		DrainedAt:   d.Ground.DrainedAt,
	}
	for name, state := range d.States {
		out.States[name] = instrumentStateOf(&state, recordBudget)
	}
	return out
}

func (d definition) saved() timeline.SavedDefinition {
	out := timeline.SavedDefinition{
		Number:      d.Number,
		Instruments: d.Instruments,
		ReplacedAt:  d.ReplacedAt,
		HadFault:    d.HadFault,
		States:      map[string]instrument.State{},
		Ground:      groundwater.Memory{Places: convert(d.Places, place.place), DrainedAt: d.DrainedAt},
	}
	for name, state := range d.States {
		out.States[name] = state.state()
	}
	return out
}

func placeOf(p groundwater.Place) place {
	return place{
		Instrument: p.Instrument, Tip: [2]float64{p.Tip.X, p.Tip.Y}, Reach: [2]float64{p.Reach.From, p.Reach.To},
		Head: p.Head, WetTo: p.WetTo, At: p.At, PoolMoved: p.PoolMoved, PoolRise: p.PoolRise, PoolReadAt: p.PoolReadAt,
	}
}

func (p place) place() groundwater.Place {
	return groundwater.Place{
		Instrument: p.Instrument, Tip: solver.Point{X: p.Tip[0], Y: p.Tip[1]}, Reach: solver.Range{From: p.Reach[0], To: p.Reach[1]},
		Head: p.Head, WetTo: p.WetTo, At: p.At, PoolMoved: p.PoolMoved, PoolRise: p.PoolRise, PoolReadAt: p.PoolReadAt,
	}
}

func activeAlarmOf(a alarm.Alarm) activeAlarm {
	return activeAlarm{
		ID: a.ID, Cause: a.Cause, Source: a.Source, State: a.State, Since: a.Since, Announced: a.Announced, Definition: a.Definition,
		Latches: convert(a.Latches, func(l alarm.Latch) latch { return latch(l) }),
		Phase:   int8(a.Phase), Undecided: a.Undecided, HoldSince: a.Hold.Since, FreshUntil: a.Hold.FreshUntil, HoldSensor: a.Hold.Sensor,
	}
}

func (a activeAlarm) alarm() alarm.Alarm {
	return alarm.Alarm{
		ID: a.ID, Key: alarm.Key{Cause: a.Cause, Source: a.Source}, State: a.State, Since: a.Since, Announced: a.Announced, Definition: a.Definition,
		Latches: convert(a.Latches, func(l latch) alarm.Latch { return alarm.Latch(l) }),
		Phase:   alarm.Phase(a.Phase), Undecided: a.Undecided, Hold: alarm.Hold{Since: a.HoldSince, FreshUntil: a.FreshUntil, Sensor: a.HoldSensor},
	}
}

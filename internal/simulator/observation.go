package simulator

import (
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
)

// observation is one status, with what had happened since the one before.
type observation struct {
	at     time.Time
	status *v1alpha1.SlopeStatus
	model  model
	happenings
}

type happenings struct {
	// sent are the alerts that went to receivers.
	sent []v1alpha1.Alert
	// readings says that some arrived. late says that the product learnt something new about an earlier time.
	readings bool
	late     bool
	// corrected names the instruments for which an import replaced a value.
	corrected []string
	restarted bool
	// notes describe the manifests that were applied.
	notes []string
	// releases are those that no earlier manifest had.
	releases []v1alpha1.Release
	// formerModels are the sound models that gave way to another.
	formerModels []model
}

// record is what a run knows of its own past.
type record struct {
	observations []observation
	pending      happenings
	receipts     map[slot]receipt
	// lastDelivery is the newest measurement of each instrument that has arrived.
	lastDelivery map[string]measurement
	// disturbances are the restarts and the edits of instruments.
	disturbances []disturbance
	// editedWhileDown says that a manifest was applied while the program was not running.
	editedWhileDown bool
	// edited has the instruments whose definition has ever changed.
	edited map[string]bool
	// redefined has those whose definition has changed by more than a trim.
	redefined map[string]bool
	// vouchedFor has the last reading of each sensor that was released. It counts as valid, though it is stored as suspect.
	vouchedFor   map[slot]bool
	seenReleases []v1alpha1.Release
	// soundModel is the last model whose section was valid.
	soundModel  model
	revalidated int
	// wasInvalid says that some manifest has had an invalid section.
	wasInvalid bool
	// These are when each last happened, or zero. Only an edit that changes some result counts as remodelling.
	releasedAt       time.Time
	sensorReleasedAt time.Time
	remodelledAt     time.Time
	correctedAt      time.Time
	restartedAt      time.Time
}

type disturbance struct {
	event int
	at    time.Time
	kind  disturbanceKind
}

type disturbanceKind string

const (
	aRestart         disturbanceKind = "the restart"
	anInstrumentEdit disturbanceKind = "the edit of an instrument"
)

type slot struct {
	instrument string
	at         int64
}

// receipt says how a measurement reached the product.
type receipt struct {
	measurement
	arrived time.Time
	// oldImport says that it was imported when already stale, so that it raises nothing by itself.
	oldImport bool
}

func newRecord(first model) record {
	return record{
		receipts:     map[slot]receipt{},
		lastDelivery: map[string]measurement{},
		edited:       map[string]bool{},
		redefined:    map[string]bool{},
		vouchedFor:   map[slot]bool{},
		soundModel:   first,
	}
}

func (r *record) latest() *observation { return &r.observations[len(r.observations)-1] }

func (r *record) receiptOf(name string, at time.Time) receipt {
	return r.receipts[slot{instrument: name, at: at.UnixNano()}]
}

func (r *run) noteDelivery(d delivery) {
	name := d.instrument.Name
	key := slot{instrument: name, at: d.at.UnixNano()}
	_, repeated := r.receipts[key]
	r.pending.readings = true
	if repeated && !d.corrects {
		return
	}
	r.pending.late = r.pending.late || r.now.After(d.at) || r.down
	if d.corrects {
		r.correctedAt = r.now
		r.pending.corrected = append(r.pending.corrected, name)
	}
	stale := r.now.Sub(d.at) >= r.staleAfter(d.instrument)
	r.receipts[key] = receipt{measurement: d.measurement, arrived: r.now, oldImport: d.imported && stale}
	if !d.at.Before(r.lastDelivery[name].at) {
		r.lastDelivery[name] = d.measurement
	}
}

func (r *run) noteRevision(next revision) {
	r.pending.notes = append(r.pending.notes, next.note)
	r.editedWhileDown = r.editedWhileDown || r.down
	for _, i := range r.Instruments {
		if definitionOf(next.instruments, i.Name) != definitionOf(r.manifest.instruments, i.Name) {
			r.edited[i.Name] = true
			r.redefined[i.Name] = r.redefined[i.Name] || !isTrimmed(r.manifest.instruments, next.instruments, i.Name)
			r.disturbances = append(r.disturbances, disturbance{event: r.played, at: r.now, kind: anInstrumentEdit})
		}
	}
	for _, release := range next.operators.releases {
		if slices.Contains(r.seenReleases, release) {
			continue
		}
		r.seenReleases = append(r.seenReleases, release)
		r.pending.releases = append(r.pending.releases, release)
		if release.Time.After(origin) {
			r.releasedAt = r.now
		}
		if release.Sensor != "" {
			r.sensorReleasedAt = r.now
			name := firstName(string(release.Sensor))
			r.vouchedFor[slot{instrument: name, at: r.lastDelivery[name].at.UnixNano()}] = true
		}
	}
	r.wasInvalid = r.wasInvalid || next.model.sectionInvalid
	if !next.model.sectionInvalid && next.model.results() != r.soundModel.results() {
		r.pending.formerModels = append(r.pending.formerModels, r.soundModel)
		r.soundModel = next.model
		r.remodelledAt = r.now
	}
}

// results leaves out what changes no result.
func (m model) results() model {
	m.renamed = false
	m.hasDeepRock = false
	m.analysisFails = false // the other analysis goes on as it was
	return m
}

func (r *run) observe(status *v1alpha1.SlopeStatus) {
	if r.store.revalidated > r.revalidated {
		r.revalidated = r.store.revalidated
		r.pending.late = true
	}
	r.observations = append(r.observations, observation{at: r.now, status: status, model: r.manifest.model, happenings: r.pending})
	formerModels := r.pending.formerModels
	r.pending = happenings{}
	if factorIn(status, mainAnalysis) == nil {
		r.pending.formerModels = formerModels // an edit of the model acts once the spec is valid
	}
}

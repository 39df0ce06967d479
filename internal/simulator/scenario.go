package simulator

import (
	"slices"
	"time"
)

// A run counts time in ticks. All trouble is over by troubleTicks. Rounds of calm follow, in which
// people release what needs it, until the slope is Stable or the rounds are used up.
const (
	troubleTicks = 96
	roundTicks   = 28
	calmRounds   = 4
	lastTick     = troubleTicks + calmRounds*roundTicks
)

const day = 24 * time.Hour

// origin is the time of tick 0.
var origin = time.Date(2026, 3, 1, 0, 0, 0, 0, time.UTC)

// Scenario is all that decides a run. Any entry of its lists can be removed, which is how it shrinks.
type Scenario struct {
	Site siteKind
	// Tick is the shortest time between two readings of one instrument.
	Tick time.Duration
	// Search replaces the given circle of the main analysis.
	Search searchKind
	// HoldTicks is the recovery hold.
	HoldTicks float64
	// MarginShare is the recovery margin, as a share of the range of the site's factor.
	MarginShare float64
	// DrainTicks is how long banks take to drain and clay to consolidate. With 0 the spec does not say.
	DrainTicks int
	// CriticalVelocity is in mm a day.
	CriticalVelocity float64
	// WaterLag is the time constant, in ticks, with which groundwater follows the weather.
	WaterLag float64
	// OldMovement is how far the ground had moved before the first reading, in mm, towards OldBearing.
	OldMovement float64
	OldBearing  float64
	// Keep is how many readings the product holds in memory.
	Keep int
	// Hurried has the product work as it does when many slopes worsen at once.
	Hurried bool
	// Staggered gives each instrument a logger of its own, so that no two readings share a message.
	Staggered bool
	NoiseSeed uint64

	Instruments []instrument
	Weather     []weather
	Motions     []motion
	Incidents   []incident
}

type searchKind string

const (
	noSearch          searchKind = ""
	freeSearch        searchKind = "a search"
	searchThroughZone searchKind = "a search through shear zones"
)

// weather builds up over Ramp ticks, stays for Stay, and dies away over Fade.
type weather struct {
	Kind weatherKind
	At   int
	Ramp int
	Stay int
	Fade int
	// Size is 1 for the worst that the site is calibrated for.
	Size float64
}

func (w weather) end() int { return w.At + w.Ramp + w.Stay + w.Fade }

type weatherKind string

const (
	storm    weatherKind = "storm"
	flood    weatherKind = "flood"
	drawdown weatherKind = "drawdown"
)

// motion is one spell of movement on the shear zone.
type motion struct {
	Kind motionKind
	At   int
	For  int
	// Speed is the greatest velocity, in mm a day.
	Speed float64
	// Bearing is in degrees from downhill.
	Bearing float64
}

type motionKind string

const (
	creep   motionKind = "creeps"
	surge   motionKind = "surges"
	failure motionKind = "runs to failure"
)

// incident is a fault or a person's action. It begins at tick At, and is undone For ticks later.
type incident struct {
	Kind incidentKind
	At   int
	For  int
	// Target names an instrument. Where a kind can do without one, empty means the whole slope.
	Target string
	// Dice settles whatever else the kind leaves open.
	Dice uint64
}

type incidentKind string

// Faults of an instrument.
const (
	goesSilent   incidentKind = "goes silent"
	sticks       incidentKind = "sticks"
	hitsEndStop  incidentKind = "hits an end stop"
	losesCable   incidentKind = "loses its cable and reads 0"
	losesChannel incidentKind = "loses one channel, which reads 0"
	sendsNaN     incidentKind = "sends NaN"
	losesDepths  incidentKind = "sends only its upper depths"
)

// Faults of delivery, and of the program.
const (
	arrivesLate      incidentKind = "readings arrive late, as by a slow clock"
	arrivesInBatch   incidentKind = "readings are held back, then sent together"
	arrivesBackfill  incidentKind = "readings are held back, then sent newest first after live ones"
	arrivesTwice     incidentKind = "readings are sent again"
	arrivesByImport  incidentKind = "readings are imported afterwards"
	mistyped         incidentKind = "a value is mistyped, then replaced by an import"
	restarts         incidentKind = "the program restarts"
	staysDown        incidentKind = "the program is down"
	crashes          incidentKind = "the program dies between storing a message and assessing it"
	restartsStoreOff incidentKind = "the program restarts with the store away"
)

// What people do, edits aside.
const (
	acknowledges    incidentKind = "someone acknowledges"
	silences        incidentKind = "someone silences"
	releases        incidentKind = "someone releases"
	releasesOld     incidentKind = "a release from before the run is applied"
	releasesTwice   incidentKind = "someone releases, and the same release is later removed and applied again"
	reappliesAsItIs incidentKind = "the same manifest is applied again"
)

// Edits of an instrument.
const (
	editsField   incidentKind = "a field is edited"
	trimmed      incidentKind = "has its scale trimmed by a thousandth"
	removed      incidentKind = "is removed"
	renamed      incidentKind = "is renamed"
	outOfService incidentKind = "is taken out of service"
	rewired      incidentKind = "is given the topic of an instrument on quiet ground"
)

// Edits of the model.
const (
	strengthens      incidentKind = "the soil is made stronger"
	weakens          incidentKind = "the soil is made a little weaker"
	lowersThresholds incidentKind = "the thresholds are lowered"
	raisesVelocities incidentKind = "the alarm velocities are raised"
	deletesAnalysis  incidentKind = "the second analysis is deleted"
	renamesAnalyses  incidentKind = "the analyses are renamed"
	addsMaterial     incidentKind = "a rock is added that no surface reaches"
	breaksAnalysis   incidentKind = "the main analysis is made to fail"
	breaksSection    incidentKind = "the section is made invalid"
)

var (
	instrumentFaults = []incidentKind{goesSilent, sticks, losesCable, hitsEndStop, losesChannel, sendsNaN, losesDepths}
	deliveryFaults   = []incidentKind{arrivesLate, arrivesInBatch, arrivesBackfill, arrivesByImport, mistyped, arrivesTwice}
	programFaults    = []incidentKind{restarts, restartsStoreOff, crashes, staysDown}
	operatorActions  = []incidentKind{releases, silences, releasesOld, releasesTwice, acknowledges, reappliesAsItIs}
	instrumentEdits  = []incidentKind{editsField, removed, renamed, outOfService, rewired, trimmed}
	modelEdits       = []incidentKind{
		renamesAnalyses, addsMaterial, weakens, breaksAnalysis, breaksSection,
		strengthens, lowersThresholds, raisesVelocities, deletesAnalysis,
	}
)

func (i incident) end() int { return min(i.At+i.For, troubleTicks) }

func (i incident) lastsAt(tick int) bool { return tick >= i.At && tick < i.end() }

func (i incident) reaches(name string) bool { return i.Target == "" || i.Target == name }

func (i incident) among(kinds []incidentKind) bool { return slices.Contains(kinds, i.Kind) }

func (s *Scenario) timeOf(tick int) time.Time { return origin.Add(time.Duration(tick) * s.Tick) }

func (s *Scenario) tickOf(at time.Time) int { return int(at.Sub(origin) / s.Tick) }

func (s *Scenario) hold() time.Duration { return time.Duration(s.HoldTicks * float64(s.Tick)) }

func (s *Scenario) instrumentNamed(name string) (instrument, bool) {
	for _, candidate := range s.Instruments {
		if candidate.Name == name {
			return candidate, true
		}
	}
	return instrument{}, false
}

// twin is the same world and the same instruments, with prompt delivery, no restart and no people.
func (s *Scenario) twin() *Scenario {
	twin := *s
	twin.Incidents = nil
	for _, i := range s.Incidents {
		if i.among(instrumentFaults) {
			twin.Incidents = append(twin.Incidents, i)
		}
	}
	return &twin
}

package simulator

import (
	"slices"
	"time"
)

// script is all that will happen to the product, in order. It does not depend on what the product does.
type script struct {
	*Scenario
	site   *site
	world  []truth
	events []event
}

// event is one thing that happens to the product.
type event struct {
	at   time.Time
	kind eventKind
	// deliveries belong to a message or an import, and revision to an applied manifest.
	deliveries []delivery
	revision   *revision
}

type eventKind string

const (
	message      eventKind = "a message arrives"
	fileImport   eventKind = "a file is imported"
	applied      eventKind = "a manifest is applied"
	stop         eventKind = "the program stops"
	lastMessage  eventKind = "a message is stored, and the program dies before assessing it"
	start        eventKind = "the program starts"
	storeAway    eventKind = "the store goes away"
	storeBack    eventKind = "the store is back"
	endOfRound   eventKind = "a round of calm ends"
	endOfTrouble eventKind = "all trouble is over"
)

// period is a time in which the program or the store is away.
type period struct {
	from, until time.Time
	// crash says that the program still stores the first message of the period.
	crash bool
}

func (p period) holds(at time.Time) bool { return at.After(p.from) && at.Before(p.until) }

// momentOf is when an incident acts at a tick: after the tick's readings, and apart from other incidents.
func (s *Scenario) momentOf(tick, incidentIndex int) time.Time {
	return s.timeOf(tick).Add(15*time.Second + time.Duration(incidentIndex)*time.Second)
}

func scriptOf(s *Scenario) *script {
	sc := &script{Scenario: s, site: sites[s.Site], world: worldOf(s)}
	downtimes, outages := s.absences()
	for _, p := range outages {
		sc.events = append(sc.events, event{at: p.from, kind: storeAway}, event{at: p.until, kind: storeBack})
	}
	for _, p := range downtimes {
		sc.events = append(sc.events, event{at: p.from, kind: stop}, event{at: p.until, kind: start})
	}
	sc.addDeliveries(deliveriesOf(s, sc.world, measurementsOf(s, sc.world)), downtimes, outages)
	sc.events = append(sc.events, revisionsOf(s)...)
	// The latest of the delayed readings have arrived by settledTick.
	const settledTick = troubleTicks + 8
	sc.events = append(sc.events, event{at: s.timeOf(settledTick).Add(45 * time.Second), kind: endOfTrouble})
	for round := 1; round <= calmRounds; round++ {
		sc.events = append(sc.events, event{at: s.timeOf(troubleTicks + round*roundTicks).Add(45 * time.Second), kind: endOfRound})
	}
	slices.SortStableFunc(sc.events, func(a, b event) int { return a.at.Compare(b.at) })
	return sc
}

// absences returns when the program is down, and when the store is away. A fault of the program that
// would overlap an earlier one is left out.
func (s *Scenario) absences() (downtimes, outages []period) {
	var taken []period
	for n, i := range s.Incidents {
		if !i.among(programFaults) {
			continue
		}
		from := s.momentOf(i.At, n)
		whole := period{from: from, until: s.momentOf(min(i.end(), i.At+longestDelay), n).Add(time.Millisecond)}
		overlaps := func(p period) bool { return p.from.Before(whole.until) && whole.from.Before(p.until) }
		if slices.ContainsFunc(taken, overlaps) {
			continue
		}
		taken = append(taken, whole)
		down := period{from: from, until: from}
		switch i.Kind {
		case staysDown:
			down = whole
		case crashes:
			down = period{from: from, until: s.momentOf(i.At+1, n), crash: true}
		}
		downtimes = append(downtimes, down)
		alsoLosesStore := i.Kind == crashes && i.Dice%2 == 1
		if i.Kind == restartsStoreOff || alsoLosesStore {
			outages = append(outages, whole)
		}
	}
	return downtimes, outages
}

// addDeliveries makes one event of all that arrives together. Messages wait at the broker while the
// program is down, and an import waits for the store.
func (sc *script) addDeliveries(deliveries []delivery, downtimes, outages []period) {
	var events []event
	for _, d := range deliveries {
		next := event{at: d.arrives, kind: message}
		if d.imported {
			next.kind = fileImport
		}
		last := len(events) - 1
		if last < 0 || events[last].kind != next.kind || !events[last].at.Equal(next.at) {
			events = append(events, next)
			last++
		}
		events[last].deliveries = append(events[last].deliveries, d)
	}
	for _, p := range downtimes {
		postpone(events, message, p)
	}
	for _, p := range slices.Concat(outages, downtimes) {
		p.crash = false
		postpone(events, fileImport, p)
	}
	sc.events = append(sc.events, events...)
}

func postpone(events []event, kind eventKind, p period) {
	for n := range events {
		e := &events[n]
		switch {
		case e.kind != kind || !p.holds(e.at):
		case p.crash:
			e.kind = lastMessage
			p.crash = false
		default:
			e.at = p.until.Add(time.Millisecond)
		}
	}
}

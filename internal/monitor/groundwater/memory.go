package groundwater

import (
	"math"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/solver"
)

// Memory is what the ground remembers: banks that are still wet after a drawdown, and the peak
// pressure in undrained clay. It is a function of the valid readings and of releases.
type Memory struct {
	Places []Place
	// DrainedAt is the time of the newest reading when a release last drained the ground.
	DrainedAt time.Time
}

// Place is what one part of the section remembers. It outlives the instrument that read it, and
// passes to the next that reads the same ground.
type Place struct {
	Instrument string
	// Tip is set for the ground at a piezometer, and Reach for the banks of a pool.
	Tip   solver.Point
	Reach solver.Range
	// Head was read at the time At, when the ground was still wet up to WetTo. At is zero
	// while the place waits for its past to be read again.
	Head, WetTo float64
	At          time.Time
	// PoolMoved is how far the pools have moved since a piezometer was read, as of PoolReadAt.
	// PoolRise is the most that this has been.
	PoolMoved, PoolRise float64
	PoolReadAt          time.Time
}

func (p *Place) isPool() bool { return p.Reach.From != p.Reach.To }

// isAt says that a point reads this ground.
func (p *Place) isAt(point *Point) bool {
	if point.Pool == nil {
		return !p.isPool() && p.Tip == point.Tip
	}
	reach := point.Pool.Reach
	return p.isPool() && p.Reach.From < reach.To && p.Reach.To > reach.From
}

// Clone returns a memory that shares nothing with this one.
func (m *Memory) Clone() Memory {
	return Memory{Places: slices.Clone(m.Places), DrainedAt: m.DrainedAt}
}

// Of returns the place that an instrument last read, or nil.
func (m *Memory) Of(instrument string) *Place {
	for i := range m.Places {
		if m.Places[i].Instrument == instrument {
			return &m.Places[i]
		}
	}
	return nil
}

// own returns the place that a point's instrument last read, if that is still the point's ground.
// A piezometer whose tip was edited keeps its place, since the edit corrects where it always was.
func (m *Memory) own(point *Point) *Place {
	place := m.Of(point.Instrument)
	if place == nil {
		return nil
	}
	bothPiezometers := point.Pool == nil && !place.isPool()
	if bothPiezometers || place.isAt(point) {
		return place
	}
	return nil
}

// Set adds a place, or replaces the one that its instrument last read.
func (m *Memory) Set(place Place) {
	if known := m.Of(place.Instrument); known != nil {
		*known = place
		return
	}
	m.Places = append(m.Places, place)
}

// Observe takes in a valid reading.
func (m *Memory) Observe(site *Site, point *Point, head float64, at time.Time) {
	next := Place{Instrument: point.Instrument, Tip: point.Tip, Head: head, WetTo: head, At: at}
	if point.Pool != nil {
		next.Tip = solver.Point{}
		next.Reach = point.Pool.Reach
	}
	switch last := m.own(point); {
	case last == nil:
		next.WetTo = m.wetAtFirst(site, point, head, at)
		if point.hasBanks() {
			banks := point.Pool.Banks
			m.movePool(head-banks.levelBeforeFirst(), at.Add(-banks.ReadTogether), at)
		}
	case last.At.IsZero():
		// What came before this reading is not known here. Recall adds it later.
	case !at.After(last.At):
		// This is the same reading under a new calibration. The earlier ones were as wrong as it was.
		next.WetTo = last.WetTo + head - last.Head
		next.PoolMoved, next.PoolRise = last.PoolMoved, last.PoolRise
		next.PoolReadAt = last.PoolReadAt
	default:
		next.WetTo = site.wetAfter(point, last, head, at)
		if point.hasBanks() {
			m.movePool(head-last.Head, at, at)
		}
	}
	m.Set(next)
}

// wetAfter returns how high the ground is wet at a reading. Between two readings the water is taken to
// have stood at the higher of them, so the ground drains only towards that.
func (s *Site) wetAfter(point *Point, last *Place, head float64, at time.Time) float64 {
	stood := max(last.Head, head)
	elapsed := max(0, at.Sub(last.At))
	switch {
	case point.hasBanks():
		return max(stood, last.WetTo-point.Pool.Banks.drained(elapsed))
	case point.Pool == nil && s.ConsolidatesIn > 0:
		return stood + s.excessAfter(last.WetTo-stood, elapsed)
	}
	return head
}

// excessAfter returns what is left of a peak's excess head. It falls to a tenth in ConsolidatesIn.
func (s *Site) excessAfter(excess float64, elapsed time.Duration) float64 {
	return max(0, excess) * math.Pow(0.1, elapsed.Seconds()/s.ConsolidatesIn.Seconds())
}

// wetAtFirst returns how high the ground is wet at an instrument's first reading. The instrument
// has seen nothing of the past, so it takes what the ground already remembers.
func (m *Memory) wetAtFirst(site *Site, point *Point, head float64, at time.Time) float64 {
	wetTo := head
	known := false
	for i := range m.Places {
		switch other := &m.Places[i]; {
		case other.At.IsZero():
		case other.isAt(point):
			known = true
			wetTo = max(wetTo, site.wetAfter(point, other, head, at))
		case point.Pool == nil && !other.isPool() && site.ConsolidatesIn > 0:
			// Clay that nobody read is taken to be as far under its peak as any that was read.
			wetTo = max(wetTo, head+site.excessAfter(other.WetTo-other.Head, max(0, at.Sub(other.At))))
		}
	}
	if point.hasBanks() && !known {
		return point.Pool.Banks.wetAtFirst(head)
	}
	return wetTo
}

// movePool notes a change of a pool's level for the piezometers that were read before it.
func (m *Memory) movePool(change float64, readBefore, at time.Time) {
	for i := range m.Places {
		place := &m.Places[i]
		if place.isPool() || !place.At.Before(readBefore) || at.Before(place.PoolReadAt) {
			continue
		}
		place.PoolMoved += change
		place.PoolRise = max(place.PoolRise, math.Round(100*place.PoolMoved)/100)
		place.PoolReadAt = at
	}
}

// Drain takes a person's word that the ground at a point has drained down to its last reading.
func (m *Memory) Drain(point *Point, newestReading time.Time) {
	m.DrainedAt = newestReading
	if place := m.own(point); place != nil {
		place.WetTo = place.Head
	}
}

// LevelAt returns the water at a point that has some head, with what the ground there remembers.
func (m *Memory) LevelAt(site *Site, point *Point, head float64) Level {
	place := m.own(point)
	if place == nil || place.At.IsZero() {
		return site.Level(point, head, nil, 0)
	}
	return site.Level(point, head, &place.WetTo, place.PoolRise)
}

// Level returns the water at a point from its parts. wetTo is nil if nothing is known of the past.
func (s *Site) Level(point *Point, head float64, wetTo *float64, poolRise float64) Level {
	level := Level{Known: true, Head: head}
	millimetre := s.Metre / 1000
	switch {
	case point.hasBanks() && wetTo == nil:
		level.StillWet, level.WetTo = true, point.Pool.Banks.wetAtFirst(head)
	case point.hasBanks():
		level.StillWet, level.WetTo = true, max(head, *wetTo)
	case point.Pool != nil:
	case s.ConsolidatesIn > 0 && wetTo != nil && *wetTo >= head+millimetre:
		level.StillWet, level.WetTo = true, *wetTo
	}
	if point.Pool == nil {
		level.PoolRise = poolRise
	}
	return level
}

// mostUnread bounds the places that no instrument reads any longer.
const mostUnread = 32

// Prune forgets the oldest of the places that no point of a site reads, if there are too many.
func (m *Memory) Prune(site *Site) {
	unread := func(place Place) bool {
		return !slices.ContainsFunc(site.Points, func(p *Point) bool { return p != nil && p.Instrument == place.Instrument })
	}
	var times []time.Time
	for _, place := range m.Places {
		if unread(place) {
			times = append(times, place.At)
		}
	}
	if len(times) <= mostUnread {
		return
	}
	slices.SortFunc(times, time.Time.Compare)
	oldestKept := times[len(times)-mostUnread]
	m.Places = slices.DeleteFunc(m.Places, func(place Place) bool { return unread(place) && place.At.Before(oldestKept) })
}

// Rewound returns the memory from which to read the past again. It knows which places there are,
// so that it assumes no full pool before their first readings, and nothing else.
func (m *Memory) Rewound() Memory {
	var out Memory
	for _, place := range m.Places {
		out.Places = append(out.Places, Place{Instrument: place.Instrument, Tip: place.Tip, Reach: place.Reach})
	}
	return out
}

// Recall joins a place as it was on record to the same place as it was worked out again. The
// wetter of the two counts, since either may rest on readings that the other lacks.
func (m *Memory) Recall(recorded Place) {
	if again := m.Of(recorded.Instrument); again != nil && !again.At.IsZero() {
		if !again.At.Before(recorded.At) {
			recorded.Head, recorded.At = again.Head, again.At
		}
		recorded.WetTo = max(recorded.WetTo, again.WetTo)
	}
	if !recorded.PoolReadAt.IsZero() {
		// The pool's readings up to then are counted already.
		recorded.PoolReadAt = recorded.PoolReadAt.Add(time.Nanosecond)
	}
	m.Set(recorded)
}

// Has says that a reading at a point is the last that this place has had.
func (p *Place) Has(point *Point, head float64, at time.Time) bool {
	if point.Pool != nil && p.Reach != point.Pool.Reach || point.Pool == nil && !p.isAt(point) {
		return false
	}
	return p.Head == head && p.At.Equal(at)
}

package assess

import (
	"context"
	"math"
	"slices"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/sensors"
)

// state is all that the fold carries from one instant to the next.
type state struct {
	// at is the time of the last event, and folded counts the events.
	at     time.Time
	folded int
	tracks []track
	dangers
	// last is the moment at that time. It is never changed.
	last *moment
}

// track is what is known of one sensor. Its JSON is stored in status.
type track struct {
	instrument.Track
	// Waived says that a person has released the danger that its last good reading held.
	Waived bool `json:"waived,omitempty"`
	// Recalibrated is the time of its last reading under an earlier calibration.
	Recalibrated time.Time `json:"recalibrated,omitzero"`
	// Water is where Good put the water when the track was last saved.
	Water *water `json:"water,omitempty"`
	// Moves is nil but for a sensor of movement, since it is four times as large as all the rest.
	Moves *follower `json:"moves,omitempty"`
	// WetTo is the elevation up to which a level gauge's banks were wet at Good, or a piezometer's peak.
	WetTo *float64 `json:"wetTo,omitempty"`
	// PoolMoved is how far the pools have moved since a piezometer's Good, and PoolRise the most that this has been.
	PoolMoved float64 `json:"poolMoved,omitempty"`
	PoolRise  float64 `json:"poolRise,omitempty"`

	// live is as in the event of its last reading.
	live bool
	// newlyDoubted says that its doubt rests on a reading that no earlier process had.
	newlyDoubted bool
	// standIn is a later value, for times from which none of its readings is held.
	standIn *float64
}

func (s *state) clone() *state {
	out := *s
	out.tracks = slices.Clone(s.tracks)
	for i := range out.tracks {
		out.tracks[i].Moves = out.tracks[i].Moves.clone()
	}
	return &out
}

// newest returns the time of the newest reading.
func (s *state) newest() (at time.Time) {
	for i := range s.tracks {
		if last := s.tracks[i].Last(); last != nil {
			at = latest(at, last.Time)
		}
	}
	return at
}

// moment is the slope at one instant, after all its events.
type moment struct {
	at    time.Time
	water setting
	// doubted has the pools at levels that are not believed, if there are any.
	doubted       *setting
	motion, spill call
	// deaf says that a sensor which bears on the state has no reading that is fresh and believed. If
	// none is, staleAt is when the first will be.
	deaf    bool
	staleAt time.Time
	// live says that it rests on something that no earlier process judged, and fresh that it has an
	// event which this one had not.
	live, fresh bool
	// read names the sensors that were read at this instant.
	read []int
	// known is what is on record for this time, and rapid the latches that begin at it.
	known []*dangers
	rapid []latch
}

// read takes the events of one instant through the test of quality, and the rules of movement.
func (s *state) read(p *Plan, events []*event, v *Verdict) *moment {
	m := &moment{at: events[0].at}
	for _, e := range events {
		m.fresh = m.fresh || (e.live && !e.folded)
		switch e.folded = true; e.kind {
		case aReading:
			s.take(p, e, m, v)
		case oldHistory:
			if f := s.tracks[e.sensor].Moves; f != nil {
				f.Learn(&p.Sensors[e.sensor], e.reading)
			}
		case aFault:
			t := &s.tracks[e.sensor]
			if e.reason == instrument.Unresponsive {
				t.DoubtAnswer(p.mounts[e.sensor].well, e.at, e.cause)
			} else if t.Fault(e.at, e.reason, e.cause, e.sure); e.reading != nil && (t.Last() == nil || e.at.After(t.Last().Time)) {
				t.Latest = e.reading
			}
		case knownTrack:
			s.tracks[e.sensor].become(p, e.sensor, e.track)
		case knownDangers:
			m.known = append(m.known, e.dangers)
		case aLook:
			m.live = true
		}
	}
	s.confer(p, v)
	s.concur(p, m)
	s.at, s.folded = m.at, s.folded+len(events)
	s.describe(p, m)
	return m
}

func (s *state) take(p *Plan, e *event, m *moment, v *Verdict) {
	t, r, believed := &s.tracks[e.sensor], e.reading, false
	if t.Doubt != nil && !t.newlyDoubted && e.wasBelieved() && r.Time.After(t.Doubt.Last) {
		t.Release() // for a reason that the store does not hold
	}
	switch {
	case t.Good != nil && !r.Time.After(t.Good.Time):
		return
	case r.RawOnly:
		t.Latest = r
		return
	case p.mounts[e.sensor].well != nil:
		last := t.Good
		if believed = t.JudgeWater(p.mounts[e.sensor].well, r); believed {
			t.soak(p, e.sensor, last, r)
			s.inheritPeak(p, e.sensor, last, r)
			s.outdate(p, e.sensor, last, r)
		}
	case r.Kind.Moves():
		if believed = t.follow(p, e.sensor, r); believed && e.live && t.Moves.IsRapid() && !p.Sensors[e.sensor].OutOfService {
			m.rapid = append(m.rapid, rapidLatch(r.Sensor, r.Time))
		}
	case r.Kind == sensors.Barometer:
		believed = t.JudgeAir(r)
	default:
		believed = t.Judge(r)
	}
	if t.Doubt != nil && t.Doubt.Since.Equal(r.Time) {
		t.newlyDoubted = e.live || t.live
	}
	flag := ""
	if t.live, t.Waived = e.live, t.Waived && !believed; !believed && t.Doubt != nil {
		flag = string(t.Doubt.Reason)
	}
	if m.read = append(m.read, e.sensor); e.live && flag != e.flag {
		e.flag = flag
		v.flag(r, flag)
	}
}

// wasBelieved says that an earlier process judged a reading of water or air, and left it no flag.
func (e *event) wasBelieved() bool {
	r := e.reading
	return !e.live && !r.Kind.Moves() && r.Suspect == "" && r.Calibration != 0 && !r.Imported
}

// become takes over a track that is on record, but for a longer history of movement, and for a doubt
// that late readings have raised and nobody has answered.
func (t *track) become(p *Plan, i int, known *track) {
	if d := t.Doubt; d != nil && d.Reason == instrument.SuddenFall && t.newlyDoubted && d.Since.After(latest(known.Released, known.Recalibrated)) &&
		known.Good != nil && t.Latest != nil && t.Latest.Time.Equal(known.Good.Time) && !known.Waived {
		return
	}
	own := t.Moves
	*t = *known
	if t.live, t.Moves = false, p.followerOf(i, known.Moves); t.Moves != nil {
		t.Moves.KeepLonger(&own.Displacement, &p.Sensors[i], known.Good)
		t.Moves.judge(p, i, t.Good)
	}
}

// confer lets sudden falls bear each other out.
func (s *state) confer(p *Plan, v *Verdict) {
	if !slices.ContainsFunc(s.tracks, func(t track) bool { return t.Doubt != nil && t.Doubt.Reason == instrument.SuddenFall }) {
		return
	}
	var all []instrument.Neighbour
	var tracks []*track
	for i := range s.tracks {
		if p.drivesWater(i) {
			all, tracks = append(all, instrument.Neighbour{Well: p.mounts[i].well, Track: &s.tracks[i].Track}), append(tracks, &s.tracks[i])
		}
	}
	for _, i := range instrument.Confer(all) {
		if tracks[i].Waived = false; tracks[i].live {
			v.flag(tracks[i].Good, "")
		}
	}
}

// bears says that no danger can end without sensor i. Rain changes no factor.
func (p *Plan) bears(i int) bool {
	return !p.Sensors[i].OutOfService && p.Sensors[i].Kind != sensors.RainGauge
}

// describe fills in what the sensors say at a moment. One that is silent or suspect keeps its last
// good value.
func (s *state) describe(p *Plan, m *moment) {
	m.water.values = make([]float64, len(s.tracks))
	var doubtedPools []int
	for i := range s.tracks {
		t := &s.tracks[i]
		switch m.water.values[i] = math.NaN(); {
		case t.Waived:
		case t.Good != nil:
			m.water.values[i] = t.Good.Value
		case t.standIn != nil:
			m.water.values[i] = *t.standIn
		}
		if t.WetTo != nil || t.PoolRise > 0 {
			m.water.wet = append(append(m.water.wet, make([]wetness, i-len(m.water.wet))...), wetness{t.WetTo, t.PoolRise})
		}
		if !p.bears(i) {
			continue
		}
		if m.live = m.live || t.live; t.Good != nil {
			m.staleAt = earliestOf(m.staleAt, t.Good.Time.Add(p.Sensors[i].StaleAfter))
		}
		if m.deaf = m.deaf || t.Good == nil || t.Doubt != nil || t.Waived; t.Waived {
			continue
		}
		if p.Sensors[i].Kind == sensors.LevelGauge && t.Doubt != nil && t.Latest != nil && !t.Latest.RawOnly {
			doubtedPools = append(doubtedPools, i)
		}
		if crest := p.mounts[i].crest; crest != nil && m.spill.danger == "" {
			m.spill = p.spill(p.Sensors[i].Name, p.Head(i, m.water.values[i]), crest)
		}
		if t.Moves != nil {
			t.Moves.describe(p, i, m)
		}
	}
	m.deaf = m.deaf || (!m.staleAt.IsZero() && !m.at.Before(m.staleAt))
	s.doubtPools(p, m, doubtedPools)
}

// doubtPools gives a moment the water that some suspect gauges show.
func (s *state) doubtPools(p *Plan, m *moment, doubtedPools []int) {
	if doubtedPools != nil {
		m.doubted = &setting{slices.Clone(m.water.values), m.water.gates, slices.Concat(m.water.wet, make([]wetness, len(s.tracks)-len(m.water.wet)))}
	}
	for _, i := range doubtedPools {
		if over := p.spill(p.Sensors[i].Name, p.Head(i, s.tracks[i].Latest.Value), p.mounts[i].crest); over.danger != "" && m.spill.danger == "" {
			m.spill = over
			m.spill.text += ", if its suspect gauge is right"
		}
		if m.doubted.values[i] = s.tracks[i].Latest.Value; p.mounts[i].banks != nil && !math.IsNaN(m.water.values[i]) {
			m.doubted.wet[i].to = new(p.wetTo(i, m.water.values[i], s.tracks[i].WetTo, 0))
		}
	}
}

// judge takes moments through the analyses and the rules. The analyses cost the most by far, so they
// are run for many moments together. present says that the last moment is the newest.
func (t *Timeline) judge(ctx context.Context, moments []*moment, present bool, v *Verdict) {
	s := t.head
	// What an earlier process judged matters only while a danger stands.
	first := slices.IndexFunc(moments, func(m *moment) bool { return m.live || m.known != nil || s.held() != v1alpha1.Stable })
	if first < 0 {
		s.last = moments[len(moments)-1]
		return
	}
	if first > 0 {
		s.last, moments = moments[first-1], moments[first:]
	}
	settings := make([]*setting, len(moments))
	for i, m := range moments {
		settings[i] = &m.water
	}
	if present {
		t.grader.exact(ctx, settings[len(settings)-1], v)
	}
	var wettest *moment
	state := v1alpha1.Stable
	for i, g := range t.grader.grades(ctx, settings) {
		m := moments[i]
		t.ended = s.step(t.plan, m, s.last, func() finding { return t.apply(ctx, m, g) }, t.ended)
		if s.last = m; m.fresh && (wettest == nil || t.plan.height(&m.water) > t.plan.height(&wettest.water)) {
			wettest, state = m, s.held()
		}
	}
	if wettest != nil && !(present && t.plan.height(&wettest.water) <= t.plan.height(&s.last.water)) {
		r := t.grader.exact(ctx, &wettest.water, nil)
		v.Lows = append(v.Lows, v1alpha1.SlopeStatus{AssessedTime: new(metav1.NewMicroTime(wettest.at)), State: state, FactorOfSafety: r.factor, Analyses: r.analyses})
	}
}

// unfold turns a state back into events on a blank one, so that earlier readings can be folded in.
// Each sensor goes where its last good reading was. The dangers go where every sensor was still
// known, since readings yet to come may change what followed.
func (s *state) unfold(p *Plan, edited time.Time) (blank *state, events []*event) {
	blank = &state{tracks: make([]track, len(s.tracks)), last: &moment{}}
	anchor := s.at
	for i := range s.tracks {
		t, at := &s.tracks[i], dawn
		blank.tracks[i].Moves = p.followerOf(i, nil)
		if blank.tracks[i].Recalibrated = t.Recalibrated; t.Good != nil {
			if at = t.Good.Time; !t.Waived {
				blank.tracks[i].standIn = &t.Good.Value
			}
		}
		events = append(events, &event{at: at, kind: knownTrack, sensor: i, detail: &detail{track: t}})
		if t.Latest != nil && t.Latest.Time.After(at) {
			events = append(events, &event{at: t.Latest.Time, sensor: i, reading: t.Latest})
		}
		if p.bears(i) && t.Good != nil {
			anchor = earliestOf(anchor, at)
		}
	}
	for _, l := range s.Levels {
		if anchor = latest(anchor, l.From); !l.ClearSince.IsZero() {
			anchor = latest(anchor, s.at)
		}
	}
	return blank, append(events, &event{at: latest(anchor, edited), kind: knownDangers, detail: &detail{dangers: &s.dangers}})
}

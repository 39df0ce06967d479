package simulator

import (
	"io"
	"slices"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/sensors"
)

// run plays a script to the product, and keeps what the laws may look at.
type run struct {
	*script
	product *product
	store   *store
	now     time.Time
	// played counts the events so far.
	played int
	down   bool
	// finished says that the slope has recovered, or has had its last chance to.
	finished bool

	// manifest is the one in force. routes are its instruments', and writtenRoutes those that people last wrote.
	manifest      revision
	routes        map[string]route
	writtenRoutes map[string]route
	// leftOut is not nil in a run that leaves out a disturbance, and all later ones of its kind.
	leftOut *disturbance

	record
	// factors are those that the account of the water has solved.
	factors map[waterLevels]float64
	// judge is nil in a run that is only there to be compared with.
	judge *judge
	trace io.Writer
}

func newRun(sc *script) *run {
	r := &run{script: sc, store: newStore(), now: origin, manifest: sc.firstRevision(), factors: map[waterLevels]float64{}}
	r.record = newRecord(r.manifest.model)
	r.routes = sc.routesUnder(r.manifest.instruments)
	r.writtenRoutes = r.routes
	r.product = newProduct(sc.slopeOf(r.manifest), r.store, sc.Scenario)
	return r
}

// playUntil plays the events up to a time, and wakes the product whenever it has asked for that.
func (r *run) playUntil(until time.Time) {
	for r.played < len(r.events) && !r.finished && !r.events[r.played].at.After(until) {
		e := r.events[r.played]
		r.waitUntil(e.at)
		r.play(e)
		r.played++
	}
	if !r.finished {
		r.waitUntil(until)
	}
}

func (r *run) playAll() { r.playUntil(r.events[len(r.events)-1].at) }

func (r *run) waitUntil(at time.Time) {
	for !r.down && !r.product.wakeAt.IsZero() && !r.product.wakeAt.After(at) {
		r.now = r.product.wakeAt
		r.assess()
	}
	if at.After(r.now) {
		r.now = at
	}
}

func (r *run) leavesOut(kind disturbanceKind) bool {
	return r.leftOut != nil && r.leftOut.kind == kind && r.played >= r.leftOut.event
}

func (r *run) play(e event) {
	switch e.kind {
	case message, lastMessage, fileImport:
		r.traceEvent(e)
		r.receive(e)
	case applied:
		r.assess() // so that what the manifest does is seen apart from what time has done
		r.traceEvent(e)
		r.apply(*e.revision)
	case stop:
		r.stop(e)
		return
	case start:
		r.traceEvent(e)
		r.start()
	case storeAway, storeBack:
		r.traceEvent(e)
		r.store.away = e.kind == storeAway && !r.leavesOut(aRestart)
		if e.kind == storeAway {
			return
		}
		r.pending.late = true
	case endOfTrouble, endOfRound:
		r.assess()
		r.traceEvent(e)
		r.takeStock(e.kind)
		return
	}
	// Events of one instant, such as the messages that waited for a start, are assessed together.
	next := r.played + 1
	moreAtOnce := e.kind == message && next < len(r.events) && r.events[next].kind == message && r.events[next].at.Equal(e.at)
	if !moreAtOnce {
		r.assess()
	}
}

func (r *run) stop(e event) {
	if r.leavesOut(aRestart) {
		return
	}
	r.assess()
	r.traceEvent(e)
	r.product.save()
	r.down = true
	r.disturbances = append(r.disturbances, disturbance{event: r.played, at: r.now, kind: aRestart})
}

func (r *run) start() {
	if !r.down {
		return
	}
	r.down = false
	r.pending.restarted = true
	r.pending.late = r.pending.late || r.now.After(r.latest().at) // a hold may have ended meanwhile
	r.restartedAt = r.now
	r.product.start()
}

// receive hands over the deliveries of a message or a file, under the names that the spec now has for them.
func (r *run) receive(e event) {
	var arrivals []arrival
	for _, d := range e.deliveries {
		way := r.writtenRoutes[d.instrument.Name]
		if way.name == "" || way != r.routes[d.instrument.Name] {
			continue
		}
		if way.topic != "" {
			d.values = r.measure(d.instrument, r.world[0], d.tick)
		}
		arrivals = append(arrivals, arrival{sensor: way.name, sample: pack(d.instrument, d.at, slices.Clone(d.values))})
		r.noteDelivery(d)
	}
	if e.kind == fileImport {
		r.product.importFile(arrivals, r.now)
	} else {
		r.product.accept(arrivals, r.now)
	}
}

func (r *run) apply(next revision) {
	r.writtenRoutes = r.routesUnder(next.instruments)
	if r.leavesOut(anInstrumentEdit) {
		next.instruments = r.manifest.instruments
	}
	r.noteRevision(next)
	r.manifest = next
	r.routes = r.routesUnder(next.instruments)
	r.product.apply(r.slopeOf(next))
}

func (r *run) assess() {
	if r.down {
		return
	}
	out := r.product.assess(r.now)
	r.pending.sent = append(r.pending.sent, out.sent...)
	if out.status == nil {
		return
	}
	r.observe(out.status)
	r.traceObservation()
	if r.judge != nil {
		r.judge.step()
	}
}

// takeStock ends the run if the slope has recovered, and otherwise has people release what is left.
func (r *run) takeStock(kind eventKind) {
	if r.judge != nil {
		r.judge.takeStock(kind)
	}
	if kind != endOfRound {
		return
	}
	r.finished = hasRecovered(r.latest().status) || r.played == len(r.events)-1
	if r.finished {
		return
	}
	release := v1alpha1.Release{By: "the engineer", Note: "all is calm", Time: metav1.NewTime(r.now)}
	next := r.manifest
	for _, sensor := range r.latest().status.Sensors {
		if sensor.Health == v1alpha1.Suspect {
			ofSensor := release
			ofSensor.Sensor = v1alpha1.SensorName(sensor.Name)
			next.operators = next.operators.withRelease(ofSensor)
		}
	}
	next.operators = next.operators.withRelease(release)
	next.note = "the slope and its suspect instruments are released"
	r.traceEvent(event{kind: applied, revision: &next})
	r.apply(next)
	r.assess()
}

// stored returns an instrument's stored readings, oldest first.
func (r *run) stored(i instrument) []sensors.Reading { return r.store.readings[i.Name] }

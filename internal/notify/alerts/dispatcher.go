package alerts

import (
	"context"
	"errors"
	"log/slog"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"k8s.io/apimachinery/pkg/util/wait"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
)

// Dispatcher gives each receiver a line of its own, so that a dead one holds up no other.
type Dispatcher struct {
	outbox *outbox
	routes atomic.Pointer[routes]
	// routing is held to replace the routes, and read while debts are made for them.
	routing sync.RWMutex
	// retired names the receivers of earlier routes. It belongs to the one caller of Configure.
	retired map[string]bool
	log     *slog.Logger
	// Delivered is told of each alert that is owed no longer; Delivery says whether all its
	// receivers took it. Set it before Run.
	Delivered func(Alert)
	// Attempted is told of each delivery, and of the first failure of each. Set it before Run.
	Attempted func(receiver string, alert Alert, failure error)

	// Shard tells this controller's own troubles from those of the others that share its receivers.
	Shard string

	// reporting keeps the alerts about Slopewatch itself in order.
	reporting sync.Mutex

	mu sync.Mutex
	// debts holds all that is owed, to receivers that are no longer configured too.
	debts map[slot]*debt
	// owed counts the receivers that have yet to take each alert, and stranded marks the alerts
	// that are owed to one that is no longer configured.
	owed      map[string]int
	stranded  map[string]bool
	givenUp   map[string]givenUp
	standing  map[v1alpha1.Subject]Alert
	addresses map[string]*v1alpha1.Slope
}

// Open loads what is still owed from the file at path.
func Open(path string, receivers []Receiver, log *slog.Logger) (*Dispatcher, error) {
	box, err := openOutbox(path, log)
	if err != nil {
		return nil, err
	}
	d := &Dispatcher{
		outbox: box, log: log, Delivered: func(Alert) {}, Attempted: func(string, Alert, error) {}, addresses: map[string]*v1alpha1.Slope{}, retired: map[string]bool{},
		debts: map[slot]*debt{}, owed: map[string]int{}, stranded: map[string]bool{}, givenUp: map[string]givenUp{}, standing: map[v1alpha1.Subject]Alert{},
	}
	d.routes.Store(d.newRoutes(Config{Receivers: receivers}))
	var debts []*debt
	err = errors.Join(
		readAll(box, owedBucket, func(at slot, owed *debt) { owed.slot, debts = at, append(debts, owed) }),
		readAll(box, givenUpBucket, func(at slot, lost *givenUp) { d.givenUp[at.key] = *lost }),
		readAll(box, addressBucket, func(at slot, slope *v1alpha1.Slope) { d.addresses[at.key] = slope }),
		readAll(box, standingBucket, func(_ slot, last *Alert) { d.standing[last.Subject] = *last }),
	)
	debts, unread := d.handOver(debts)
	d.enqueue(debts)
	return d, errors.Join(err, unread)
}

// Close saves what it can and releases the file. Run must have returned.
func (d *Dispatcher) Close() error { return d.outbox.close() }

// CopyInto writes a copy of the file into a folder.
func (d *Dispatcher) CopyInto(folder string) error {
	return errors.Join(d.outbox.save(), d.outbox.file.CopyInto(folder))
}

// Salvaged says that the outbox was found damaged, so that a verdict which it remembers may list
// alerts whose debts are lost.
func (d *Dispatcher) Salvaged() bool { return d.outbox.file.Repairs() > 0 }

// Run delivers until ctx ends.
func (d *Dispatcher) Run(ctx context.Context) {
	var running sync.WaitGroup
	defer running.Wait()
	running.Go(func() { d.runLines(ctx) })
	var repairs int64
	wait.Until(func() {
		if now := d.outbox.file.Repairs(); now != repairs {
			repairs = now
			d.restock()
		}
		d.forgetGivenUp(time.Now())
		_ = d.outbox.save() // what a full disk refused
	}, time.Second, ctx.Done())
}

// restock gives a repaired file what only memory may now hold.
func (d *Dispatcher) restock() {
	d.mu.Lock()
	defer d.mu.Unlock()
	for at, owed := range d.debts {
		d.outbox.stage(put(at, owed))
	}
	for id, lost := range d.givenUp {
		d.outbox.stage(put(slot{givenUpBucket, id}, &lost))
	}
	for uid, slope := range d.addresses {
		d.outbox.stage(put(slot{addressBucket, uid}, slope))
	}
	for subject, last := range d.standing {
		d.outbox.stage(put(slot{standingBucket, string(subject)}, &last))
	}
}

// Raise owes alerts to their receivers, and remembers the verdict of the Slope with that UID that
// raised them; the verdict may be nil. The alerts go out even if the disk fails.
func (d *Dispatcher) Raise(uid string, verdict *v1alpha1.SlopeStatus, alerts ...Alert) {
	var edits []*edit
	if verdict != nil {
		edits = append(edits, put(slot{verdictBucket, uid}, verdict))
	}
	d.owe(alerts, edits...)
}

// owe saves the debts in one transaction with the edits.
func (d *Dispatcher) owe(alerts []Alert, edits ...*edit) {
	d.oweWhere(alerts, func(*line) bool { return true }, edits...)
}

func (d *Dispatcher) oweWhere(alerts []Alert, to func(*line) bool, edits ...*edit) {
	d.routing.RLock()
	defer d.routing.RUnlock()
	var debts []*debt
	for _, alert := range alerts {
		for _, l := range d.lines() {
			if routed, ok := l.route(alert); ok && to(l) && (alert.Reason != Reminder || l.needsReminder(&alert)) {
				owed := &debt{Receiver: l.Name, Alert: routed, slot: d.outbox.nextSlot()}
				debts, edits = append(debts, owed), append(edits, put(owed.slot, owed))
			}
		}
	}
	d.outbox.stage(edits...)
	_ = d.outbox.save() // Run tries again
	d.enqueue(debts)
}

// Hears says whether any receiver's route takes an alert.
func (d *Dispatcher) Hears(a Alert) bool {
	return slices.ContainsFunc(d.lines(), func(l *line) bool {
		_, ok := l.route(a)
		return ok
	})
}

// enqueue passes over debts to a receiver that is no longer configured. They stay on disk, in
// case it returns.
func (d *Dispatcher) enqueue(debts []*debt) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.enqueueLocked(debts)
}

func (d *Dispatcher) enqueueLocked(debts []*debt) {
	for _, owed := range debts {
		d.debts[owed.slot] = owed
		if i := slices.IndexFunc(d.lines(), func(l *line) bool { return l.Name == owed.Receiver }); i >= 0 {
			d.owed[owed.Alert.ID]++
			d.lines()[i].add(owed)
		} else {
			d.stranded[owed.Alert.ID] = true
		}
	}
}

// settle comes after the delivery, so a crash repeats an alert and never loses one. The alerts
// that it overtook go in the same transaction, or a restart would send them after it.
func (d *Dispatcher) settle(paid *debt, overtaken []*debt) {
	var edits []*edit
	var ended []Alert
	d.routing.RLock()
	d.mu.Lock()
	for _, lost := range overtaken {
		if lost.Alert.ID != paid.Alert.ID {
			edits = append(edits, d.giveUp(lost))
		}
	}
	for _, closed := range append(overtaken, paid) {
		if d.debts[closed.slot] == nil { // by a line that has since been replaced
			continue
		}
		edits = append(edits, erase(closed.slot))
		delete(d.debts, closed.slot)
		if d.owed[closed.Alert.ID]--; d.owed[closed.Alert.ID] <= 0 {
			delete(d.owed, closed.Alert.ID)
			ended = append(ended, closed.Alert)
		}
	}
	d.outbox.stage(edits...)
	d.mu.Unlock()
	d.routing.RUnlock()
	_ = d.outbox.save() // Run tries again
	for _, alert := range ended {
		d.Delivered(alert)
	}
}

// Owes says whether some receiver has yet to take an alert.
func (d *Dispatcher) Owes(id string) bool {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.owed[id] > 0
}

// Waive gives up each debt for which obsolete says so.
func (d *Dispatcher) Waive(obsolete func(Alert) bool) {
	for _, l := range d.lines() {
		for _, waived := range l.remove(func(owed *debt) bool { return obsolete(owed.Alert) }) {
			d.settle(waived, nil)
		}
	}
}

// Refresh tells the receivers that forget what they are not told again of the alerts that stand.
func (d *Dispatcher) Refresh(ctx context.Context, standing []Alert) {
	for _, l := range d.lines() {
		if to, forgets := l.Sender.(*alertmanager); forgets {
			var routed []Alert
			for _, alert := range standing {
				if alert, ok := l.route(alert); ok && l.caughtUp(&alert) {
					routed = append(routed, alert)
				}
			}
			for batch := range slices.Chunk(routed, 200) {
				attempt, cancel := context.WithTimeout(ctx, sendTimeout)
				err := to.post(attempt, batch...)
				if cancel(); ctx.Err() == nil {
					l.note(err)
				}
				if err != nil {
					break
				}
			}
		}
	}
}

// Verdict returns what Raise last remembered of a Slope, or the zero status.
func (d *Dispatcher) Verdict(uid string) (v1alpha1.SlopeStatus, error) { return d.outbox.verdict(uid) }

// Forget drops the verdict of a Slope that is gone. Its alerts stay owed.
func (d *Dispatcher) Forget(uid string) error {
	d.outbox.stage(erase(slot{verdictBucket, uid}))
	return d.outbox.save()
}

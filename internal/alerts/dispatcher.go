package alerts

import (
	"context"
	"log/slog"
	"slices"
	"sync"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
)

// Dispatcher gives each receiver a line of its own, so that a dead one holds up no other.
type Dispatcher struct {
	outbox *outbox
	lines  []*line
	log    *slog.Logger
	// Delivered is told of each alert that all its receivers have taken. Set it before Run.
	Delivered func(Alert)

	mu sync.Mutex
	// owed counts the receivers that have yet to take each alert.
	owed map[string]int
}

// Open loads what is still owed from the file at path.
func Open(path string, receivers []Receiver, log *slog.Logger) (*Dispatcher, error) {
	box, err := openOutbox(path)
	if err != nil {
		return nil, err
	}
	d := &Dispatcher{outbox: box, log: log, owed: map[string]int{}, Delivered: func(Alert) {}}
	for _, receiver := range receivers {
		d.lines = append(d.lines, newLine(receiver, log.With("receiver", receiver.Name), d.settle))
	}
	debts, err := box.debts()
	d.enqueue(debts)
	return d, err
}

// Close releases the file. Run must have returned.
func (d *Dispatcher) Close() error { return d.outbox.db.Close() }

// Run delivers until ctx ends.
func (d *Dispatcher) Run(ctx context.Context) {
	var running sync.WaitGroup
	for _, l := range d.lines {
		running.Go(func() { l.run(ctx) })
	}
	running.Wait()
}

// Raise owes alerts to their receivers, and remembers the verdict of the Slope with that UID that
// raised them; the verdict may be nil. The alerts go out even if the disk fails.
func (d *Dispatcher) Raise(uid string, verdict *v1alpha1.SlopeStatus, alerts ...Alert) {
	var debts []*debt
	for _, alert := range alerts {
		for _, l := range d.lines {
			// A reminder adds nothing for a receiver that has yet to take the alert itself.
			if routed, ok := l.route(alert); ok && (alert.Reason != Reminder || !l.owes(alert.thread())) {
				debts = append(debts, &debt{Receiver: l.Name, Alert: routed})
			}
		}
	}
	if err := d.outbox.record(debts, uid, verdict); err != nil {
		d.log.Error("alerts could not be saved, and a restart would lose them", "cause", err)
	}
	d.enqueue(debts)
}

// enqueue passes over debts to a receiver that is no longer configured. They stay on disk, in
// case it returns.
func (d *Dispatcher) enqueue(debts []*debt) {
	lineOf := func(owed *debt) int {
		return slices.IndexFunc(d.lines, func(l *line) bool { return l.Name == owed.Receiver })
	}
	debts = slices.DeleteFunc(debts, func(owed *debt) bool { return lineOf(owed) < 0 })
	d.mu.Lock()
	for _, owed := range debts {
		d.owed[owed.Alert.ID]++
	}
	d.mu.Unlock()
	for _, owed := range debts {
		d.lines[lineOf(owed)].add(owed)
	}
}

// settle comes after the delivery, so a crash repeats an alert and never loses one.
func (d *Dispatcher) settle(paid *debt) {
	if paid.key != nil {
		if err := d.outbox.remove(owedBucket, paid.key); err != nil {
			d.log.Error("a delivery could not be saved, and a restart would repeat it", "cause", err)
		}
	}
	d.mu.Lock()
	d.owed[paid.Alert.ID]--
	done := d.owed[paid.Alert.ID] == 0
	if done {
		delete(d.owed, paid.Alert.ID)
	}
	d.mu.Unlock()
	if done {
		d.Delivered(paid.Alert)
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
	for _, l := range d.lines {
		for _, waived := range l.remove(func(owed *debt) bool { return obsolete(owed.Alert) }) {
			d.settle(waived)
		}
	}
}

// Refresh tells the receivers that forget what they are not told again of the alerts that stand.
func (d *Dispatcher) Refresh(ctx context.Context, standing []Alert) {
	for _, l := range d.lines {
		if to, forgets := l.Sender.(*alertmanager); forgets {
			var routed []Alert
			for _, alert := range standing {
				if alert, ok := l.route(alert); ok && !l.owes(alert.thread()) {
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
func (d *Dispatcher) Forget(uid string) error { return d.outbox.remove(verdictBucket, []byte(uid)) }

package alerts

import (
	"context"
	"slices"
	"strings"
	"sync"
	"time"
)

// routes are the receivers of one configuration, each with its line.
type routes struct {
	lines []*line
	links Links
	// replaced is closed when another takes its place.
	replaced chan struct{}
}

func (d *Dispatcher) newRoutes(config Config) *routes {
	r := &routes{links: config.Links, replaced: make(chan struct{})}
	for _, receiver := range config.Receivers {
		r.lines = append(r.lines, newLine(receiver, d))
	}
	return r
}

func (d *Dispatcher) lines() []*line { return d.routes.Load().lines }

// Links returns those of the configuration in force.
func (d *Dispatcher) Links() Links { return d.routes.Load().links }

func (d *Dispatcher) runLines(ctx context.Context) {
	var running sync.WaitGroup
	defer running.Wait()
	for ctx.Err() == nil {
		current := d.routes.Load()
		inForce, retire := context.WithCancel(ctx)
		for _, l := range current.lines {
			running.Go(func() { l.run(inForce) })
		}
		select {
		case <-ctx.Done():
		case <-current.replaced:
		}
		retire()
	}
}

// Configure replaces the receivers and the links. What is owed stays owed, as across a restart, so an
// alert that was on its way may arrive twice. standing gives the alerts that stand on each slope, and those that have just ended.
// A receiver that is new to a trouble is told of it, and one that returns is told of a recent end too.
func (d *Dispatcher) Configure(config Config, standing func() []Alert) error {
	before := d.lines()
	err := d.replaceRoutes(config)
	for _, l := range before {
		if d.retired[l.Name] = true; !slices.ContainsFunc(config.Receivers, func(r Receiver) bool { return r.Name == l.Name }) {
			d.log.Warn("a receiver is no longer in the alerts file", "receiver", l.Name)
		}
	}
	for _, a := range standing() {
		isNew := func(l *line) bool {
			knew := slices.ContainsFunc(before, func(old *line) bool { _, took := old.route(a); return took && old.Name == l.Name })
			_, takes := l.route(a)
			ended := a.Resolved || a.OnlyClears()
			return takes && !knew && (!ended || d.retired[l.Name]) && !l.owesTheSame(&a)
		}
		if a.Slope != "" && slices.ContainsFunc(d.lines(), isNew) {
			d.oweWhere([]Alert{a}, isNew)
		}
	}
	return err
}

// owesTheSame says that the receiver has yet to take an alert, or another that gives the state on its subject as it does.
func (l *line) owesTheSame(a *Alert) bool {
	return l.owes(a.thread(), func(owed *debt) bool {
		bothReportState := a.reportsState() && owed.Alert.reportsState()
		return owed.Alert.ID == a.ID || owed.Alert.Subject == a.Subject && bothReportState
	})
}

func (d *Dispatcher) replaceRoutes(config Config) error {
	d.routing.Lock()
	defer d.routing.Unlock()
	_ = d.outbox.save() // so that the last receivers' names are there
	next := d.newRoutes(config)
	for _, stats := range d.Stats() {
		if i := slices.IndexFunc(next.lines, func(l *line) bool { return l.Name == stats.Receiver }); i >= 0 {
			next.lines[i].stats.Sent, next.lines[i].stats.Failed = stats.Sent, stats.Failed
		}
	}
	d.mu.Lock()
	var debts []*debt
	for at, owed := range d.debts {
		debts = append(debts, &debt{Receiver: owed.Receiver, Alert: owed.Alert, slot: at})
	}
	last := d.routes.Swap(next)
	d.mu.Unlock()
	slices.SortFunc(debts, func(a, b *debt) int { return strings.Compare(a.slot.key, b.slot.key) })
	debts, err := d.handOver(debts)
	d.mu.Lock()
	clear(d.debts)
	clear(d.owed)
	clear(d.stranded)
	d.enqueueLocked(debts)
	d.mu.Unlock()
	close(last.replaced)
	return err
}

// Rung is a further receiver, and how long a Critical waits for a person before it goes there.
type Rung struct {
	Name  string
	After time.Duration
}

// Ladder returns the rungs that select an alert's slope.
func (d *Dispatcher) Ladder(a Alert) (rungs []Rung) {
	for _, l := range d.lines() {
		if l.after > 0 && l.selects(&a) {
			rungs = append(rungs, Rung{l.entry, l.after})
		}
	}
	return slices.Compact(rungs)
}

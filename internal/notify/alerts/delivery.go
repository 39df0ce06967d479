package alerts

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

const (
	// givenUpFor is how long it is remembered that an alert never arrived.
	givenUpFor = 90 * 24 * time.Hour
	// receiverGrace lets a receiver stumble without stopping the heartbeat.
	receiverGrace = 5 * time.Second
)

// givenUp names the receivers that refused an alert and took a later one.
type givenUp struct {
	Receivers []string  `json:"receivers"`
	Time      time.Time `json:"time"`
}

// Delivery says what became of an alert. It is not delivered while any receiver is owed it, even
// one that is no longer configured, or if it was given up, in which case never says why.
func (d *Dispatcher) Delivery(id string) (delivered bool, never string) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if lost, ok := d.givenUp[id]; ok {
		return false, strings.Join(lost.Receivers, " and ") + " refused it, and took a later alert in its place"
	}
	return d.owed[id] == 0 && !d.stranded[id], ""
}

// giveUp needs the dispatcher locked.
func (d *Dispatcher) giveUp(owed *debt) *edit {
	id := owed.Alert.ID
	d.log.Error("an alert was refused, and a later one on its subject has been taken in its place", "receiver", owed.Receiver, "id", id, "cause", owed.cause)
	receivers := append(slices.Clone(d.givenUp[id].Receivers), owed.Receiver)
	slices.Sort(receivers)
	lost := givenUp{slices.Compact(receivers), time.Now().UTC()}
	d.givenUp[id] = lost
	return put(slot{givenUpBucket, id}, &lost)
}

func (d *Dispatcher) forgetGivenUp(now time.Time) {
	d.mu.Lock()
	defer d.mu.Unlock()
	for id, lost := range d.givenUp {
		if now.Sub(lost.Time) > givenUpFor {
			delete(d.givenUp, id)
			d.outbox.stage(erase(slot{givenUpBucket, id}))
		}
	}
}

// Trouble names a receiver that is not taking an alert which it is owed, or returns nil.
func (d *Dispatcher) Trouble() error { return d.troubleAt(time.Now()) }

func (d *Dispatcher) troubleAt(now time.Time) error {
	for _, l := range d.lines() {
		if cause := l.stuck(now); cause != nil {
			return fmt.Errorf("an alert is not reaching %s: %w", l.Name, cause)
		}
	}
	return nil
}

// stuck looks at each debt, since a receiver may take one alert and refuse another.
func (l *line) stuck(now time.Time) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, waiting := range l.threads {
		for _, d := range waiting {
			if d.failures > 0 && now.Sub(d.failingSince) > receiverGrace {
				return d.cause
			}
		}
	}
	if len(l.threads) == 0 {
		return nil
	}
	return l.pace.stuck(now)
}

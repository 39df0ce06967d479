package instrument

import "time"

// Withdrawal is a spell out of service, by the times of an instrument's readings. From is its last
// reading in service, and Until its last before it was put back. The zero value is no spell.
type Withdrawal struct{ From, Until time.Time }

// extend says that the instrument was out of service from one reading until another.
func (w *Withdrawal) extend(from, until time.Time) {
	if w.Until.Before(from) {
		w.From = from
	}
	if until.After(w.Until) {
		w.Until = until
	}
}

// liesBetween says that the instrument was out of service at some time between two readings.
func (w *Withdrawal) liesBetween(earlier, later time.Time) bool {
	return !w.Until.IsZero() && later.After(w.From) && !earlier.After(w.Until)
}

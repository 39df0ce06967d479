package alerts

import "github.com/slopewatch/slopewatch/api/v1alpha1"

// The outbox keeps the name, labels and actions of each Slope that is in danger, so that its receivers
// can be told if it is deleted or relabelled while no controller runs.

// KeepAddress has the next save remember a Slope, or with nil forget it.
func (d *Dispatcher) KeepAddress(uid string, slope *v1alpha1.Slope) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if slope != nil {
		d.addresses[uid] = slope
		d.outbox.stage(put(slot{addressBucket, uid}, slope))
	} else if d.addresses[uid] != nil {
		delete(d.addresses, uid)
		d.outbox.stage(erase(slot{addressBucket, uid}))
	}
}

// Address returns what is remembered of one Slope, or nil. It must not be changed.
func (d *Dispatcher) Address(uid string) *v1alpha1.Slope {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.addresses[uid]
}

// Addresses returns a copy of each.
func (d *Dispatcher) Addresses() (slopes []*v1alpha1.Slope) {
	d.mu.Lock()
	defer d.mu.Unlock()
	for _, slope := range d.addresses {
		slopes = append(slopes, slope.DeepCopy())
	}
	return slopes
}

// Reroute follows a change of a Slope's labels to newLabels. It owes farewell, which has the old ones, to each
// receiver that selects the Slope no longer, and the standing alerts to each that did not select it before.
func (d *Dispatcher) Reroute(farewell Alert, newLabels map[string]string, standing []Alert) {
	relabelled := farewell
	relabelled.Labels = newLabels
	d.oweWhere(append([]Alert{farewell}, standing...), func(l *line) bool { return l.selects(&farewell) != l.selects(&relabelled) })
}

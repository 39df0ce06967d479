package alerts

import "slices"

// handOver moves each debt whose receiver has gone to those that are new since the last run and take
// it, since a receiver may only have been renamed. With no such heir it waits for its own to return.
func (d *Dispatcher) handOver(debts []*debt) (kept []*debt, err error) {
	var known []string
	err = readAll(d.outbox, receiverBucket, func(_ slot, names *[]string) { known = *names })
	names := []string{}
	for _, l := range d.lines() {
		names = append(names, l.Name)
	}
	edits, waiting := []*edit{put(slot{receiverBucket, "names"}, &names)}, map[string]int{}
	for _, owed := range debts {
		if slices.Contains(names, owed.Receiver) {
			kept = append(kept, owed)
			continue
		}
		before := len(kept)
		for _, l := range d.lines() {
			has := func(other *debt) bool { return other.Receiver == l.Name && other.Alert.ID == owed.Alert.ID }
			if routed, ok := l.route(owed.Alert); ok && !slices.Contains(known, l.Name) && known != nil && !slices.ContainsFunc(kept, has) {
				heir := &debt{Receiver: l.Name, Alert: routed, slot: d.outbox.nextSlot()}
				kept, edits = append(kept, heir), append(edits, put(heir.slot, heir))
			}
		}
		if len(kept) > before {
			edits = append(edits, erase(owed.slot))
		} else {
			kept, waiting[owed.Receiver] = append(kept, owed), waiting[owed.Receiver]+1
		}
	}
	d.outbox.stage(edits...)
	for name, count := range waiting {
		d.log.Warn("alerts are owed to a receiver that is no longer configured, and wait for it to return", "receiver", name, "alerts", count)
	}
	return kept, err
}

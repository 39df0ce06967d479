package movement

// Rescaled returns the tracker that the same record would have given with every length multiplied
// by a factor. Leaps that have settled are left out, as they are from the velocity.
func (k *Tracker) Rescaled(factor float64) *Tracker {
	r := &k.ahead
	rescaled := &Tracker{}
	add := func(t, displacement float64, p Position) {
		if r.isVector {
			rescaled.AddPosition(r.timeAt(t), p.Times(factor), r.least)
		} else {
			rescaled.Add(r.timeAt(t), displacement*factor, r.least)
		}
	}
	latest := -1.0
	for _, past := range r.runs {
		if past.t > latest {
			add(past.t, past.d-r.carried, past.p.Minus(r.carriedStep))
			latest = past.t
		}
	}
	for _, reading := range r.raw {
		if reading.t > latest {
			add(reading.t, reading.d, reading.p)
		}
	}
	return rescaled
}

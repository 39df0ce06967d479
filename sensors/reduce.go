package sensors

import (
	"cmp"
	"slices"
)

// reduce fills in a reading's value from a sample.
func (t *track) reduce(sample Sample, r *Reading) error {
	if t.Kind == Inclinometer {
		return reduceProfile(sample.Profile, r)
	}
	r.Value = sample.Value
	return CheckNumber(sample.Value)
}

func reduceProfile(profile []Displacement, r *Reading) error {
	if len(profile) == 0 {
		return Refuse(Missing, "the profile is empty")
	}
	if len(profile) > MaxDepths {
		return Refuse(OverLimit, "the profile has %d depths; the limit is %d", len(profile), MaxDepths)
	}
	r.Profile = slices.SortedFunc(slices.Values(profile), func(a, b Displacement) int { return cmp.Compare(a.Depth, b.Depth) })
	for i, d := range r.Profile {
		if err := cmp.Or(CheckNumber(d.Depth), CheckNumber(d.A), CheckNumber(d.B)); err != nil {
			return Refuse(CauseOf(err), "at depth %g: %v", d.Depth, err)
		}
		if d.Depth < 0 {
			return Refuse(OutOfRange, "depth %g is above the collar", d.Depth)
		}
		if i > 0 && d.Depth == r.Profile[i-1].Depth {
			return Refuse(Unreadable, "depth %g is there twice", d.Depth)
		}
	}
	r.Value = Greatest(r.Profile)
	return nil
}

package disk

import "testing"

func TestTheMarksOfADisk(t *testing.T) {
	const mib, gib = 1 << 20, 1 << 30
	for name, c := range map[string]struct {
		Space
		full, low, ample bool
	}{
		"unknown":                   {},
		"large, at 1 GiB":           {Space: Space{gib, 500 * gib}},
		"large, a byte under 1 GiB": {Space: Space{gib - 1, 500 * gib}, low: true},
		"large, at 1.5 GiB":         {Space: Space{1536 * mib, 500 * gib}, ample: true},
		"small, at a tenth":         {Space: Space{100 * mib, 1000 * mib}},
		"small, under a tenth":      {Space: Space{99 * mib, 1000 * mib}, low: true},
		"a byte under 1 MiB":        {Space: Space{mib - 1, 500 * gib}, low: true, full: true},
	} {
		if c.Full() != c.full || c.Low() != c.low || c.Ample() != c.ample {
			t.Errorf("%s: full %t, low %t, ample %t", name, c.Full(), c.Low(), c.Ample())
		}
	}
}

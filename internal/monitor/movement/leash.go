package movement

import "slices"

// Leash turns positions into a displacement that grows whichever way the point goes. It is the distance
// from an anchor that is dragged behind, and how far that has been dragged. So noise and cycles within
// the leash add up to nothing, and a turn is followed. It is a plain value, and its zero is ready to use.
type Leash struct {
	anchor  Position
	dragged float64
	// latest are the last positions, of count in all.
	latest [2*mostHeld - 1]Position
	count  int
}

// leashLength is a multiple of the noise.
const leashLength = 25

// Add takes the next position, and returns the displacement at it.
func (l *Leash) Add(p Position, noise float64) float64 {
	if l.count == 0 {
		l.anchor = p
	}
	l.latest[l.count%len(l.latest)] = p
	l.count++
	// The median drags the anchor, so that an outlier does not.
	var middle Position
	var values [len(l.latest)]float64
	n := min(l.count, len(l.latest))
	for axis := range middle {
		for i, q := range l.latest[:n] {
			values[i] = q[axis]
		}
		slices.Sort(values[:n])
		middle[axis] = values[n/2]
	}
	if far := middle.Distance(l.anchor); far > leashLength*noise && n > mostHeld {
		for axis := range middle {
			l.anchor[axis] += (middle[axis] - l.anchor[axis]) * (1 - leashLength*noise/far)
		}
		l.dragged += far - leashLength*noise
	}
	return l.dragged + p.Distance(l.anchor)
}

// Package bracket finds where a costly function changes sign, and keeps a point on each side, so
// that the caller can take the safe one.
package bracket

import "math"

// End is a place and the function's value there, which may be infinite.
type End struct{ At, Value float64 }

// Narrow moves two ends together: short, whose value is negative, and enough, whose value is not.
// It stops when they are within width, or enough's value is under slack. It uses false position
// with the Illinois rule, and halves the interval where that makes no headway.
func Narrow(f func(float64) float64, short, enough End, width, slack float64) (End, End) {
	low, high, lastWasShort := short.Value, enough.Value, false
	for step := 0; step < 60 && math.Abs(enough.At-short.At) > width && enough.Value > slack; step++ {
		// Aiming a little past the root lands on the side that ends the search.
		share := (slack/2 - low) / (high - low)
		if !(share > 0 && share < 1) || step%4 == 3 {
			share = 0.5
		}
		next := End{At: short.At + share*(enough.At-short.At)}
		next.Value = f(next.At)
		isShort := !(next.Value >= 0)
		if isShort {
			if short, low = next, next.Value; step > 0 && lastWasShort {
				high /= 2
			}
		} else if enough, high = next, next.Value; step > 0 && !lastWasShort {
			low /= 2
		}
		lastWasShort = isShort
	}
	return short, enough
}

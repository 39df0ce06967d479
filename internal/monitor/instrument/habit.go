package instrument

import (
	"math"
	"time"

	"github.com/slopewatch/slopewatch/sensors"
)

// Habit is how a sensor has behaved. Its numbers are short, since status holds them for every sensor.
type Habit struct {
	// Seen counts the readings believed, as far as settled.
	Seen int `json:"seen,omitempty"`
	// Step is the usual change between readings, LastStep the last, and Quantum what all changes are multiples of, in
	// the raw unit. Digit is the finest decimal place that has been sent.
	Step     float32 `json:"step,omitempty"`
	LastStep float32 `json:"lastStep,omitempty"`
	Quantum  float32 `json:"quantum,omitempty"`
	Digit    float32 `json:"digit,omitempty"`
	// Turns is the share of readings at which it changes direction, and Rising the last direction.
	Turns  float32 `json:"turns,omitempty"`
	Rising bool    `json:"rising,omitempty"`
	// Changes counts the latest readings that each differed from the one before, as far as settled.
	Changes int `json:"changes,omitempty"`
	// Repeats counts those since RunSince that were all the same, and Longest is the most before.
	Repeats  int   `json:"repeats,omitempty"`
	RunSince int64 `json:"runSince,omitempty"`
	Longest  int   `json:"longest,omitempty"`

	// Fall is the greatest recent fall that was believed, in metres, and FallTook the seconds that it
	// took. LastFall is that of the last step.
	Fall     float32 `json:"fall,omitempty"`
	FallTook float32 `json:"fallTook,omitempty"`
	LastFall float32 `json:"lastFall,omitempty"`
	// Peak is the level from which it has been falling without a pause since PeakAt.
	Peak   float32 `json:"peak,omitempty"`
	PeakAt int64   `json:"peakAt,omitempty"`
	// Depths is how many an inclinometer's last profile had.
	Depths int `json:"depths,omitempty"`
	// Before is the level before a leap or a reset, to which a sensor may come back, and Landed is
	// where that took it. Aloft counts the readings since.
	Before *float64 `json:"before,omitempty"`
	Landed float32  `json:"landed,omitempty"`
	Aloft  int      `json:"aloft,omitempty"`
}

// settled is how many readings show a habit.
const settled = 12

// note learns from a reading that is believed. previous may be nil.
func (h *Habit) note(previous, r *sensors.Reading) {
	raw := Raw(r)
	if digit := lastDigit(raw); h.Digit == 0 || digit < h.Digit {
		h.Digit = digit
	}
	h.Seen, h.Depths = min(h.Seen+1, settled), len(r.Profile)
	if previous != nil && Raw(previous) == raw {
		h.Repeats++
		return
	}
	if previous != nil {
		step := raw - Raw(previous)
		// A rest counts as so many readings that did not change.
		weight, readings := 1/float32(min(h.Seen-1, 8)), float32(h.Repeats+1)
		turned := float32(0)
		if h.Seen > 2 && (step > 0) != h.Rising {
			turned = 1
		}
		h.Step += min(weight, 1) * (float32(math.Abs(step))/readings - h.Step)
		h.LastStep = float32(math.Abs(step))
		h.Turns += (turned/readings - h.Turns) / 8
		h.Quantum, h.Rising = float32(commonStep(float64(h.Quantum), math.Abs(step))), step > 0
		if h.Changes = min(h.Changes+1, settled); h.Repeats > 0 {
			h.Changes = 1
		}
	}
	h.endRun(r.Time)
}

func (h *Habit) endRun(at time.Time) {
	h.Longest, h.Repeats, h.RunSince = max(h.Longest, h.Repeats), 0, at.Unix()
}

// resolution is the least change that the sensor can show, in the raw unit. Its steps tell that
// only once it has been seen to rest on one.
func (h *Habit) resolution() float64 {
	if h.Longest > 0 {
		return float64(max(h.Digit, h.Quantum))
	}
	return float64(h.Digit)
}

// lastDigit returns the value of a number's last decimal place, at most 1.
func lastDigit(v float64) float32 {
	digit := 1.0
	for ; digit > 1e-6; digit /= 10 {
		if scaled := v / digit; math.Abs(scaled-math.Round(scaled)) < 1e-4 {
			break
		}
	}
	return float32(digit)
}

// commonStep is Euclid's greatest common divisor, forgiving the rounding of a converter's steps.
func commonStep(a, b float64) float64 {
	for a, b = max(a, b), min(a, b); b > 1e-6; {
		rest := math.Abs(math.Remainder(a, b))
		if rest < b/10 {
			return b
		}
		a, b = b, rest
	}
	if b == 0 {
		return a
	}
	return b
}

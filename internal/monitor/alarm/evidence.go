package alarm

import (
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/stability"
)

// Evidence is what the instruments and the analyses show at one instant.
type Evidence struct {
	At time.Time
	// RaisesAll lets every finding raise its alarm. Otherwise only those do that rest on a new reading.
	RaisesAll bool
	// Incomplete says that readings of this time or earlier may be waiting to be judged.
	Incomplete bool
	// UnreadUntil is the time up to which the store may hold readings that have not been judged, or zero.
	UnreadUntil time.Time
	// Hold is how long readings must stay past the margin.
	Hold time.Duration

	// Definition numbers the present definition of the instruments, and Findings are under it.
	Definition int
	Findings   []Finding
	// Former are the earlier definitions that some alarm was raised under, oldest first.
	Former []Former

	// Whole covers every instrument that bears on the slope's state. Analysed says that every analysis has a factor.
	Whole    Support
	Analysed bool
}

// Former is what the same raw readings show under an earlier definition of the instruments.
type Former struct {
	Definition int
	// Findings is a function, since they cost a search and are often not needed.
	Findings func() []Finding
}

// Finding is what one source shows of one cause, under one definition of the instruments. An
// instrument that is silent or suspect keeps its last finding.
type Finding struct {
	Key
	// Shows is the state that it raises. WithMargin is the worst state whose margin it has not passed.
	// Both are Unknown if it could not be worked out.
	Shows, WithMargin v1alpha1.State
	// Support covers the instruments that it rests on.
	Support Support
	Detail  Detail
}

// Support says how far some instruments can be relied on.
type Support struct {
	// Failed names one that has no fresh, valid reading. It is empty if they all have one.
	Failed string
	// FreshUntil is when the first of them goes stale. It is zero if there are no instruments.
	FreshUntil time.Time
	// HasNew says that the reading of one of them was judged by no earlier run of the program.
	HasNew bool
	// ReadAt is the time of their newest reading, and Lag is how long that took to arrive.
	ReadAt time.Time
	Lag    time.Duration
}

// Detail describes a finding, for the messages.
type Detail struct {
	At time.Time
	// Sensor names the one that drove it, and Easing the one that did most to improve it.
	Sensor, Easing string
	// Reason is that of the alert, and Text says what was found. Both are empty where the factor of safety says it all.
	Reason, Text string
	// Severity orders the findings of one source. The greater is the worse.
	Severity float64
	// Conditions are those from which the factor at that time can be worked out again. It may be nil.
	Conditions *stability.Conditions
}

func find(findings []Finding, key Key) *Finding {
	for i := range findings {
		if findings[i].Key == key {
			return &findings[i]
		}
	}
	return nil
}

package sensors

import (
	"errors"
	"fmt"
)

// Cause sorts refusals for counting.
type Cause string

// The causes of a refusal.
const (
	Unreadable        Cause = "unreadable"
	Missing           Cause = "missing"
	FailedMeasurement Cause = "failed-measurement"
	OutOfRange        Cause = "out-of-range"
	BadTime           Cause = "bad-time"
	OverLimit         Cause = "over-limit"
)

// Refusal says why a message or a value is not a reading.
type Refusal struct {
	Cause  Cause
	Detail string
}

func (r *Refusal) Error() string { return r.Detail }

// Refuse returns a [*Refusal].
func Refuse(cause Cause, format string, args ...any) error {
	return &Refusal{cause, fmt.Sprintf(format, args...)}
}

// CauseOf returns the cause of a refusal, and Unreadable for any other error.
func CauseOf(err error) Cause {
	if refusal, ok := errors.AsType[*Refusal](err); ok {
		return refusal.Cause
	}
	return Unreadable
}

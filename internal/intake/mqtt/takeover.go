package mqtt

import (
	"errors"
	"slices"
	"time"
)

// ErrTakenOver is a guess, since MQTT 3.1.1 gives no reason when a broker hangs up.
var ErrTakenOver = errors.New("the broker keeps ending the connection, most likely because another client uses the same client ID and takes the readings; see --mqtt-client-id")

const (
	// So many losses within so long look like a takeover, until a connection has lasted.
	takeoverLosses = 3
	takeoverSpan   = 5 * time.Minute
	takeoverCalm   = 20 * time.Second
)

// losses are the times at which the latest connections were lost.
type losses []time.Time

func (l *losses) add(now time.Time) {
	*l = append(slices.Clone((*l)[max(0, len(*l)-takeoverLosses+1):]), now)
}

func (l *losses) takenOver(now time.Time) bool {
	times := *l
	return len(times) == takeoverLosses && now.Sub(times[0]) < takeoverSpan && now.Sub(times[takeoverLosses-1]) < takeoverCalm
}

package alerts

import (
	"context"
	"errors"
	"net/http"
	"sync"
	"time"

	"golang.org/x/time/rate"
)

// pace is what one account at a service allows. All the lines that use the account share it.
type pace struct {
	// calls is nil where the service sets no rate, and connections where it takes any number.
	calls       *rate.Limiter
	connections chan struct{}

	mu sync.Mutex
	// A service that says "too many" is left alone until resume. since is when it began to, and times counts the pauses.
	resume, since time.Time
	times         int
	cause         error
}

// perMinute returns a pace that stays within so many calls in any minute, a sixth of which may go at once.
func perMinute(calls int) *pace {
	burst := max(1, calls/6)
	return &pace{calls: rate.NewLimiter(rate.Limit(max(float64(calls-burst), 0.99)/60), burst)}
}

func perSecond(calls rate.Limit) *pace { return &pace{calls: rate.NewLimiter(calls, 2)} }

// await returns true once a call may be made.
func (p *pace) await(ctx context.Context) bool {
	return (p.calls == nil || p.calls.Wait(ctx) == nil) && p.awaitResume(ctx)
}

func (p *pace) awaitResume(ctx context.Context) bool {
	for ctx.Err() == nil {
		p.mu.Lock()
		left := time.Until(p.resume)
		p.mu.Unlock()
		if left <= 0 {
			return true
		}
		select {
		case <-ctx.Done():
		case <-time.After(left):
		}
	}
	return false
}

// connect waits for a free connection.
func (p *pace) connect() (release func()) {
	if p.connections == nil {
		return func() {}
	}
	p.connections <- struct{}{} // each is held for one attempt at most
	return func() { <-p.connections }
}

// charge counts the further calls that one alert took.
func (p *pace) charge(calls int) {
	for range calls {
		if p.calls != nil {
			p.calls.Reserve()
		}
	}
}

// throttled takes the outcome of a call that began at some time, and says whether it has paused the account.
func (p *pace) throttled(began time.Time, err error) bool {
	r, _ := errors.AsType[*refusal](err)
	p.mu.Lock()
	defer p.mu.Unlock()
	if r == nil || r.status != http.StatusTooManyRequests {
		p.since, p.times = time.Time{}, 0
		return false
	}
	if p.cause = err; p.since.IsZero() {
		p.since = began
	}
	if now := time.Now(); !now.Before(p.resume) { // calls that were under way together make one pause
		p.resume, p.times = now.Add(min(time.Second<<min(p.times, 4), lastRetry)), p.times+1
	}
	if asked := time.Now().Add(r.wait); asked.After(p.resume) {
		p.resume = asked
	}
	return true
}

// stuck returns the cause, if the service has taken nothing for a while.
func (p *pace) stuck(now time.Time) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.since.IsZero() || now.Sub(p.since) <= receiverGrace {
		return nil
	}
	return p.cause
}

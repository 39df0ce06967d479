package mqtt

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"
)

// Some brokers do not refuse a filter, but hang up: AWS IoT Core and RabbitMQ at one that is not
// allowed, and AWS also past 8 in a request or 50 in all. Such a filter is found and left out, so that
// the others are heard.
const (
	filtersAtOnce = 8
	usualCeiling  = 50
	// A filter is left out for leftOutFor once it has been fatal so many times: with others, and twice alone.
	fatalTimes, leftOutFor = 3, 30 * time.Minute
	requestTimeout         = 20 * time.Second
)

// hangUp is what is known of a filter that was being asked for when the connection ended.
type hangUp struct {
	times int
	at    time.Time
	// held is how many others the broker had granted.
	held int
}

func (h *hangUp) leftOut() bool { return h != nil && h.times >= fatalTimes }

// refusal needs the subscriber locked.
func (s *Subscriber) refusal(filter string) error {
	switch h := s.fatal[filter]; {
	case h.leftOut() && h.held >= usualCeiling:
		return fmt.Errorf("the broker hangs up past %d subscriptions, so %s is not heard; use the default topics, which need one between them", h.held, filter)
	case h.leftOut():
		return fmt.Errorf("the broker hangs up when asked for %s; check its access rules", filter)
	case s.objects != nil && s.objects(filter) != nil:
		return s.objects(filter)
	}
	return fmt.Errorf("the broker refused the subscription to %s", filter)
}

// missing returns the filters to ask for, in one order at every connection, since the broker's session
// keeps those that it has granted. It needs the subscriber locked.
func (s *Subscriber) missing() (usual, suspect []string) {
	for filter := range s.wanted {
		_, asked := s.answers[filter]
		h := s.fatal[filter]
		switch {
		case h.leftOut() && time.Since(h.at) > leftOutFor:
			h.times, suspect = fatalTimes-1, append(suspect, filter)
		case asked && (h == nil || h.leftOut()):
		case h.leftOut(), s.objects != nil && s.objects(filter) != nil:
			s.answers[filter] = refused
		case h != nil:
			suspect = append(suspect, filter)
		default:
			usual = append(usual, filter)
		}
	}
	slices.SortFunc(usual, widestFirst)
	slices.SortFunc(suspect, widestFirst)
	// Until the suspects are cleared nothing new is asked for, or past a ceiling each request would cost a connection.
	if len(suspect) > 0 {
		usual = slices.DeleteFunc(usual, func(filter string) bool { return !s.granted[filter] })
		s.signal()
	}
	return usual, suspect
}

// reconcile brings the broker's subscriptions into line with those that are wanted.
func (s *Subscriber) reconcile(ctx context.Context) {
	s.mu.Lock()
	connection, stale, answered := s.connection, slices.Collect(maps.Keys(s.stale)), len(s.answers)
	usual, suspect := s.missing()
	news := len(usual)+len(suspect) > 0 || len(s.answers) != answered
	s.mu.Unlock()

	for filters := range slices.Chunk(stale, filtersAtOnce) {
		if !succeeds(ctx, s.client.Unsubscribe(filters...)) {
			return
		}
		s.mu.Lock()
		for _, filter := range filters {
			delete(s.stale, filter)
		}
		s.mu.Unlock()
	}
	// Suspects go last and alone, so that the others are heard meanwhile.
	requests := slices.AppendSeq(slices.Collect(slices.Chunk(usual, filtersAtOnce)), slices.Chunk(suspect, 1))
	for _, filters := range requests {
		if !s.subscribe(ctx, connection, filters) {
			return
		}
	}
	if news {
		s.changed()
	}
}

func widestFirst(a, b string) int {
	return cmp.Or(strings.Count(b, "+")-strings.Count(a, "+"), strings.Compare(a, b))
}

func (s *Subscriber) subscribe(ctx context.Context, connection int, filters []string) bool {
	request := make(map[string]byte, len(filters))
	for _, filter := range filters {
		request[filter] = s.qos
	}
	s.mu.Lock()
	s.asking = s.fatal[filters[0]] != nil
	s.mu.Unlock()
	open := s.client.IsConnectionOpen()
	token, ok := s.client.SubscribeMultiple(request, nil).(*paho.SubscribeToken)
	answered := ok && succeeds(ctx, token)
	s.mu.Lock()
	defer s.mu.Unlock()
	if !answered {
		if open && (connection != s.connection || !s.client.IsConnectionOpen()) {
			s.hungUp(filters)
		}
		return false
	}
	s.asking = false
	for filter, answer := range token.Result() {
		if delete(s.fatal, filter); connection == s.connection && s.wanted[filter] {
			if s.answers[filter] = answer; answer != refused {
				s.granted[filter] = true
			}
		}
	}
	return true
}

// hungUp needs the subscriber locked.
func (s *Subscriber) hungUp(filters []string) {
	var h *hangUp
	for _, filter := range filters {
		h = cmp.Or(s.fatal[filter], &hangUp{})
		h.times, h.at, h.held, s.fatal[filter] = h.times+1, time.Now(), len(s.granted), h
	}
	if !h.leftOut() {
		return
	}
	s.log.Error("some readings cannot arrive", "cause", s.refusal(filters[0]))
	for filter := range s.wanted {
		if !s.granted[filter] && h.held >= usualCeiling {
			s.fatal[filter] = new(*h)
		}
	}
}

func succeeds(ctx context.Context, token paho.Token) bool {
	select {
	case <-token.Done():
		return token.Error() == nil
	case <-ctx.Done():
	case <-time.After(requestTimeout):
	}
	return false
}

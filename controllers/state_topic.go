package controllers

import (
	"context"
	"encoding/json"
	"strings"
	"time"

	"k8s.io/apimachinery/pkg/types"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/intake/mqtt"
)

// stateMessage is what sirens, signs and SCADA read.
type stateMessage struct {
	State          v1alpha1.State `json:"state"`
	FactorOfSafety *float64       `json:"factorOfSafety"`
	Time           time.Time      `json:"time"`
	ValidUntil     time.Time      `json:"validUntil"`
	Message        string         `json:"message"`
	// Watcher is the topic that says whether this controller lives.
	Watcher   string `json:"watcher"`
	Simulated bool   `json:"simulated,omitempty"`
}

// Each state is sent again every stateRefresh, or at 100 a second in a larger fleet, and is valid for three times that.
const stateRefresh, statePace = 30 * time.Second, 10 * time.Millisecond

// tellState has a slope's state published, at once if it has changed.
func (r *Reconciler) tellState(key types.NamespacedName, changed bool) {
	if r.config.WatcherTopic != "" && changed {
		r.queue.Add(publishingState, key, 1, 0)
	} else if r.config.WatcherTopic != "" {
		r.queue.Add(publishingState, key, 0, driftPace+time.Duration(r.size())*fleetPace)
	}
}

func (r *Reconciler) newBeacon() *mqtt.Beacon {
	config := r.config.Broker
	config.ClientID += "-state"
	return mqtt.NewBeacon(config, r.config.WatcherTopic, r.config.Log)
}

func (r *Reconciler) publishState(ctx context.Context, key types.NamespacedName, _ func()) {
	every := max(stateRefresh, time.Duration(r.size())*statePace)
	payload, watched := r.stateOf(key, 3*every)
	if err := r.beacon.Publish(ctx, statePrefix+key.String(), payload); err != nil {
		r.queue.Add(publishingState, key, 0, 5*time.Second)
	} else if watched {
		r.queue.Add(publishingState, key, 0, every)
	}
}

// announceWatcher says whether readings are heard, until ctx ends. A new connection, or a change in
// that, sends every state again.
func (r *Reconciler) announceWatcher(ctx context.Context) {
	for ctx.Err() == nil {
		if r.beacon.Say(ctx, r.deafness(r.space()) == nil) {
			for _, w := range r.all() {
				r.queue.Add(publishingState, w.key, 0, 0)
			}
			r.beacon.Survey(statePrefix+"#", r.clearIfLeft)
		}
		select {
		case <-ctx.Done():
		case <-time.After(time.Second):
		}
	}
}

const statePrefix = "slopewatch/state/"

// clearIfLeft finds a state of ours whose Slope has gone, as while no controller ran, or that a crashed broker has brought back.
func (r *Reconciler) clearIfLeft(topic string, payload []byte) {
	var m stateMessage
	var key types.NamespacedName
	key.Namespace, key.Name, _ = strings.Cut(strings.TrimPrefix(topic, statePrefix), "/")
	if json.Unmarshal(payload, &m) == nil && m.Watcher == r.config.WatcherTopic && r.lookUp(key) == nil {
		r.queue.Add(publishingState, key, 0, 0)
	}
}

// stateOf never says Stable while readings may not be arriving. Of a Slope that is gone it says nothing, which clears its topic.
func (r *Reconciler) stateOf(key types.NamespacedName, validFor time.Duration) (payload []byte, watched bool) {
	w := r.lookUp(key)
	if w == nil {
		return nil, false
	}
	slope, now := w.view(), r.config.Clock.Now().UTC().Truncate(time.Second)
	m := stateMessage{slope.Status.State, slope.Status.FactorOfSafety, now, now.Add(validFor), slope.Status.Message, r.config.WatcherTopic, simulated(slope)}
	switch m.State {
	case "":
		m.State, m.Message = v1alpha1.Unknown, "it has not been assessed yet"
	case v1alpha1.Stable:
		if deaf := r.deafness(r.space()); deaf != nil {
			m.State, m.Message = v1alpha1.Unknown, deaf.Error()
		}
	}
	payload, _ = json.Marshal(m) // a factor is always finite
	return payload, true
}

package controllers

import (
	"context"
	"encoding/json"
	"strings"
	"sync"
	"time"

	"k8s.io/apimachinery/pkg/types"
	"sigs.k8s.io/controller-runtime/pkg/controller/priorityqueue"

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
		r.states.AddWithOpts(priorityqueue.AddOpts{Priority: new(1)}, key)
	} else if r.config.WatcherTopic != "" {
		r.states.AddAfter(key, driftPace+time.Duration(r.size())*fleetPace)
	}
}

// publishStates runs until ctx ends. A new connection, or a change in whether readings are heard, sends every state again.
func (r *Reconciler) publishStates(ctx context.Context) {
	config := r.config.Broker
	config.ClientID += "-state"
	beacon := mqtt.NewBeacon(config, r.config.WatcherTopic, r.config.Log)
	defer beacon.Close()
	var running sync.WaitGroup
	defer running.Wait()
	defer r.states.ShutDown()
	running.Go(func() {
		for key, closed := r.states.Get(); !closed; key, closed = r.states.Get() {
			every := max(stateRefresh, time.Duration(r.size())*statePace)
			payload, watched := r.stateOf(key, 3*every)
			if err := beacon.Publish(ctx, statePrefix+key.String(), payload); err != nil {
				r.states.AddAfter(key, 5*time.Second)
			} else if watched {
				r.states.AddAfter(key, every)
			}
			r.states.Done(key)
		}
	})
	for ctx.Err() == nil {
		if beacon.Say(ctx, r.deafness(r.space()) == nil) {
			for _, w := range r.all() {
				r.states.Add(w.key)
			}
			beacon.Survey(statePrefix+"#", r.clearIfLeft)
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
		r.states.Add(key)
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

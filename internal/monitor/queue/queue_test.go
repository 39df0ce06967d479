package queue

import (
	"context"
	"fmt"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"
)

// The lanes of these tests. The first two are one group.
const (
	urgent = iota
	followUp
	background
)

// bench runs a queue on a fake clock. A task takes 10 ms, or a second if its key is "slow".
type bench struct {
	*Queue[string]
	start   time.Time
	mu      sync.Mutex
	started []string
}

func newBench() *bench {
	b := &bench{start: time.Now()}
	run := func(_ context.Context, key string, _ func()) {
		b.mu.Lock()
		b.started = append(b.started, fmt.Sprintf("%s@%d", key, time.Since(b.start).Milliseconds()))
		b.mu.Unlock()
		if key == "slow" {
			time.Sleep(time.Second)
		} else {
			time.Sleep(10 * time.Millisecond)
		}
	}
	b.Queue = New(func() bool { return false },
		Lane[string]{Run: run, AtOnce: 1, Patience: 100 * time.Millisecond},
		Lane[string]{Run: run, AtOnce: 1},
		Lane[string]{Run: run, AtOnce: 1, Group: 1, GivesWay: 55 * time.Millisecond, GivesWayInStorm: time.Second},
	)
	return b
}

func (b *bench) crowd(tasks int) {
	for i := range tasks {
		b.Add(urgent, fmt.Sprint("_", i), 0, 0)
	}
}

func (b *bench) storm() {
	for range stormSize {
		b.NoteWorse()
	}
}

func TestTheOrderOfWork(t *testing.T) {
	for name, c := range map[string]struct {
		add func(*bench)
		// want lists each task with the millisecond at which it started, but for those of a crowd.
		want string
	}{
		"the higher priority goes first, and then the earlier": {
			add:  func(b *bench) { b.Add(urgent, "a", 0, 0); b.Add(urgent, "b", 0, 0); b.Add(urgent, "c", 1, 0) },
			want: "c@0 a@10 b@20",
		},
		"a task that is added again runs once, at the earlier time": {
			add: func(b *bench) {
				b.Add(urgent, "a", 0, time.Second)
				b.Add(urgent, "a", 0, 30*time.Millisecond)
				b.Add(urgent, "a", 0, time.Minute)
			},
			want: "a@30",
		},
		"a slow task gives up its place": {
			add:  func(b *bench) { b.Add(urgent, "slow", 0, 0); b.Add(urgent, "a", 0, 0) },
			want: "slow@0 a@100",
		},
		"one key has one task at a time in a group": {
			add: func(b *bench) {
				b.Add(urgent, "slow", 0, 0)
				b.Add(followUp, "slow", 0, 0)
				b.Add(followUp, "a", 0, time.Millisecond)
			},
			want: "slow@0 a@1 slow@1000",
		},
		"a lane gives way until the crowd has thinned": {
			add:  func(b *bench) { b.crowd(crowd + 3); b.Add(background, "a", 0, 0) },
			want: "a@30",
		},
		"but is not starved by it": {
			add:  func(b *bench) { b.crowd(100); b.Add(background, "a", 0, 0) },
			want: "a@55",
		},
		"a lane gives way until a storm has passed": {
			add:  func(b *bench) { b.storm(); b.Add(background, "a", 0, 0); b.Add(urgent, "b", 0, 0) },
			want: "b@0 a@400",
		},
		"a lane that rests starts nothing": {
			add:  func(b *bench) { b.Rest(background, 70*time.Millisecond); b.Add(background, "a", 0, 0) },
			want: "a@70",
		},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				b := newBench()
				c.add(b)
				ctx, cancel := context.WithTimeout(t.Context(), time.Hour)
				defer cancel()
				b.Run(ctx)
				var got []string
				for _, start := range b.started {
					if !strings.HasPrefix(start, "_") {
						got = append(got, start)
					}
				}
				if strings.Join(got, " ") != c.want {
					t.Errorf("got %v, want %s", got, c.want)
				}
			})
		})
	}
}

func TestWorkOutsideTheQueueGivesWayUntilAStormHasPassed(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := newBench()
		go b.Run(t.Context())
		b.storm()
		b.GiveWay(t.Context(), 50*time.Millisecond)
		if waited := time.Since(b.start); waited != 50*time.Millisecond {
			t.Errorf("with a limit it waited %s", waited)
		}
		b.GiveWay(t.Context(), time.Minute)
		if waited := time.Since(b.start); waited != stormSpan {
			t.Errorf("it waited %s, want %s", waited, stormSpan)
		}
	})
}

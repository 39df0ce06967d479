package cli

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"strconv"
	"syscall"
	"time"

	"github.com/slopewatch/slopewatch/internal/app/standalone"
	"github.com/slopewatch/slopewatch/internal/store/disk"
)

const (
	// restartsVariable tells a process how many restarts in a row came before it.
	restartsVariable = "SLOPEWATCH_RESTARTS"
	// roomFor is how long there must have been room. It lets the outbox save what it could not.
	roomFor = 3 * time.Second
	// shutdownPatience bounds the shutdown of broken servers.
	shutdownPatience = 20 * time.Second
	// soundRun is how long a run must go with no fault for the count of restarts to begin again.
	soundRun = time.Hour
)

// mender starts this program afresh when an embedded server is broken and the disk has room.
// Until then the process stays, since it may still hear, judge and alert.
type mender struct {
	folder string
	faults *standalone.Faults
	log    *slog.Logger
}

// run returns what serve does, unless it replaces the process.
func (m mender) run(ctx context.Context, serve func(context.Context) error) error {
	started := time.Now()
	restarts, _ := strconv.Atoi(os.Getenv(restartsVariable))
	serving, stop := context.WithCancel(ctx)
	defer stop()
	done := make(chan error, 1)
	go func() { done <- serve(serving) }()
	select {
	case err := <-done:
		return err
	case <-m.faults.Broken():
	}
	if time.Since(started) > soundRun {
		restarts = 0
	}
	m.log.Error("an embedded server has failed, and Slopewatch will restart itself once the disk has room", "cause", m.faults.Cause())
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
	case <-m.room(serving, started.Add(restartPause(restarts))):
		m.log.Warn("restarting")
	}
	stop()
	var err error
	select {
	case err = <-done:
	case <-time.After(shutdownPatience):
		err = errors.New("the embedded servers did not stop in time")
	}
	if ctx.Err() != nil {
		return err
	}
	return restart(restarts + 1)
}

// restartPause is how long a run must last before the next, so that a fault which no restart mends
// leaves time to watch.
func restartPause(restarts int) time.Duration {
	if restarts <= 0 {
		return 0
	}
	return min(15*time.Second<<min(restarts-1, 10), 15*time.Minute)
}

// room is closed once the disk has had room for a while, and no sooner than earliest.
func (m mender) room(ctx context.Context, earliest time.Time) <-chan struct{} {
	ready := make(chan struct{})
	go func() {
		for lacked := time.Now(); time.Since(lacked) < roomFor || time.Now().Before(earliest); {
			select {
			case <-ctx.Done():
				return
			case <-time.After(250 * time.Millisecond):
			}
			if space, _ := disk.Measure(m.folder); !space.Workable() {
				lacked = time.Now()
			}
		}
		close(ready)
	}()
	return ready
}

// restart keeps the process's ID, so a supervisor sees no exit. Every file and port closes with it.
func restart(count int) error {
	program, err := os.Executable()
	if err == nil {
		err = os.Setenv(restartsVariable, strconv.Itoa(count))
	}
	if err == nil {
		err = syscall.Exec(program, os.Args, os.Environ())
	}
	return fmt.Errorf("cannot restart: %w", err)
}

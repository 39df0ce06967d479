package standalone

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"time"

	"go.uber.org/zap/zapcore"

	"github.com/slopewatch/slopewatch/internal/store/disk"
)

// Faults remembers that an embedded server has failed to write. None of them is to be trusted
// after that: the broker drops every message, InfluxDB refuses every write, and etcd stops.
type Faults struct {
	// broken ends at any fault, and fatal at one that has stopped a server for good.
	broken, fatal       context.Context
	setBroken, setFatal context.CancelCauseFunc
}

func newFaults() *Faults {
	f := &Faults{}
	f.fatal, f.setFatal = context.WithCancelCause(context.Background())
	f.broken, f.setBroken = context.WithCancelCause(f.fatal)
	return f
}

// The servers pass errors on as text.
var (
	noRoom      = regexp.MustCompile(`no space left on device|dis[ck] quota exceeded`)
	writeFailed = regexp.MustCompile(noRoom.String() + `|Critical write error|JetStream \w+ resource limits exceeded for server`)
)

// LacksRoom says that an error comes of a folder's disk being full, as it still is.
func LacksRoom(folder string, err error) bool {
	space, _ := disk.Measure(folder)
	return space.Full() || (!space.Workable() && noRoom.MatchString(err.Error()))
}

// Write reads a line of the servers' log.
func (f *Faults) Write(line []byte) (int, error) {
	f.read(string(line))
	return len(line), nil
}

func (f *Faults) read(text string) {
	if found := writeFailed.FindString(text); found != "" {
		f.Note(errors.New(found))
	}
}

// OnWrite takes the place of the exit or panic with which etcd follows a fatal line. The goroutine
// must not go on as if it had written, so it waits for the restart.
func (f *Faults) OnWrite(entry *zapcore.CheckedEntry, fields []zapcore.Field) {
	cause := fmt.Errorf("%s: %s", entry.LoggerName, entry.Message)
	for _, field := range fields {
		if err, ok := field.Interface.(error); ok {
			cause = fmt.Errorf("%w: %w", cause, err)
		}
	}
	f.setFatal(cause)
	select {}
}

// Note records a fault, if it is the first.
func (f *Faults) Note(cause error) { f.setBroken(cause) }

// Broken is closed at the first fault.
func (f *Faults) Broken() <-chan struct{} { return f.broken.Done() }

// Cause returns the first fault, or nil.
func (f *Faults) Cause() error { return context.Cause(f.broken) }

// stopPatience is for a server that may never stop, because it is broken or waits for one that is.
const stopPatience = 3 * time.Second

// Stop calls stop, and after a fault does not wait long for it.
func (f *Faults) Stop(stop func()) {
	stopped := make(chan struct{})
	go func() {
		defer close(stopped)
		stop()
	}()
	select {
	case <-stopped:
	case <-f.Broken():
	}
	select {
	case <-stopped:
	case <-time.After(stopPatience):
	}
}

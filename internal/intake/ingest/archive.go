package ingest

import (
	"context"
	"encoding/json"
	"log/slog"
	"slices"
	"sync/atomic"
	"time"
	"unicode/utf8"

	"github.com/slopewatch/slopewatch/internal/store/influx"
	"github.com/slopewatch/slopewatch/internal/store/spool"
	"github.com/slopewatch/slopewatch/sensors"
)

// Archive takes records into the spool and drains them to InfluxDB. Each entry of the spool is a
// JSON list of records.
type Archive struct {
	spool *spool.Spool
	store *influx.Client
	log   *slog.Logger
	added chan struct{}
	// GiveWay is called before each write, and may hold it up for more pressing work. Set it before Run.
	GiveWay func(context.Context)

	failing  atomic.Bool
	rejected atomic.Int64
}

// OpenSpool opens a spool for an archive, to which an entry that is not JSON is damage.
func OpenSpool(path string, limit int64, log *slog.Logger) (*spool.Spool, error) {
	return spool.OpenChecked(path, limit, func(entry []byte) bool { return utf8.Valid(entry) && json.Valid(entry) }, log)
}

// NewArchive returns an archive that drains once it is run.
func NewArchive(s *spool.Spool, store *influx.Client, log *slog.Logger) *Archive {
	return &Archive{spool: s, store: store, log: log, added: make(chan struct{}, 1), GiveWay: func(context.Context) {}}
}

// Add returns once the records are on disk.
func (a *Archive) Add(records []influx.Record) error {
	if len(records) == 0 {
		return nil
	}
	entry, err := json.Marshal(records)
	if err != nil {
		return err
	}
	defer signal(a.added)
	return a.spool.Append(entry)
}

// sync is like Add, and with no records still proves that the spool's file can be written.
func (a *Archive) sync(records []influx.Record) error {
	if len(records) == 0 {
		return a.spool.Touch()
	}
	return a.Add(records)
}

// HasRoom asks for some slack, so that a spool at its limit does not fill and clear by turns.
func (a *Archive) HasRoom() bool { return a.spool.Size() <= a.spool.Limit()/4*3 }

// Backlog describes the spool.
type Backlog struct {
	Bytes, Limit int64
	// Failing says that the last write to InfluxDB failed.
	Failing bool
	// Rejected counts the points that InfluxDB will never take.
	Rejected int64
}

// Backlog returns the state of the spool.
func (a *Archive) Backlog() Backlog {
	return Backlog{a.spool.Size(), a.spool.Limit(), a.failing.Load(), a.rejected.Load()}
}

const (
	drainBytes  = 1 << 20
	recallBytes = 16 << 20
	// drainPause lets entries gather, since each removal costs the spool a sync.
	drainPause = 100 * time.Millisecond
)

// Run drains the spool until ctx ends.
func (a *Archive) Run(ctx context.Context) {
	pause := drainPause
	for {
		err := a.drain(ctx)
		if ctx.Err() != nil {
			return
		}
		switch wasFailing := a.failing.Swap(err != nil); {
		case err != nil && !wasFailing:
			a.log.Warn("readings are waiting in the spool", "cause", err)
		case err == nil && wasFailing:
			a.log.Info("the spool has drained to InfluxDB")
		}
		if pause = min(2*pause, 5*time.Second); err == nil {
			pause = drainPause
			select {
			case <-ctx.Done():
			case <-a.added:
			}
		}
		select {
		case <-ctx.Done():
		case <-time.After(pause):
		}
	}
}

func (a *Archive) drain(ctx context.Context) error {
	for {
		a.GiveWay(ctx)
		var records []influx.Record
		read := 0
		count, err := a.spool.Oldest(drainBytes, func(entry []byte) {
			records, read = append(records, a.decode(entry)...), read+len(entry)
		})
		if err != nil || count == 0 {
			return err
		}
		rejected, err := a.store.Write(ctx, records)
		if err != nil {
			return err
		}
		if len(rejected) > 0 {
			a.rejected.Add(int64(len(rejected)))
			a.log.Warn("InfluxDB will never take some points", "count", len(rejected), "first", rejected[0])
		}
		if err := a.spool.Remove(count); err != nil || read < drainBytes {
			return err
		}
	}
}

func (a *Archive) decode(entry []byte) (records []influx.Record) {
	if err := json.Unmarshal(entry, &records); err != nil {
		a.rejected.Add(1)
		a.log.Error("an entry of the spool is damaged", "cause", err)
	}
	return records
}

// Waiting returns the newest readings that have not reached InfluxDB, each slope's oldest first.
func (a *Archive) Waiting() (map[influx.Slope][]sensors.Reading, error) {
	waiting := map[influx.Slope][]sensors.Reading{}
	_, err := a.spool.Newest(recallBytes, func(entry []byte) {
		for _, record := range a.decode(entry) {
			if record.Reading != nil {
				waiting[record.Slope] = append(waiting[record.Slope], *record.Reading)
			}
		}
	})
	for _, readings := range waiting {
		slices.SortStableFunc(readings, func(a, b sensors.Reading) int { return a.Time.Compare(b.Time) })
	}
	return waiting, err
}

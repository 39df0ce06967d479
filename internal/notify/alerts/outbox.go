package alerts

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	bolt "go.etcd.io/bbolt"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/store/boltfile"
)

const (
	// owedBucket maps a sequence number to a debt.
	owedBucket = "owed"
	// verdictBucket maps a Slope's UID to the status that raised its last alerts. Both are written
	// in one transaction, so a restart neither repeats a transition nor forgets one.
	verdictBucket = "verdicts"
	// standingBucket maps a subject to the last alert about Slopewatch itself.
	standingBucket = "standing"
	// givenUpBucket maps an alert's ID to those who never took it.
	givenUpBucket = "givenUp"
	// addressBucket maps the UID of a Slope in danger to its name, labels and actions.
	addressBucket = "addresses"
	// receiverBucket holds the names of the last run's receivers.
	receiverBucket = "receivers"
)

var outboxFormat = boltfile.Format{Version: formatVersion, Buckets: []boltfile.Bucket{
	{Name: owedBucket, Sound: decodes[debt], Queue: true},
	{Name: verdictBucket, Sound: json.Valid},
	{Name: standingBucket, Sound: decodes[Alert], Optional: true},
	{Name: addressBucket, Sound: decodes[v1alpha1.Slope], Optional: true},
	{Name: receiverBucket, Sound: json.Valid, Optional: true},
	{Name: givenUpBucket, Sound: decodes[givenUp], Optional: true},
}}

func decodes[T any](data []byte) bool { return json.Unmarshal(data, new(T)) == nil }

// slot is a place in the outbox.
type slot struct{ bucket, key string }

// edit fills a slot, or with no value empties it.
type edit struct {
	slot
	value []byte
	err   error
}

func put[T any](at slot, value *T) *edit {
	data, err := json.Marshal(value)
	return &edit{at, data, err}
}

func erase(at slot) *edit { return &edit{slot: at} }

// outbox is the dispatcher's memory on disk. What the disk refuses, it keeps until the disk allows.
type outbox struct {
	file     *boltfile.File
	log      *slog.Logger
	sequence atomic.Uint64

	// saving is held through a sync. The edits that gather meanwhile share the next.
	saving  sync.Mutex
	failing bool
	// staged counts the stagings, and saved is how many of them are on disk.
	staged atomic.Uint64
	saved  uint64

	mu      sync.Mutex
	unsaved map[slot]*edit
}

func openOutbox(path string, log *slog.Logger) (*outbox, error) {
	file, err := boltfile.Open(path, outboxFormat, log)
	if err != nil {
		return nil, fmt.Errorf("outbox: %w", err)
	}
	o := &outbox{file: file, log: log, unsaved: map[slot]*edit{}}
	return o, file.View(func(tx *bolt.Tx) error {
		o.sequence.Store(tx.Bucket([]byte(owedBucket)).Sequence())
		return nil
	})
}

// nextSlot numbers debts in memory, so that one whose saving failed shares its slot with no other.
func (o *outbox) nextSlot() slot {
	return slot{owedBucket, string(binary.BigEndian.AppendUint64(nil, o.sequence.Add(1)))}
}

// readAll visits what a bucket holds on disk, in the order of its keys.
func readAll[T any](o *outbox, bucket string, visit func(slot, *T)) error {
	var stored []edit
	err := o.file.View(func(tx *bolt.Tx) error {
		stored = nil
		return tx.Bucket([]byte(bucket)).ForEach(func(key, data []byte) error {
			stored = append(stored, edit{slot: slot{bucket, string(key)}, value: slices.Clone(data)})
			return nil
		})
	})
	for _, e := range stored {
		value := new(T)
		if err := json.Unmarshal(e.value, value); err != nil {
			return err
		}
		visit(e.slot, value)
	}
	return err
}

// stage has the next save write edits, all in one transaction.
func (o *outbox) stage(edits ...*edit) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.staged.Add(1)
	for _, e := range edits {
		if e.err != nil {
			o.log.Error("something cannot be put in the outbox, and a restart would lose it", "cause", e.err)
			continue
		}
		o.unsaved[e.slot] = e
	}
}

// save returns nil once all that was staged before it is on disk.
func (o *outbox) save() error {
	wanted := o.staged.Load()
	o.saving.Lock()
	defer o.saving.Unlock()
	if o.saved >= wanted {
		return nil
	}
	o.mu.Lock()
	edits, staged := slices.Collect(maps.Values(o.unsaved)), o.staged.Load()
	o.mu.Unlock()
	if len(edits) == 0 {
		return nil
	}
	slices.SortFunc(edits, func(a, b *edit) int { return strings.Compare(a.key, b.key) })
	err := o.file.Update(func(tx *bolt.Tx) error { return o.apply(tx, edits) })
	switch {
	case err != nil && !o.failing:
		o.log.Error("the outbox cannot be saved; alerts go on from memory, and a restart could lose or repeat them", "cause", err)
	case err == nil && o.failing:
		o.log.Info("the outbox is saved again")
	}
	if o.failing = err != nil; o.failing {
		return err
	}
	o.saved = staged
	o.mu.Lock()
	defer o.mu.Unlock()
	for _, e := range edits {
		if o.unsaved[e.slot] == e {
			delete(o.unsaved, e.slot)
		}
	}
	return nil
}

func (o *outbox) apply(tx *bolt.Tx, edits []*edit) (err error) {
	for _, e := range edits {
		if bucket := tx.Bucket([]byte(e.bucket)); e.value == nil {
			err = bucket.Delete([]byte(e.key))
		} else if e.key != "" { // which bbolt would refuse for good, and every other edit with it
			err = bucket.Put([]byte(e.key), e.value)
		}
		if err != nil {
			return err
		}
	}
	return tx.Bucket([]byte(owedBucket)).SetSequence(o.sequence.Load())
}

func (o *outbox) verdict(uid string) (status v1alpha1.SlopeStatus, err error) {
	o.mu.Lock()
	e := o.unsaved[slot{verdictBucket, uid}]
	o.mu.Unlock()
	if e == nil {
		e = &edit{}
		err = o.file.View(func(tx *bolt.Tx) error {
			e.value = slices.Clone(tx.Bucket([]byte(verdictBucket)).Get([]byte(uid)))
			return nil
		})
	}
	if err == nil && e.value != nil {
		err = json.Unmarshal(e.value, &status)
	}
	return status, err
}

func (o *outbox) close() error { return errors.Join(o.save(), o.file.Close()) }

// Package boltfile keeps the bbolt files of the data folder. Each carries a format version, and one
// that is damaged gives way to a new file with all that could be read of it.
package boltfile

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"runtime/debug"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"github.com/gofrs/flock"
	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"
)

const (
	metaBucket, versionKey = "meta", "version"
	lockPatience           = 2 * time.Second
)

// Format says what a sound file holds.
type Format struct {
	Version int
	Buckets []Bucket
}

// Bucket is one table of a file.
type Bucket struct {
	Name string
	// Sound says whether a value can be used. If it is nil, any can.
	Sound func(value []byte) bool
	// Queue says that the keys are the bucket's sequence numbers.
	Queue bool
	// Optional says that earlier releases wrote this format without the bucket.
	Optional bool
	// Repeatable says that an entry of a queue does no harm if it comes back after its removal, so
	// that a salvage may search pages that nothing points to.
	Repeatable bool
}

// File is an open file. It runs one transaction at a time.
type File struct {
	path    string
	format  Format
	log     *slog.Logger
	repairs atomic.Int64

	mu sync.Mutex
	db *bolt.DB
	// damage is what awaits repair.
	damage error
	closed bool
}

// Open opens or creates a file. It leaves untouched, and refuses, one that is in use or that a
// later release wrote.
func Open(path string, format Format, log *slog.Logger) (*File, error) {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return nil, err
	}
	f := &File{path: path, format: format, log: log}
	if err := f.prepare(); err != nil {
		return nil, err
	}
	if err := f.open(); err != nil {
		return nil, err
	}
	return f, nil
}

// prepare leaves a sound file at the path.
func (f *File) prepare() error {
	lock := flock.New(f.path, flock.SetFlag(os.O_RDWR))
	defer lock.Close()
	patience, cancel := context.WithTimeout(context.Background(), lockPatience)
	defer cancel()
	switch _, err := lock.TryLockContext(patience, 50*time.Millisecond); {
	case errors.Is(err, fs.ErrNotExist):
		return f.create()
	case errors.Is(err, context.DeadlineExceeded):
		return f.inUse()
	case err != nil:
		return err
	}
	found, err := f.format.read(f.path, func(entry) {})
	switch {
	case err != nil:
		return err
	case found.version > f.format.Version:
		return fmt.Errorf("%s has format %d, and this release reads format %d; use the release that wrote it", f.path, found.version, f.format.Version)
	case found.damage != nil:
		return f.salvage(found.damage)
	}
	return nil
}

func (f *File) inUse() error { return fmt.Errorf("%s is in use by another process", f.path) }

// create builds the file under another name, so that a full disk leaves no half of one.
func (f *File) create() error {
	if _, err := f.draft(func(func(entry)) error { return nil }); err != nil {
		return err
	}
	return f.adoptDraft()
}

func (f *File) open() (err error) {
	f.db, err = f.format.open(f.path)
	if errors.Is(err, bolterrors.ErrTimeout) {
		return f.inUse()
	}
	return err
}

// open writes only if a bucket is missing, so that a file opens on a full disk.
func (format Format) open(path string) (*bolt.DB, error) {
	db, err := bolt.Open(path, 0o600, &bolt.Options{Timeout: lockPatience, NoFreelistSync: true, FreelistType: bolt.FreelistMapType})
	if err != nil {
		return nil, fmt.Errorf("open %s: %w", path, err)
	}
	complete := errors.New("every bucket is there")
	err = db.Update(func(tx *bolt.Tx) error {
		added := false
		for _, b := range append([]Bucket{{Name: metaBucket}}, format.Buckets...) {
			added = added || tx.Bucket([]byte(b.Name)) == nil
			if _, err := tx.CreateBucketIfNotExists([]byte(b.Name)); err != nil {
				return err
			}
		}
		if !added {
			return complete
		}
		return tx.Bucket([]byte(metaBucket)).Put([]byte(versionKey), []byte(strconv.Itoa(format.Version)))
	})
	if err != nil && !errors.Is(err, complete) {
		return nil, errors.Join(fmt.Errorf("open %s: %w", path, err), db.Close())
	}
	return db, nil
}

// Close releases the file.
func (f *File) Close() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.closed = true; f.db == nil {
		return nil
	}
	return f.db.Close()
}

// Repairs counts the times that the file has been replaced, from Open on.
func (f *File) Repairs() int64 { return f.repairs.Load() }

// View reads. If it meets damage, do runs again on the repaired file.
func (f *File) View(do func(*bolt.Tx) error) error { return f.transact(false, do) }

// Update is like View, and returns once what do wrote is synced.
func (f *File) Update(do func(*bolt.Tx) error) error { return f.transact(true, do) }

func (f *File) transact(writes bool, do func(*bolt.Tx) error) (err error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.closed {
		return bolterrors.ErrDatabaseNotOpen
	}
	for range 2 {
		if err = f.repair(); err != nil {
			return err
		}
		if err = f.attempt(writes, do); f.damage == nil {
			break
		}
	}
	return err
}

func (f *File) repair() error {
	if f.damage != nil {
		if err := f.salvage(f.damage); err != nil {
			return err
		}
		f.damage = nil
	}
	if f.db == nil {
		return f.open()
	}
	return nil
}

// attempt catches the panics and bus errors of a file that is damaged while open. bbolt's own
// Update would answer them by walking the file in a goroutine where nothing can.
func (f *File) attempt(writes bool, do func(*bolt.Tx) error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%s cannot be read: %v", f.path, cause)
			go f.db.Close() // it waits for good if the panic left a lock held
			f.db, f.damage = nil, err
		}
	}()
	tx, err := f.db.Begin(writes)
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }() // nothing, after a commit
	if err := do(tx); err != nil || !writes {
		return err
	}
	return tx.Commit()
}

// CopyInto writes what the file holds, as of one moment, to a file of the same name in a folder.
func (f *File) CopyInto(folder string) error {
	path := filepath.Join(folder, filepath.Base(f.path))
	return f.View(func(tx *bolt.Tx) error {
		_ = os.Remove(path) // what an attempt on a damaged file left
		copied, err := bolt.Open(path, 0o600, &bolt.Options{NoSync: true})
		if err != nil {
			return err
		}
		defer copied.Close()
		return bolt.Compact(copied, tx.DB(), 16<<20) // free pages, of which an outage leaves many, are passed over
	})
}

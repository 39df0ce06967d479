// Package spool is a bounded queue on disk. What Append has returned from survives a crash.
package spool

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"log/slog"
	"sync/atomic"

	bolt "go.etcd.io/bbolt"

	"github.com/slopewatch/slopewatch/internal/store/boltfile"
)

// ErrFull means that the spool has reached its limit.
var ErrFull = errors.New("the spool is full")

const (
	formatVersion = 1
	entriesBucket = "entries"
)

// Spool is a first-in, first-out queue of entries.
type Spool struct {
	file  *boltfile.File
	limit int64
	size  atomic.Int64
	// counted and read are the file's repairs when size was last counted, and when the oldest
	// entries were last read. Only transactions touch them.
	counted, read int64
}

// Open opens or creates a spool that holds up to limit bytes of entries of any form.
func Open(path string, limit int64) (*Spool, error) {
	return OpenChecked(path, limit, nil, slog.New(slog.DiscardHandler))
}

// OpenChecked is like Open, and takes an entry that is not sound for damage to the file. A salvage
// may bring back entries that were removed.
func OpenChecked(path string, limit int64, sound func(entry []byte) bool, log *slog.Logger) (*Spool, error) {
	format := boltfile.Format{Version: formatVersion, Buckets: []boltfile.Bucket{{Name: entriesBucket, Sound: sound, Queue: true, Repeatable: true}}}
	file, err := boltfile.Open(path, format, log)
	if err != nil {
		return nil, fmt.Errorf("spool: %w", err)
	}
	s := &Spool{file: file, limit: limit, counted: -1, read: file.Repairs()}
	return s, file.View(func(tx *bolt.Tx) error {
		s.entries(tx)
		return nil
	})
}

// entries returns the bucket, which it first measures if the file is new to it.
func (s *Spool) entries(tx *bolt.Tx) *bolt.Bucket {
	bucket := tx.Bucket([]byte(entriesBucket))
	if repairs := s.file.Repairs(); repairs != s.counted {
		size, cursor := 0, bucket.Cursor()
		for key, entry := cursor.First(); key != nil; key, entry = cursor.Next() {
			size += len(entry)
		}
		s.size.Store(int64(size))
		s.counted = repairs
	}
	return bucket
}

// Close releases the file.
func (s *Spool) Close() error { return s.file.Close() }

// CopyInto writes a copy of the file into a folder.
func (s *Spool) CopyInto(folder string) error { return s.file.CopyInto(folder) }

// Size returns the bytes waiting.
func (s *Spool) Size() int64 { return s.size.Load() }

// Limit returns the most bytes that may wait.
func (s *Spool) Limit() int64 { return s.limit }

// Append adds an entry and syncs it to disk. An empty spool takes an entry of any size.
func (s *Spool) Append(entry []byte) error {
	if size := s.size.Load(); size > 0 && size+int64(len(entry)) > s.limit {
		return ErrFull
	}
	return s.file.Update(func(tx *bolt.Tx) error {
		bucket := s.entries(tx)
		bucket.FillPercent = 1 // keys only ever grow
		sequence, err := bucket.NextSequence()
		if err != nil {
			return err
		}
		tx.OnCommit(func() { s.size.Add(int64(len(entry))) })
		return bucket.Put(binary.BigEndian.AppendUint64(nil, sequence), entry)
	})
}

// Touch writes and syncs the file as Append does, and adds no entry.
func (s *Spool) Touch() error {
	return s.file.Update(func(tx *bolt.Tx) error {
		_, err := s.entries(tx).NextSequence()
		return err
	})
}

// Oldest visits entries from the oldest on, until they add up to budget bytes. It returns how
// many it visited.
func (s *Spool) Oldest(budget int, visit func(entry []byte)) (int, error) {
	return s.walk(budget, visit, func(c *bolt.Cursor) (key, value []byte) {
		s.read = s.file.Repairs()
		return c.First()
	}, (*bolt.Cursor).Next)
}

// Newest is like Oldest, from the other end.
func (s *Spool) Newest(budget int, visit func(entry []byte)) (int, error) {
	return s.walk(budget, visit, (*bolt.Cursor).Last, (*bolt.Cursor).Prev)
}

// walk visits copies, so that no Append waits for the visits.
func (s *Spool) walk(budget int, visit func([]byte), start, next func(*bolt.Cursor) (key, value []byte)) (int, error) {
	var found [][]byte
	err := s.file.View(func(tx *bolt.Tx) error {
		found = nil
		left, cursor := budget, s.entries(tx).Cursor()
		for key, entry := start(cursor); key != nil && left > 0; key, entry = next(cursor) {
			found, left = append(found, bytes.Clone(entry)), left-len(entry)
		}
		return nil
	})
	if err != nil {
		return 0, err
	}
	for _, entry := range found {
		visit(entry)
	}
	return len(found), nil
}

// Remove drops the oldest count entries. After a repair it drops none until Oldest has been
// called, since they may be others than the caller saw.
func (s *Spool) Remove(count int) error {
	return s.file.Update(func(tx *bolt.Tx) error {
		bucket := s.entries(tx)
		if s.read != s.file.Repairs() {
			return nil
		}
		var keys [][]byte
		freed, cursor := 0, bucket.Cursor()
		for key, entry := cursor.First(); key != nil && len(keys) < count; key, entry = cursor.Next() {
			keys, freed = append(keys, key), freed+len(entry)
		}
		for _, key := range keys {
			if err := bucket.Delete(key); err != nil {
				return err
			}
		}
		tx.OnCommit(func() { s.size.Add(-int64(freed)) })
		return nil
	})
}

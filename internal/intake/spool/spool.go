// Package spool is a bounded queue on disk. What Append has returned from survives a crash.
package spool

import (
	"encoding/binary"
	"errors"
	"fmt"
	"sync/atomic"

	bolt "go.etcd.io/bbolt"

	"github.com/slopewatch/slopewatch/internal/boltfile"
)

// ErrFull means that the spool has reached its limit.
var ErrFull = errors.New("the spool is full")

const formatVersion = 1

var entries = []byte("entries")

// Spool is a first-in, first-out queue of entries.
type Spool struct {
	db    *bolt.DB
	limit int64
	size  atomic.Int64
}

// Open opens or creates a spool that holds up to limit bytes of entries.
func Open(path string, limit int64) (*Spool, error) {
	db, err := boltfile.Open(path, formatVersion, entries)
	if err != nil {
		return nil, fmt.Errorf("spool: %w", err)
	}
	s := &Spool{db: db, limit: limit}
	err = db.View(func(tx *bolt.Tx) error {
		return tx.Bucket(entries).ForEach(func(_, entry []byte) error {
			s.size.Add(int64(len(entry)))
			return nil
		})
	})
	return s, err
}

// Close releases the file.
func (s *Spool) Close() error { return s.db.Close() }

// Size returns the bytes waiting.
func (s *Spool) Size() int64 { return s.size.Load() }

// Limit returns the most bytes that may wait.
func (s *Spool) Limit() int64 { return s.limit }

// Append adds an entry and syncs it to disk. An empty spool takes an entry of any size.
func (s *Spool) Append(entry []byte) error {
	if size := s.size.Load(); size > 0 && size+int64(len(entry)) > s.limit {
		return ErrFull
	}
	err := s.db.Update(func(tx *bolt.Tx) error {
		bucket := tx.Bucket(entries)
		bucket.FillPercent = 1 // keys only ever grow
		sequence, err := bucket.NextSequence()
		if err != nil {
			return err
		}
		return bucket.Put(binary.BigEndian.AppendUint64(nil, sequence), entry)
	})
	if err == nil {
		s.size.Add(int64(len(entry)))
	}
	return err
}

// Oldest visits entries from the oldest on, until they add up to budget bytes. It returns how
// many it visited. An entry is valid only during its visit.
func (s *Spool) Oldest(budget int, visit func(entry []byte)) (int, error) {
	return s.walk(budget, visit, (*bolt.Cursor).First, (*bolt.Cursor).Next)
}

// Newest is like Oldest, from the other end.
func (s *Spool) Newest(budget int, visit func(entry []byte)) (int, error) {
	return s.walk(budget, visit, (*bolt.Cursor).Last, (*bolt.Cursor).Prev)
}

func (s *Spool) walk(budget int, visit func([]byte), start, next func(*bolt.Cursor) (key, value []byte)) (count int, err error) {
	err = s.db.View(func(tx *bolt.Tx) error {
		cursor := tx.Bucket(entries).Cursor()
		for key, entry := start(cursor); key != nil && budget > 0; key, entry = next(cursor) {
			visit(entry)
			budget -= len(entry)
			count++
		}
		return nil
	})
	return count, err
}

// Remove drops the oldest count entries.
func (s *Spool) Remove(count int) error {
	freed := 0
	err := s.db.Update(func(tx *bolt.Tx) error {
		bucket := tx.Bucket(entries)
		var keys [][]byte
		cursor := bucket.Cursor()
		for key, entry := cursor.First(); key != nil && len(keys) < count; key, entry = cursor.Next() {
			keys, freed = append(keys, key), freed+len(entry)
		}
		for _, key := range keys {
			if err := bucket.Delete(key); err != nil {
				return err
			}
		}
		return nil
	})
	if err == nil {
		s.size.Add(-int64(freed))
	}
	return err
}

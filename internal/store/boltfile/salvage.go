package boltfile

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	bolt "go.etcd.io/bbolt"
)

const (
	damagedMark = ".damaged-"
	// draftBytes bounds the memory of a salvage.
	draftBytes = 8 << 20
)

// SetAside returns the names of the damaged files that are kept in a folder.
func SetAside(folder string) (names []string, err error) {
	files, err := os.ReadDir(folder)
	for _, file := range files {
		if strings.Contains(file.Name(), damagedMark) {
			names = append(names, file.Name())
		}
	}
	return names, err
}

// salvage moves the file aside only once the one that replaces it is whole.
func (f *File) salvage(damage error) error {
	saved, err := f.draft(func(add func(entry)) error {
		_, err := f.format.read(f.path, add)
		return err
	})
	if err != nil { // the watch matters more than a copy for which there is no room
		f.log.Error("nothing could be salvaged from a damaged file", "file", f.path, "cause", err)
		saved, err = f.draft(func(func(entry)) error { return nil })
	}
	if err != nil {
		return fmt.Errorf("%s is damaged, and cannot be replaced: %w", f.path, err)
	}
	dated := f.path + damagedMark + time.Now().UTC().Format("20060102T150405Z")
	aside := dated
	for n := 2; exists(aside); n++ {
		aside = fmt.Sprintf("%s-%d", dated, n)
	}
	if err := os.Rename(f.path, aside); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	f.repairs.Add(1)
	f.log.Error("a damaged file has been set aside", "file", aside, "cause", damage, "salvaged", saved)
	return f.adoptDraft()
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

func (f *File) draftPath() string { return f.path + ".new" }

// draft writes a new file with the entries that fill adds. Of two with one key, it keeps the first.
func (f *File) draft(fill func(add func(entry)) error) (saved int, err error) {
	_ = os.Remove(f.draftPath()) // left by a crash
	defer func() {
		if err != nil {
			_ = os.Remove(f.draftPath())
		}
	}()
	db, err := f.format.open(f.draftPath())
	if err != nil {
		return 0, err
	}
	var batch []entry
	var failure error
	size := 0
	flush := func() {
		if failure == nil && len(batch) > 0 {
			failure = db.Update(func(tx *bolt.Tx) error {
				added, err := putNew(tx, batch)
				saved += added
				return err
			})
		}
		batch, size = nil, 0
	}
	err = fill(func(e entry) {
		if batch, size = append(batch, e), size+len(e.value); size > draftBytes {
			flush()
		}
	})
	flush()
	return saved, errors.Join(err, failure, db.Close())
}

func putNew(tx *bolt.Tx, entries []entry) (added int, err error) {
	for _, e := range entries {
		bucket := tx.Bucket([]byte(e.bucket.Name))
		if bucket.Get(e.key) != nil {
			continue
		}
		if err = bucket.Put(e.key, e.value); err == nil && e.bucket.Queue {
			bucket.FillPercent = 1
			err = bucket.SetSequence(max(bucket.Sequence(), binary.BigEndian.Uint64(e.key)))
		}
		if err != nil {
			return added, err
		}
		added++
	}
	return added, nil
}

func (f *File) adoptDraft() error {
	if err := os.Rename(f.draftPath(), f.path); err != nil {
		return err
	}
	folder, err := os.Open(filepath.Dir(f.path))
	if err != nil {
		return err
	}
	_ = folder.Sync() // some file systems cannot
	return folder.Close()
}

// Package boltfile opens the bbolt files of the data folder, each of which carries a format version.
package boltfile

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"time"

	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"
)

var metaBucket, versionKey = []byte("meta"), []byte("version")

// Open opens or creates a file with the given buckets. It refuses a file of another version,
// which a later release must have written, and leaves it untouched.
func Open(path string, version int, buckets ...[]byte) (*bolt.DB, error) {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return nil, err
	}
	db, err := bolt.Open(path, 0o600, &bolt.Options{Timeout: 2 * time.Second, NoFreelistSync: true, FreelistType: bolt.FreelistMapType})
	if errors.Is(err, bolterrors.ErrTimeout) {
		return nil, fmt.Errorf("%s is in use by another process", path)
	}
	if err != nil {
		return nil, fmt.Errorf("open %s: %w", path, err)
	}
	err = db.Update(func(tx *bolt.Tx) error {
		for _, name := range append(buckets, metaBucket) {
			if _, err := tx.CreateBucketIfNotExists(name); err != nil {
				return err
			}
		}
		meta, want := tx.Bucket(metaBucket), strconv.Itoa(version)
		if found := meta.Get(versionKey); found != nil && string(found) != want {
			return fmt.Errorf("%s has format %s, and this release reads format %s; use the release that wrote it", path, found, want)
		}
		return meta.Put(versionKey, []byte(want))
	})
	if err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return db, nil
}

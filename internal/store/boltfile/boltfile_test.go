package boltfile

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	bolt "go.etcd.io/bbolt"

	"github.com/slopewatch/slopewatch/internal/testkit"
)

var quiet = slog.New(slog.DiscardHandler)

func queue(repeatable bool) Format {
	return Format{Version: 1, Buckets: []Bucket{{Name: "queue", Sound: json.Valid, Queue: true, Repeatable: repeatable}}}
}

func open(t *testing.T, path string, format Format) *File {
	t.Helper()
	f, err := Open(path, format, quiet)
	testkit.Check(t, err)
	return f
}

// churn adds entries of many sizes, and removes some from anywhere.
func churn(t *testing.T, f *File, random *rand.Rand, rounds int) {
	t.Helper()
	for range rounds {
		testkit.Check(t, f.Update(func(tx *bolt.Tx) (err error) {
			bucket := tx.Bucket([]byte("queue"))
			for range random.IntN(30) {
				n, _ := bucket.NextSequence()
				err = errors.Join(err, bucket.Put(binary.BigEndian.AppendUint64(nil, n), fmt.Appendf(nil, `"%d%s"`, n, strings.Repeat("x", 1<<random.IntN(14)))))
			}
			for range random.IntN(20) {
				if key, _ := bucket.Cursor().Seek(binary.BigEndian.AppendUint64(nil, random.Uint64N(bucket.Sequence()+1))); key != nil {
					err = errors.Join(err, bucket.Delete(key))
				}
			}
			return err
		}))
	}
}

func contents(t *testing.T, f *File) (all map[string]string) {
	t.Helper()
	testkit.Check(t, f.View(func(tx *bolt.Tx) error {
		all = map[string]string{}
		return tx.Bucket([]byte("queue")).ForEach(func(key, value []byte) error {
			all[string(key)] = string(value)
			return nil
		})
	}))
	return all
}

func filled(t *testing.T, path string) (held map[string]string, data []byte) {
	t.Helper()
	f := open(t, path, queue(false))
	churn(t, f, rand.New(rand.NewPCG(1, 1)), 30)
	held = contents(t, f)
	testkit.Check(t, f.Close())
	return held, read(t, path)[:used(t, path)]
}

func used(t *testing.T, path string) (size int64) {
	f := open(t, path, queue(false))
	defer f.Close()
	testkit.Check(t, f.View(func(tx *bolt.Tx) error {
		size = tx.Size()
		return nil
	}))
	return size
}

func read(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	testkit.Check(t, err)
	return data
}

func setAside(t *testing.T, path string) []string {
	t.Helper()
	names, err := SetAside(filepath.Dir(path))
	testkit.Check(t, err)
	return names
}

func TestASoundFileIsNeverTakenForDamaged(t *testing.T) {
	path, random := filepath.Join(t.TempDir(), "f.db"), rand.New(rand.NewPCG(2, 2))
	for round := range 150 {
		f := open(t, path, queue(true))
		if f.Repairs() != 0 {
			t.Fatalf("it was set aside in round %d", round)
		}
		churn(t, f, random, random.IntN(4))
		testkit.Check(t, f.Close())
		if round%10 == 0 { // as bbolt's own tools leave it, with a list of free pages
			db, err := bolt.Open(path, 0o600, nil)
			testkit.Check(t, err)
			testkit.Check(t, db.Close())
		}
	}
}

func TestRandomDamageIsSetAsideAndTheRestSalvaged(t *testing.T) {
	held, sound := filled(t, filepath.Join(t.TempDir(), "f.db"))
	pageSize := os.Getpagesize()
	somePage := func(r *rand.Rand, data []byte) []byte { return data[r.IntN(len(data)/pageSize)*pageSize:][:pageSize] }
	scramble := func(r *rand.Rand, data []byte) {
		for i := range data {
			data[i] = byte(r.Uint32())
		}
	}
	for name, kind := range map[string]struct {
		harm func(*rand.Rand, []byte) []byte
		// salvaged is the least share of entries that must survive, over all seeds.
		salvaged float64
	}{
		"garbage":   {func(r *rand.Rand, d []byte) []byte { scramble(r, d); return d[:r.IntN(len(d))] }, 0},
		"truncated": {func(r *rand.Rand, d []byte) []byte { return d[:r.IntN(len(d))] }, 0.3},
		"no heads":  {func(_ *rand.Rand, d []byte) []byte { clear(d[:2*pageSize]); return d }, 1},
		"zeroed":    {func(r *rand.Rand, d []byte) []byte { clear(somePage(r, d)); return d }, 0.95},
		"scrambled": {func(r *rand.Rand, d []byte) []byte { scramble(r, somePage(r, d)[r.IntN(64):]); return d }, 0.95},
		"flipped": {func(r *rand.Rand, d []byte) []byte {
			for range 8 {
				somePage(r, d)[r.IntN(48)] ^= 1 << r.IntN(8)
			}
			return d
		}, 0.9},
	} {
		t.Run(name, func(t *testing.T) {
			const seeds = 20
			kept := 0
			for seed := range uint64(seeds) {
				random, path := rand.New(rand.NewPCG(seed, 3)), filepath.Join(t.TempDir(), "f.db")
				damaged := kind.harm(random, bytes.Clone(sound))
				testkit.Check(t, os.WriteFile(path, damaged, 0o600))
				f := open(t, path, queue(true))
				left, aside, whole := contents(t, f), setAside(t, path), 0
				for key, value := range held {
					if left[key] == value {
						whole++
					}
				}
				kept += whole
				// The format has no checksums, so a letter that turns into another goes unseen.
				if len(aside) == 0 && (len(left) != len(held) || (name != "flipped" && whole != len(held))) {
					t.Errorf("seed %d: %d of %d entries are whole, and nothing is set aside", seed, whole, len(held))
				}
				if len(aside) > 0 && !bytes.Equal(read(t, filepath.Join(filepath.Dir(path), aside[0])), damaged) {
					t.Errorf("seed %d: the file that is set aside was changed", seed)
				}
				churn(t, f, random, 2)
				testkit.Check(t, f.Close())
				if f = open(t, path, queue(true)); f.Repairs() != 0 {
					t.Errorf("seed %d: it is damaged again after use", seed)
				}
				testkit.Check(t, f.Close())
			}
			if share := float64(kept) / float64(seeds*len(held)); share < kind.salvaged {
				t.Errorf("%.2f of the entries survived, want %.2f", share, kind.salvaged)
			}
		})
	}
}

func TestASalvageBringsNothingBackThatMustNotBeRepeated(t *testing.T) {
	path := filepath.Join(t.TempDir(), "f.db")
	held, _ := filled(t, path)
	f := open(t, path, queue(false))
	testkit.Check(t, f.Update(func(tx *bolt.Tx) error {
		bucket := tx.Bucket([]byte("queue"))
		n, _ := bucket.NextSequence()
		return bucket.Put(binary.BigEndian.AppendUint64(nil, n), []byte("not JSON"))
	}))
	testkit.Check(t, f.Close())
	f = open(t, path, queue(false))
	defer f.Close()
	if left := contents(t, f); !maps.Equal(left, held) || len(setAside(t, path)) != 1 {
		t.Errorf("it holds %d entries, want %d, and %v is set aside", len(left), len(held), setAside(t, path))
	}
}

func TestAFileThatIsDamagedWhileOpenIsReplaced(t *testing.T) {
	for name, size := range map[string]int64{"to nothing": 0, "to its heads": 2 * int64(os.Getpagesize())} {
		t.Run("cut "+name, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "f.db")
			filled(t, path)
			f := open(t, path, queue(true))
			defer f.Close()
			testkit.Check(t, os.Truncate(path, size))
			churn(t, f, rand.New(rand.NewPCG(4, 4)), 5)
			if f.Repairs() != 1 || len(setAside(t, path)) != 1 || len(contents(t, f)) == 0 {
				t.Errorf("%d repairs set aside %v", f.Repairs(), setAside(t, path))
			}
		})
	}
}

func TestWhatIsNotDamageIsRefusedUntouched(t *testing.T) {
	for cause, prepare := range map[string]func(t *testing.T, path string){
		"has format 2": func(t *testing.T, path string) {
			testkit.Check(t, open(t, path, Format{Version: 2, Buckets: []Bucket{{Name: "other"}}}).Close())
		},
		"in use by another process": func(t *testing.T, path string) {
			f := open(t, path, queue(true))
			t.Cleanup(func() { _ = f.Close() })
		},
		"permission denied": func(t *testing.T, path string) {
			if os.Getuid() == 0 {
				t.Skip("root may write any file")
			}
			testkit.Check(t, os.WriteFile(path, []byte("garbage"), 0o400))
		},
	} {
		t.Run(cause, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "f.db")
			prepare(t, path)
			before := read(t, path)
			if _, err := Open(path, queue(true), quiet); err == nil || !strings.Contains(err.Error(), cause) {
				t.Errorf("it opens with %v", err)
			}
			if !bytes.Equal(before, read(t, path)) || len(setAside(t, path)) > 0 {
				t.Error("it was touched")
			}
		})
	}
}

func TestAFullDiskIsNotDamage(t *testing.T) {
	disk := testkit.NewDisk(t, 8)
	old, fresh := filepath.Join(disk.Path, "old.db"), filepath.Join(disk.Path, "fresh.db")
	held, _ := filled(t, old)
	disk.Leave(0)
	if _, err := Open(fresh, queue(true), quiet); !errors.Is(err, syscall.ENOSPC) {
		t.Errorf("a new file opens with %v", err)
	}
	f := open(t, old, queue(true))
	defer f.Close()
	err := f.Update(func(tx *bolt.Tx) error { return tx.Bucket([]byte("queue")).Put(make([]byte, 8), make([]byte, 1<<20)) })
	if !errors.Is(err, syscall.ENOSPC) {
		t.Errorf("a write ends with %v", err)
	}
	disk.Free()
	testkit.Check(t, open(t, fresh, queue(true)).Close())
	if !maps.Equal(contents(t, f), held) || len(setAside(t, old)) > 0 {
		t.Errorf("its entries changed, or %v is set aside", setAside(t, old))
	}
}

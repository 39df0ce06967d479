// Package disk says how much room the data folder has left.
package disk

import (
	"fmt"
	"syscall"
)

// Space is that of one file system, in bytes. Its zero value is unknown, and neither low nor full.
type Space struct{ Free, Size uint64 }

// Measure returns the space of the file system that holds path.
func Measure(path string) (Space, error) {
	var stat syscall.Statfs_t
	if err := syscall.Statfs(path, &stat); err != nil {
		return Space{}, fmt.Errorf("measure the disk of %s: %w", path, err)
	}
	space := Space{stat.Bavail * uint64(stat.Bsize), stat.Blocks * uint64(stat.Bsize)}
	if stat.Files > 0 && stat.Ffree == 0 { // no room for one more file
		space.Free = 0
	}
	return space, nil
}

func (s Space) lowMark() uint64 { return min(1<<30, s.Size/10) }

// Low says that somebody should make room.
func (s Space) Low() bool { return s.Free < s.lowMark() }

// Ample ends Low. It asks for more, so that a disk at the mark does not alert by turns.
func (s Space) Ample() bool { return s.Size > 0 && s.Free >= s.lowMark()/2*3 }

// Full says that any write may fail.
func (s Space) Full() bool { return s.Free < min(1<<20, s.lowMark()) }

// Workable says that the embedded servers have room to start.
func (s Space) Workable() bool { return s.Free >= min(32<<20, s.lowMark()) }

func (s Space) String() string { return fmt.Sprintf("%d MiB free of %d", s.Free>>20, s.Size>>20) }

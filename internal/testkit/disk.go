package testkit

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
)

// Disk is a small file system of a test's own.
type Disk struct {
	t    testing.TB
	Path string
}

// NewDisk mounts one until the test ends, and skips the test where it cannot.
func NewDisk(t testing.TB, mebibytes int) Disk {
	t.Helper()
	path := t.TempDir()
	if out, err := exec.Command("mount", "-t", "tmpfs", "-o", fmt.Sprintf("size=%dm", mebibytes), "tmpfs", path).CombinedOutput(); err != nil {
		t.Skipf("cannot mount a tmpfs: %v: %s", err, out)
	}
	t.Cleanup(func() {
		if out, err := exec.Command("umount", "--lazy", path).CombinedOutput(); err != nil {
			t.Errorf("umount: %v: %s", err, out)
		}
	})
	return Disk{t, path}
}

func (d Disk) filler() string { return filepath.Join(d.Path, "filler") }

// Leave takes up or gives back room until so many bytes are free.
func (d Disk) Leave(bytes int64) {
	d.t.Helper()
	file, err := os.OpenFile(d.filler(), os.O_CREATE|os.O_WRONLY|os.O_APPEND, 0o600)
	Check(d.t, err)
	defer file.Close()
	var stat syscall.Statfs_t
	Check(d.t, syscall.Statfs(d.Path, &stat))
	info, err := file.Stat()
	Check(d.t, err)
	excess := int64(stat.Bavail*uint64(stat.Bsize)) - bytes
	if excess < 0 {
		Check(d.t, file.Truncate(max(0, info.Size()+excess)))
	}
	for block := make([]byte, 1<<20); excess > 0 && err == nil; excess -= int64(len(block)) {
		_, err = file.Write(block[:min(excess, int64(len(block)))])
	}
	if !errors.Is(err, syscall.ENOSPC) {
		Check(d.t, err)
	}
}

// Free gives back all that Leave took.
func (d Disk) Free() { Check(d.t, os.Remove(d.filler())) }

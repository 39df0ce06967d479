package standalone

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/gofrs/flock"
)

const (
	// folderFormat is the version of the data folder's layout. formatFile holds it, or unfinished during a restore.
	folderFormat, unfinished         = "1", "unfinished"
	formatFile, lockFile, strictFile = "format", "lock", "strict-hosts"
)

// Folder is a data folder that this process holds.
type Folder struct {
	Path string
	lock *flock.Flock
}

// OpenFolder creates the folder if need be, and locks it.
func OpenFolder(path string) (*Folder, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	if err := os.MkdirAll(path, 0o700); err != nil {
		return nil, fmt.Errorf("cannot make the data folder: %w", err)
	}
	f, err := lockFolder(path)
	if err != nil {
		return nil, err
	}
	if !f.has(formatFile) {
		err = f.write(strictFile, []byte("While this file is here, the dashboard answers only to the names that it knows. See --http-host.\n"))
	}
	format := ""
	if err == nil {
		format, err = f.keep(formatFile, folderFormat)
	}
	if format == unfinished {
		err = fmt.Errorf("the data folder %s holds a restore that did not finish; empty it, and restore again", path)
	} else if err == nil && format != folderFormat {
		err = fmt.Errorf("the data folder %s has format %s, and this release reads format %s; use the release that wrote it", path, format, folderFormat)
	}
	if err != nil {
		return nil, errors.Join(err, f.Close())
	}
	return f, nil
}

type inUseError string

func (path inUseError) Error() string {
	return fmt.Sprintf("the data folder %s is in use by another `slopewatch up`; stop that, or choose another with --data-dir", string(path))
}

func lockFolder(path string) (*Folder, error) {
	f := &Folder{Path: path, lock: flock.New(filepath.Join(path, lockFile))}
	switch locked, err := f.lock.TryLock(); {
	case err != nil:
		return nil, fmt.Errorf("cannot lock the data folder: %w", err)
	case !locked:
		return nil, inUseError(path)
	}
	return f, nil
}

// ChecksHosts is false for a folder from before the dashboard checked the names that it is asked by.
func (f *Folder) ChecksHosts() bool { return f.has(strictFile) }

func (f *Folder) has(name string) bool {
	_, err := os.Stat(f.join(name))
	return !errors.Is(err, fs.ErrNotExist)
}

// Close unlocks the folder.
func (f *Folder) Close() error { return f.lock.Unlock() }

// Kubeconfig returns the path of the file that reaches the API server.
func (f *Folder) Kubeconfig() string { return f.join("kubeconfig") }

func (f *Folder) join(names ...string) string {
	return filepath.Join(append([]string{f.Path}, names...)...)
}

// subfolder is closed to other users even if the data folder is not.
func (f *Folder) subfolder(name string) (string, error) {
	return f.join(name), os.MkdirAll(f.join(name), 0o700)
}

// keep returns what a file holds, and first writes it if it is missing or empty.
func (f *Folder) keep(name, initial string) (string, error) {
	data, err := os.ReadFile(f.join(name))
	if text := strings.TrimSpace(string(data)); text != "" || (err != nil && !errors.Is(err, fs.ErrNotExist)) {
		return text, err
	}
	return initial, f.write(name, []byte(initial+"\n"))
}

func (f *Folder) write(name string, data []byte) error { return writeSynced(f.join(name), data) }

func writeSynced(path string, data []byte) error {
	return replace(path, func(file *os.File) error {
		_, err := file.Write(data)
		return err
	})
}

// replace replaces a file in one step, so that neither a reader nor a crash finds half of it.
func replace(path string, fill func(*os.File) error) error {
	scratch, err := os.OpenFile(path+"."+rand.Text()[:8], os.O_CREATE|os.O_EXCL|os.O_RDWR, 0o600)
	if err != nil {
		return err
	}
	if err = fill(scratch); err == nil {
		err = scratch.Sync()
	}
	if err = errors.Join(err, scratch.Close()); err == nil {
		err = os.Rename(scratch.Name(), path)
	}
	if err != nil {
		_ = os.Remove(scratch.Name())
		return err
	}
	if folder, err := os.Open(filepath.Dir(path)); err == nil {
		_, _ = folder.Sync(), folder.Close() // not every file system can
	}
	return nil
}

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

// folderFormat is the version of the data folder's layout.
const folderFormat = "1"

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
	f := &Folder{Path: path, lock: flock.New(filepath.Join(path, "lock"))}
	switch locked, err := f.lock.TryLock(); {
	case err != nil:
		return nil, fmt.Errorf("cannot lock the data folder: %w", err)
	case !locked:
		return nil, fmt.Errorf("the data folder %s is in use by another `slopewatch up`; stop that, or choose another with --data-dir", path)
	}
	format, err := f.keep("format", folderFormat)
	if err == nil && format != folderFormat {
		err = fmt.Errorf("the data folder %s has format %s, and this release reads format %s; use the release that wrote it", path, format, folderFormat)
	}
	if err != nil {
		return nil, errors.Join(err, f.Close())
	}
	return f, nil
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

// write replaces a file in one step, so that a reader never sees half of it.
func (f *Folder) write(name string, data []byte) error {
	scratch := f.join(name + "." + rand.Text()[:8])
	if err := os.WriteFile(scratch, data, 0o600); err != nil {
		_ = os.Remove(scratch) // a full disk leaves it empty
		return err
	}
	return os.Rename(scratch, f.join(name))
}

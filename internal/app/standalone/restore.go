package standalone

import (
	"archive/tar"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

// Restore unpacks a backup into a folder that is new or empty. If it fails, it leaves things as they were.
func Restore(ctx context.Context, backup, dataDir string) (label Label, err error) {
	file, err := os.Open(backup)
	if err != nil {
		return label, err
	}
	defer file.Close()
	existed, err := checkEmpty(dataDir)
	if err != nil {
		return label, err
	}
	if label, err = unpack(ctx, file, nil); err != nil {
		return label, err
	}
	if err := os.MkdirAll(dataDir, 0o700); err != nil {
		return label, fmt.Errorf("cannot make the data folder: %w", err)
	}
	f, err := lockFolder(dataDir)
	if err != nil {
		return label, err
	}
	defer f.Close()
	if f.has(formatFile) {
		return label, fmt.Errorf("%s was filled while the backup was being checked", dataDir)
	}
	if err = f.fill(ctx, file); err != nil {
		for _, name := range append([]string{"tls", lockFile}, keptFiles...) {
			_ = os.RemoveAll(f.join(name))
		}
		if !existed {
			_ = os.Remove(dataDir)
		}
	}
	return label, err
}

// checkEmpty allows for what a fresh disk holds.
func checkEmpty(dataDir string) (exists bool, err error) {
	entries, err := os.ReadDir(dataDir)
	if errors.Is(err, fs.ErrNotExist) {
		return false, nil
	} else if err != nil || !slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return e.Name() != "lost+found" }) {
		return true, err
	}
	if _, err := os.Stat(filepath.Join(dataDir, lockFile)); err == nil {
		f, err := lockFolder(dataDir)
		if err != nil {
			return true, err
		}
		defer f.Close()
	}
	return true, fmt.Errorf("%s is not empty; move it aside, or choose another with --data-dir", dataDir)
}

// fill writes the format last, so that `up` refuses what a crash leaves.
func (f *Folder) fill(ctx context.Context, backup *os.File) error {
	if err := f.write(formatFile, []byte(unfinished+"\n")); err != nil {
		return err
	}
	_, err := unpack(ctx, backup, func(header *tar.Header, content io.Reader) error {
		switch {
		case header.Typeflag == tar.TypeDir:
			return os.MkdirAll(f.join(header.Name), 0o700)
		case header.Name == formatFile:
			return nil
		}
		return replace(f.join(header.Name), func(file *os.File) error {
			_, err := io.Copy(file, content)
			return err
		})
	})
	if err == nil {
		err = f.loadKeys(ctx)
	}
	if err != nil {
		return err
	}
	return f.write(formatFile, []byte(folderFormat+"\n"))
}

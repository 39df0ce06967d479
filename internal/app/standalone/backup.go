package standalone

import (
	"archive/tar"
	"compress/gzip"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/slopewatch/slopewatch/internal/app/version"
)

// A backup is a gzipped tar of a label and then the folder's files. gzip's checksum covers all of it.
const backupFormat, labelFile = 1, "slopewatch-backup.json"

var (
	// plainFiles are only ever replaced whole. With the others they are all that a folder cannot make again.
	plainFiles = []string{formatFile, strictFile, "link-key"}
	keptFiles  = append([]string{"etcd", keysFile, "outbox.db", "spool.db", "influxdb", "broker"}, plainFiles...)
)

// Label says what a backup is.
type Label struct {
	Format       int       `json:"format"`
	FolderFormat string    `json:"folderFormat"`
	Release      string    `json:"release"`
	Time         time.Time `json:"time"`
	// Notes say what it lacks.
	Notes []string `json:"notes,omitempty"`
}

// Backup writes a data folder to a file, whether or not `up` is running in it. An earlier file of that name
// is replaced only by one that has been read back whole.
func Backup(ctx context.Context, dataDir, out string) (label Label, err error) {
	format, err := os.ReadFile(filepath.Join(dataDir, formatFile))
	if errors.Is(err, fs.ErrNotExist) {
		return label, fmt.Errorf("%s is not a data folder; give the --data-dir that `up` has", dataDir)
	} else if err != nil {
		return label, err
	}
	label = Label{Format: backupFormat, FolderFormat: strings.TrimSpace(string(format)), Release: version.String(), Time: time.Now().UTC().Truncate(time.Second)}
	if label.FolderFormat != folderFormat {
		return label, fmt.Errorf("the data folder %s has format %s, and this release reads format %s", dataDir, label.FolderFormat, folderFormat)
	}
	if err := checkOut(dataDir, out); err != nil {
		return label, err
	}
	ctx, release := context.WithCancel(ctx)
	defer release()
	source := dataDir
	folder, err := lockFolder(dataDir)
	if _, running := errors.AsType[inUseError](err); running {
		var answer snapshotAnswer
		answer, err = askForSnapshot(ctx, dataDir)
		source, label.Notes = filepath.Join(dataDir, answer.Folder), answer.Notes
	} else if err == nil {
		defer folder.Close()
	}
	if err != nil {
		return label, err
	}
	return label, replace(out, func(file *os.File) error {
		if err := pack(ctx, file, label, os.DirFS(source)); err != nil {
			return err
		}
		if _, err := os.Stat(filepath.Join(source, formatFile)); err != nil || folder == nil && !stillServed(dataDir) {
			return errors.New("`up` stopped during the backup; take another")
		}
		_, err := unpack(ctx, file, nil)
		return err
	})
}

// stillServed is false from before a stopping `up` removes its snapshots.
func stillServed(dataDir string) bool {
	_, err := os.Stat(filepath.Join(dataDir, snapshotAccessFile))
	return err == nil
}

// checkOut keeps a backup from taking the place of anything but a file, or of the data themselves.
func checkOut(dataDir, out string) error {
	if info, err := os.Stat(out); err == nil && !info.Mode().IsRegular() {
		return fmt.Errorf("--out must name a file, and %s is not one", out)
	}
	data, _ := os.Stat(dataDir)
	place, err := filepath.Abs(filepath.Dir(out))
	if err == nil {
		place, err = filepath.EvalSymlinks(place)
	}
	for ; err == nil && place != filepath.Dir(place); place = filepath.Dir(place) {
		if info, _ := os.Stat(place); os.SameFile(info, data) {
			return errors.New("--out must be outside the data folder, or the backup would be lost with it")
		}
	}
	if err != nil {
		return fmt.Errorf("--out: %w", err)
	}
	return nil
}

func pack(ctx context.Context, out io.Writer, label Label, source fs.FS) error {
	zipped, _ := gzip.NewWriterLevel(out, gzip.BestSpeed) // InfluxDB's files are compressed already
	archive := tar.NewWriter(zipped)
	text, _ := json.Marshal(label)
	if err := archive.WriteHeader(&tar.Header{Name: labelFile, Mode: 0o600, Size: int64(len(text)), ModTime: label.Time}); err != nil {
		return err
	}
	if _, err := archive.Write(text); err != nil {
		return err
	}
	for _, name := range keptFiles {
		if _, err := fs.Stat(source, name); errors.Is(err, fs.ErrNotExist) {
			continue
		}
		err := fs.WalkDir(source, name, func(path string, _ fs.DirEntry, err error) error {
			if err = errors.Join(err, ctx.Err()); err != nil {
				return err
			}
			return packFile(archive, source, path)
		})
		if err != nil {
			return err
		}
	}
	return errors.Join(archive.Close(), zipped.Close())
}

func packFile(archive *tar.Writer, source fs.FS, path string) error {
	file, err := source.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return err
	} else if info.IsDir() {
		return archive.WriteHeader(&tar.Header{Typeflag: tar.TypeDir, Name: path + "/", Mode: 0o700, ModTime: info.ModTime()})
	}
	if err := archive.WriteHeader(&tar.Header{Name: path, Mode: 0o600, Size: info.Size(), ModTime: info.ModTime()}); err != nil {
		return err
	}
	_, err = io.CopyN(archive, file, info.Size())
	return err
}

// unpack reads an archive from its start to its checksum. put, if it is not nil, takes each of the folder's files.
func unpack(ctx context.Context, file *os.File, put func(*tar.Header, io.Reader) error) (label Label, err error) {
	damaged := func(cause error) error { return fmt.Errorf("%s is damaged or cut short: %w", file.Name(), cause) }
	zipped, err := gzip.NewReader(io.NewSectionReader(file, 0, 1<<62))
	if err != nil {
		return label, fmt.Errorf("%s is not a backup, or its start is damaged: %w", file.Name(), err)
	}
	archive := tar.NewReader(zipped)
	switch header, err := archive.Next(); {
	case err != nil:
		return label, damaged(err)
	case header.Name != labelFile:
		return label, fmt.Errorf("%s was not written by `slopewatch backup`; a plain copy of a stopped folder needs only tar", file.Name())
	}
	if err := json.NewDecoder(io.LimitReader(archive, 1<<16)).Decode(&label); err != nil {
		return label, damaged(err)
	}
	if label.Format != backupFormat || label.FolderFormat != folderFormat {
		return label, fmt.Errorf("%s has format %d, of a folder in format %s, which is newer than this release reads; restore it with %s or later", file.Name(), label.Format, label.FolderFormat, label.Release)
	}
	for ctx.Err() == nil {
		header, err := archive.Next()
		if errors.Is(err, io.EOF) {
			if _, err := io.Copy(io.Discard, zipped); err != nil { //nolint:gosec // nothing of it is kept
				return label, damaged(err)
			}
			return label, nil
		} else if err != nil {
			return label, damaged(err)
		}
		top, _, _ := strings.Cut(filepath.ToSlash(filepath.Clean(header.Name)), "/")
		if !slices.Contains(keptFiles, top) || header.Typeflag != tar.TypeDir && header.Typeflag != tar.TypeReg {
			return label, damaged(fmt.Errorf("it holds %q, which is no part of a data folder", header.Name))
		}
		if put != nil {
			if err := put(header, archive); err != nil {
				return label, err
			}
		}
	}
	return label, ctx.Err()
}

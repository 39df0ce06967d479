package standalone

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"time"
)

// A running folder's files cannot be copied as they are. So `backup` asks `up` for a snapshot: a folder
// within the data folder that holds still for as long as the request stays open.
const snapshotAccessFile, snapshotPrefix = "snapshot.json", "snapshot-"

type snapshotAccess struct {
	URL   string `json:"url"`
	Token string `json:"token"`
}

type snapshotAnswer struct {
	Folder string   `json:"folder"`
	Notes  []string `json:"notes"`
}

// Running is what a snapshot is taken of.
type Running struct {
	Etcd *Etcd
	// InfluxDB and Broker are nil where an outside one is used.
	InfluxDB *InfluxDB
	Broker   *Broker
	// CaughtUp returns nil once all that the broker had at the call is in the spool.
	CaughtUp func(context.Context) error
	// CopyQueues copies the outbox and the spool into a folder.
	CopyQueues func(into string) error
}

// ServeSnapshots answers `backup`, on loopback and to those who can read the folder.
func (f *Folder) ServeSnapshots(running Running) (stop func(), err error) {
	left, _ := filepath.Glob(f.join(snapshotPrefix + "*")) // by a crash
	for _, path := range left {
		_ = os.RemoveAll(path)
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	access := snapshotAccess{"http://" + listener.Addr().String(), "backup:" + rand.Text()}
	data, _ := json.Marshal(access) // it is all text
	if err := f.write(snapshotAccessFile, data); err != nil {
		return nil, errors.Join(err, listener.Close())
	}
	server := &http.Server{ReadHeaderTimeout: 10 * time.Second, Handler: requireToken(access.Token, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		answer := snapshotAnswer{Folder: snapshotPrefix + rand.Text()[:8]}
		defer os.RemoveAll(f.join(answer.Folder))
		if err := f.snapshot(r.Context(), running, &answer); err != nil {
			http.Error(w, err.Error(), http.StatusInternalServerError)
		} else if json.NewEncoder(w).Encode(answer) == nil && http.NewResponseController(w).Flush() == nil {
			<-r.Context().Done()
		}
	}))}
	go func() { _ = server.Serve(listener) }()
	return func() { _, _ = os.Remove(f.join(snapshotAccessFile)), server.Close() }, nil
}

// snapshot goes the way that readings do, so that one which moves on meanwhile is copied twice, never
// missed. Verdicts come first, so that a restored folder judges every reading that they had not seen.
func (f *Folder) snapshot(ctx context.Context, running Running, answer *snapshotAnswer) error {
	into, err := f.subfolder(answer.Folder)
	if err != nil {
		return err
	}
	if running.Broker != nil {
		patience, cancel := context.WithTimeout(ctx, 20*time.Second)
		defer cancel()
		if err := running.CaughtUp(patience); err != nil {
			answer.Notes = append(answer.Notes, fmt.Sprintf("readings that still wait in the broker are not in it: %v", err))
		}
	}
	for _, name := range plainFiles {
		if data, err := os.ReadFile(f.join(name)); err == nil {
			if err := os.WriteFile(filepath.Join(into, name), data, 0o600); err != nil {
				return err
			}
		}
	}
	if err := errors.Join(running.Etcd.snapshot(ctx, into), running.CopyQueues(into)); err != nil {
		return err
	}
	if running.InfluxDB == nil {
		answer.Notes = append(answer.Notes, "the readings are in an outside InfluxDB, which needs a backup of its own")
		return nil
	}
	return running.InfluxDB.snapshot(into)
}

// askForSnapshot returns one that stands until ctx ends.
func askForSnapshot(ctx context.Context, dataDir string) (answer snapshotAnswer, err error) {
	var access snapshotAccess
	data, err := os.ReadFile(filepath.Join(dataDir, snapshotAccessFile))
	if err != nil || json.Unmarshal(data, &access) != nil {
		return answer, fmt.Errorf("%s is in use, but not by an `up` that is ready for a backup; it may be starting, or of an earlier release", dataDir)
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, access.URL, nil)
	if err != nil {
		return answer, err
	}
	request.Header.Set("Authorization", "Token "+access.Token)
	response, err := http.DefaultClient.Do(request) //nolint:bodyclose // the end of ctx does
	if err != nil {
		return answer, fmt.Errorf("`up` does not answer: %w", errors.Unwrap(err))
	}
	if response.StatusCode != http.StatusOK {
		cause, _ := io.ReadAll(io.LimitReader(response.Body, 1000))
		return answer, fmt.Errorf("`up` could not take a snapshot: %s", strings.TrimSpace(string(cause)))
	}
	err = json.NewDecoder(response.Body).Decode(&answer)
	return answer, err
}

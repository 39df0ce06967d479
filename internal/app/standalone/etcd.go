package standalone

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"time"

	"go.etcd.io/etcd/api/v3/etcdserverpb"
	"go.etcd.io/etcd/client/pkg/v3/transport"
	"go.etcd.io/etcd/server/v3/embed"
)

const startTimeout = time.Minute

// Etcd is an etcd on loopback that asks for a client certificate.
type Etcd struct {
	URL string
	// CertFile is the server's certificate, the client's, and the authority of both.
	CertFile, KeyFile string
	server            *embed.Etcd
}

// StartEtcd starts a single member that listens for no peers.
func StartEtcd(folder *Folder, logs Logs) (*Etcd, error) {
	id, err := folder.newIdentity("etcd")
	if err != nil {
		return nil, err
	}
	config := embed.NewConfig()
	if config.Dir, err = folder.subfolder("etcd"); err != nil {
		return nil, err
	}
	anyPort := []url.URL{{Scheme: "https", Host: "127.0.0.1:0"}}
	config.ListenClientUrls, config.AdvertiseClientUrls, config.ListenPeerUrls = anyPort, anyPort, nil
	config.ClientTLSInfo = transport.TLSInfo{CertFile: id.certFile, KeyFile: id.keyFile, TrustedCAFile: id.certFile, ClientCertAuth: true}
	config.EnableGRPCGateway = false
	config.ZapLoggerBuilder = embed.NewZapLoggerBuilder(logs.zap("etcd"))
	config.TickMs, config.ElectionMs = 50, 250 // a member alone has nobody to wait for
	// Nor has it followers to keep entries for. By default it holds 5,000 in memory, each a whole Slope.
	config.SnapshotCatchUpEntries, config.SnapshotCount, config.MaxWalFiles, config.MaxSnapFiles = 1, 500, 2, 2
	var server *embed.Etcd
	started := make(chan error, 1)
	go func() { // a fatal error parks the goroutine that meets it
		var err error
		if server, err = embed.StartEtcd(config); err == nil {
			<-server.Server.ReadyNotify()
		}
		started <- err
	}()
	select {
	case err = <-started:
	case <-logs.Faults.fatal.Done():
		err = context.Cause(logs.Faults.fatal)
	case <-time.After(startTimeout):
		err = errors.New("timed out; see servers.log in the data folder")
	}
	if err != nil {
		return nil, fmt.Errorf("start etcd: %w", err)
	}
	e := &Etcd{"https://" + server.Clients[0].Addr().String(), id.certFile, id.keyFile, server}
	go e.forgetHistory()
	return e, nil
}

// historyBytes is about how much of replaced statuses is kept. The API server alone compacts by the clock,
// and in five minutes large Slopes could fill etcd's quota.
const historyBytes = 32 << 20

func (e *Etcd) forgetHistory() {
	server := e.server.Server
	floor, revision := server.Backend().SizeInUse(), int64(0)
	for {
		select {
		case <-server.StoppingNotify():
			return
		case <-time.After(time.Second):
		}
		size := server.Backend().SizeInUse()
		if floor = min(floor, size); size > floor+historyBytes && revision > 0 {
			ctx, cancel := context.WithTimeout(context.Background(), startTimeout)
			_, _ = server.Compact(ctx, &etcdserverpb.CompactionRequest{Revision: revision, Physical: true}) // the API server may have
			cancel()
			floor = size
		}
		revision = server.KV().Rev() // a second old when it is used, by when every watcher has seen it
	}
}

// keysFile stands for etcd's own files in a backup of a running folder. Each line is a storedKey.
const keysFile = "etcd-keys.jsonl"

type storedKey struct {
	Key   string `json:"key"`
	Value []byte `json:"value"`
}

// snapshot writes what the API server has stored, as of one moment.
func (e *Etcd) snapshot(ctx context.Context, into string) error {
	found, err := e.server.Server.Range(ctx, &etcdserverpb.RangeRequest{Key: []byte("/"), RangeEnd: []byte("0")})
	if err != nil {
		return err
	}
	return replace(filepath.Join(into, keysFile), func(file *os.File) error {
		for _, kv := range found.Kvs {
			if err := json.NewEncoder(file).Encode(storedKey{string(kv.Key), kv.Value}); err != nil {
				return err
			}
		}
		return nil
	})
}

// loadKeys turns a folder's keysFile, if it has one, into etcd's own files.
func (f *Folder) loadKeys(ctx context.Context) error {
	file, err := os.Open(f.join(keysFile))
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	defer file.Close()
	logs := Logs{file: io.Discard, Faults: newFaults()}
	e, err := StartEtcd(f, logs)
	if err != nil {
		return err
	}
	defer logs.Faults.Stop(e.Stop)
	for lines := json.NewDecoder(file); lines.More(); {
		var stored storedKey
		if err := lines.Decode(&stored); err != nil {
			return err
		}
		if _, err := e.server.Server.Put(ctx, &etcdserverpb.PutRequest{Key: []byte(stored.Key), Value: stored.Value}); err != nil {
			return err
		}
	}
	return os.Remove(file.Name())
}

// Stop ends the server.
func (e *Etcd) Stop() { e.server.Close() }

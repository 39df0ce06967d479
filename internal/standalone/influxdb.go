package standalone

import (
	"crypto/rand"
	"crypto/subtle"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/influxdata/influxdb/cmd/influxd/run"
	"github.com/influxdata/influxdb/services/httpd"
	"github.com/influxdata/influxdb/services/meta"
	"github.com/influxdata/influxdb/services/retention"

	"github.com/slopewatch/slopewatch/internal/intake/influx"
)

const (
	database = "slopewatch"
	// shardSpan is long, because years of sparse readings would make hundreds of weekly shards.
	shardSpan = 26 * 7 * 24 * time.Hour
)

// InfluxDB is an InfluxDB 1.8 that asks for a password on every route.
type InfluxDB struct {
	Client influx.Config
	server *run.Server
	http   *http.Server
}

// influxAccess is influxdb.json, which tells other programs how to reach the database.
type influxAccess struct {
	URL      string `json:"url"`
	Database string `json:"database"`
	// Token is user:password.
	Token string `json:"token"`
}

func (a influxAccess) config() influx.Config {
	return influx.Config{URL: a.URL, Bucket: a.Database, Token: func() string { return a.Token }}
}

const accessFile = "influxdb.json"

// InfluxDBOf returns the way to the InfluxDB that `up` runs in a data folder.
func InfluxDBOf(dataDir string) (influx.Config, error) {
	var access influxAccess
	data, err := os.ReadFile(filepath.Join(dataDir, accessFile))
	if err == nil {
		err = json.Unmarshal(data, &access)
	}
	return access.config(), err
}

// StartInfluxDB serves on a listener, which it closes when it stops.
func StartInfluxDB(folder *Folder, logs Logs, listener net.Listener) (*InfluxDB, error) {
	dir, err := folder.subfolder("influxdb")
	if err != nil {
		return nil, err
	}
	access := influxAccess{URL: "http://" + listener.Addr().String(), Database: database}
	if access.Token, err = folder.keep("influxdb/token", database+":"+rand.Text()); err != nil {
		return nil, err
	}
	config := run.NewConfig()
	config.Meta.Dir, config.Data.Dir, config.Data.WALDir = filepath.Join(dir, "meta"), filepath.Join(dir, "data"), filepath.Join(dir, "wal")
	config.Data.MaxSeriesPerDatabase, config.Data.MaxValuesPerTag = 0, 0
	config.ReportingDisabled = true
	config.HTTPD.LogEnabled, config.HTTPD.PprofEnabled = false, false

	server, err := run.NewServer(config, &run.BuildInfo{Version: "1.8.10"})
	if err != nil {
		return nil, fmt.Errorf("start InfluxDB: %w", err)
	}
	server.Logger = logs.zap("influxdb")
	if err := openStorage(server, config); err != nil {
		return nil, errors.Join(fmt.Errorf("start InfluxDB: %w", err), server.Close())
	}
	handler := httpd.NewHandler(config.HTTPD)
	handler.MetaClient, handler.QueryExecutor, handler.PointsWriter = server.MetaClient, server.QueryExecutor, server.PointsWriter
	handler.Monitor, handler.Logger, handler.Version, handler.BuildType = server.Monitor, server.Logger, "1.8.10", "OSS"
	db := &InfluxDB{access.config(), server, &http.Server{Handler: requireToken(access.Token, noteFaults(logs.Faults, handler)), ReadHeaderTimeout: 10 * time.Second}}
	go func() { _ = db.http.Serve(listener) }()

	data, err := json.MarshalIndent(access, "", "  ")
	if err == nil {
		err = folder.write(accessFile, append(data, '\n'))
	}
	if err != nil {
		db.Stop()
		return nil, err
	}
	return db, nil
}

// openStorage takes the place of the server's own Open, which would also open a port for backups
// and routes for debugging that take no password, and report its usage.
func openStorage(server *run.Server, config *run.Config) error {
	expiry := retention.NewService(config.Retention)
	expiry.MetaClient, expiry.TSDBStore = server.MetaClient, server.TSDBStore
	server.Services, server.Subscriber = append(server.Services, expiry), nil
	server.PointsWriter.MetaClient, server.Monitor.MetaClient = server.MetaClient, server.MetaClient
	server.TSDBStore.WithLogger(server.Logger)
	for _, open := range []func() error{server.TSDBStore.Open, server.PointsWriter.Open, expiry.Open} {
		if err := open(); err != nil {
			return err
		}
	}
	return createDatabase(server.MetaClient)
}

func createDatabase(client *meta.Client) error {
	if client.Database(database) != nil {
		return nil
	}
	_, err := client.CreateDatabaseWithRetentionPolicy(database, &meta.RetentionPolicySpec{Name: "autogen", ShardGroupDuration: shardSpan})
	return err
}

// noteFaults reads the errors that InfluxDB answers with, since it does not log them.
func noteFaults(faults *Faults, next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if next.ServeHTTP(w, r); strings.HasSuffix(r.URL.Path, "/write") {
			faults.read(w.Header().Get("X-InfluxDB-Error"))
		}
	})
}

// requireToken takes user:password in each of the three ways that InfluxDB 1.8 does.
func requireToken(token string, next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		given := r.URL.Query().Get("u") + ":" + r.URL.Query().Get("p")
		if name, password, ok := r.BasicAuth(); ok {
			given = name + ":" + password
		} else if header, ok := strings.CutPrefix(r.Header.Get("Authorization"), "Token "); ok {
			given = header
		}
		if subtle.ConstantTimeCompare([]byte(given), []byte(token)) != 1 {
			http.Error(w, `{"error":"authorization failed"}`, http.StatusUnauthorized)
			return
		}
		next.ServeHTTP(w, r)
	})
}

// Stop ends the server.
func (db *InfluxDB) Stop() {
	_ = db.http.Close()
	_ = db.server.Close()
}

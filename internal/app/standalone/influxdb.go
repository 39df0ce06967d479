package standalone

import (
	"crypto/rand"
	"crypto/subtle"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/influxdata/influxdb/coordinator"
	"github.com/influxdata/influxdb/models"
	"github.com/influxdata/influxdb/monitor"
	"github.com/influxdata/influxdb/query"
	"github.com/influxdata/influxdb/services/httpd"
	"github.com/influxdata/influxdb/services/meta"
	"github.com/influxdata/influxdb/services/retention"
	"github.com/influxdata/influxdb/tsdb"
	"github.com/influxdata/influxdb/tsdb/engine/tsm1"
	_ "github.com/influxdata/influxdb/tsdb/index" // it registers itself
	"go.uber.org/zap"

	"github.com/slopewatch/slopewatch/internal/store/influx"
)

const (
	database = "slopewatch"
	// shardSpan is long, because years of sparse readings would make hundreds of weekly shards.
	shardSpan = 26 * 7 * 24 * time.Hour
)

// InfluxDB is an InfluxDB 1.8 that asks for a password on every route. It is put together from that server's
// store, coordinator and HTTP service. The whole server would also open ports that take no password, report
// its usage, and bring in 350 packages for Flux.
type InfluxDB struct {
	Client  influx.Config
	dir     string
	meta    *meta.Client
	store   *tsdb.Store
	writer  *coordinator.PointsWriter
	queries *query.Executor
	expiry  *retention.Service
	http    *http.Server
	// thinning is held while old points are replaced, and read by whatever must not come between.
	thinning sync.RWMutex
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
	db := &InfluxDB{Client: access.config(), dir: dir, http: &http.Server{ReadHeaderTimeout: 10 * time.Second}}
	handler, err := db.open(logs.zap("influxdb"))
	if err == nil {
		db.http.Handler = requireToken(access.Token, db.guardWrites(logs.Faults, handler))
		go func() { _ = db.http.Serve(listener) }()
		data, _ := json.MarshalIndent(access, "", "  ") // it is all text
		err = folder.write(accessFile, append(data, '\n'))
	}
	if err != nil {
		db.Stop()
		return nil, fmt.Errorf("start InfluxDB: %w", err)
	}
	return db, nil
}

func (db *InfluxDB) open(log *zap.Logger) (http.Handler, error) {
	catalogue := meta.NewConfig()
	catalogue.Dir = filepath.Join(db.dir, "meta")
	db.meta, db.store = meta.NewClient(catalogue), tsdb.NewStore(filepath.Join(db.dir, "data"))
	data := &db.store.EngineOptions.Config
	data.Dir, data.WALDir, data.MaxSeriesPerDatabase, data.MaxValuesPerTag = db.store.Path(), filepath.Join(db.dir, "wal"), 0, 0
	db.store.WithLogger(log)

	db.writer, db.queries, db.expiry = coordinator.NewPointsWriter(), query.NewExecutor(), retention.NewService(retention.NewConfig())
	db.writer.MetaClient, db.writer.TSDBStore, db.expiry.MetaClient, db.expiry.TSDBStore = db.meta, db.store, db.meta, db.store
	statistics := monitor.New(db, monitor.NewConfig())
	db.queries.StatementExecutor = &coordinator.StatementExecutor{
		MetaClient: db.meta, TaskManager: db.queries.TaskManager, TSDBStore: db.store, Monitor: statistics, PointsWriter: db.writer,
		ShardMapper: &coordinator.LocalShardMapper{MetaClient: db.meta, TSDBStore: coordinator.LocalTSDBStore{Store: db.store}},
	}
	for _, step := range []func() error{
		func() error { return os.MkdirAll(catalogue.Dir, 0o700) }, db.meta.Open, db.store.Open, db.writer.Open, db.expiry.Open,
		func() error { return createDatabase(db.meta) }, db.finishThinning,
	} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	config := httpd.NewConfig()
	config.LogEnabled, config.PprofEnabled = false, false
	handler := httpd.NewHandler(config)
	handler.MetaClient, handler.QueryExecutor, handler.PointsWriter = db.meta, db.queries, db.writer
	handler.Monitor, handler.Logger, handler.Version, handler.BuildType = statistics, log, "1.8.10", "OSS"
	return handler, nil
}

// Statistics implements [monitor.Reporter], for SHOW STATS.
func (db *InfluxDB) Statistics(tags map[string]string) []models.Statistic {
	return slices.Concat(db.queries.Statistics(tags), db.store.Statistics(tags), db.writer.Statistics(tags))
}

// guardWrites keeps writes apart from thinning, and reads their errors, since InfluxDB does not log them.
func (db *InfluxDB) guardWrites(faults *Faults, next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if strings.HasSuffix(r.URL.Path, "/write") {
			db.thinning.RLock()
			defer db.thinning.RUnlock()
			defer func() { faults.read(w.Header().Get("X-InfluxDB-Error")) }()
		}
		next.ServeHTTP(w, r)
	})
}

// Stop ends the server.
func (db *InfluxDB) Stop() {
	for _, part := range []io.Closer{db.http, db.expiry, db.writer, db.queries, db.store, db.meta} {
		_ = part.Close() // what was written is on disk
	}
}

// snapshot links every shard's files into a folder, as they are now.
func (db *InfluxDB) snapshot(into string) error {
	db.thinning.RLock()
	defer db.thinning.RUnlock()
	into = filepath.Join(into, "influxdb")
	for _, shard := range db.store.Shards(db.store.ShardIDs()) {
		links, err := shard.CreateSnapshot(false)
		for tries := 0; errors.Is(err, tsm1.ErrSnapshotInProgress) && tries < 60; tries++ { // each try waits a second
			links, err = shard.CreateSnapshot(false)
		}
		if err != nil {
			return err
		}
		place := filepath.Join(into, strings.TrimPrefix(shard.Path(), db.dir))
		if err := errors.Join(os.MkdirAll(filepath.Dir(place), 0o700), os.Rename(links, place)); err != nil {
			return errors.Join(err, os.RemoveAll(links))
		}
	}
	catalogue, err := db.meta.MarshalBinary() // last, so that it lists every shard
	return errors.Join(err, os.MkdirAll(filepath.Join(into, "meta"), 0o700), os.WriteFile(filepath.Join(into, "meta", "meta.db"), catalogue, 0o600),
		os.WriteFile(filepath.Join(into, "token"), []byte(db.Client.Token()+"\n"), 0o600))
}

func createDatabase(client *meta.Client) error {
	if client.Database(database) != nil {
		return nil
	}
	_, err := client.CreateDatabaseWithRetentionPolicy(database, &meta.RetentionPolicySpec{Name: "autogen", ShardGroupDuration: shardSpan})
	return err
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

//go:build e2e

package e2e

import (
	"fmt"
	"net"
	"os"
	"os/user"
	"testing"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"

	"github.com/slopewatch/slopewatch/internal/app/standalone"
	"github.com/slopewatch/slopewatch/internal/store/influx"
	"github.com/slopewatch/slopewatch/internal/testkit"
	"github.com/slopewatch/slopewatch/sensors"
)

const brokerPassword = "broker-secret-7391"

// mosquitto has an open port for loggers, and one that asks the manager for TLS, a client
// certificate and a password.
type mosquitto struct {
	*daemon
	open, secure string
}

func startMosquitto(t testing.TB, certFile, keyFile string) *mosquitto {
	m := &mosquitto{open: testkit.FreeAddress(t), secure: testkit.FreeAddress(t)}
	passwords := testkit.WriteFile(t, "passwords", "manager:"+brokerPassword+"\n")
	output(t, find(t, "mosquitto_passwd"), "-U", passwords)
	self, err := user.Current()
	testkit.Check(t, err)
	recommended, err := os.ReadFile(inRoot("config", "samples", "mosquitto.conf"))
	testkit.Check(t, err)
	config := fmt.Sprintf("per_listener_settings true\nuser %s\npersistence_location %s/\n%s\nlistener %s 127.0.0.1\nallow_anonymous true\n"+
		"listener %s 127.0.0.1\npassword_file %s\ncafile %s\ncertfile %[7]s\nkeyfile %s\nrequire_certificate true\n",
		self.Username, t.TempDir(), recommended, port(m.open), port(m.secure), passwords, certFile, keyFile)
	m.daemon = startDaemon(t, find(t, "mosquitto"), "-c", testkit.WriteFile(t, "mosquitto.conf", config))
	return m
}

func (m *mosquitto) logger() testkit.Publisher {
	return testkit.NewPublisher(m.t, paho.NewClientOptions().AddBroker("tcp://"+m.open).SetClientID("logger").SetMaxReconnectInterval(time.Second))
}

// store is an InfluxDB 1.8 that can be stopped and started at one address.
type store struct {
	t       testing.TB
	folder  *standalone.Folder
	logs    standalone.Logs
	address string
	db      *standalone.InfluxDB
	client  *influx.Client
}

func startStore(t testing.TB, folder *standalone.Folder, logs standalone.Logs) *store {
	s := &store{t: t, folder: folder, logs: logs, address: testkit.FreeAddress(t)}
	s.start()
	t.Cleanup(s.stop)
	return s
}

func (s *store) start() {
	listener, err := net.Listen("tcp", s.address)
	testkit.Check(s.t, err)
	s.db, err = standalone.StartInfluxDB(s.folder, s.logs, listener)
	testkit.Check(s.t, err)
	s.client = influx.New(s.db.Client)
}

func (s *store) stop() {
	if s.db != nil {
		s.db.Stop()
	}
	s.db = nil
}

func (s *store) readings(slope string, kind sensors.Kind, after time.Time) ([]sensors.Reading, error) {
	return s.client.Readings(s.t.Context(), influx.Selection{
		Slope: influx.Slope{Namespace: "default", Name: slope}, Kind: kind, Span: influx.Span{From: after, To: time.Now().Add(time.Hour)},
	})
}

// startAlertmanager starts one that tells nobody; tests read its API.
func startAlertmanager(t testing.TB) (*daemon, string) {
	address := testkit.FreeAddress(t)
	config := testkit.WriteFile(t, "alertmanager.yaml", "route: {receiver: nobody}\nreceivers: [{name: nobody}]\n")
	d := startDaemon(t, find(t, "prometheus-alertmanager"), "--config.file", config, "--storage.path", t.TempDir(),
		"--web.listen-address", address, "--cluster.listen-address", "")
	waitPage(t, address+"/-/ready", "OK")
	return d, address
}

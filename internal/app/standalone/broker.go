package standalone

import (
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"strconv"
	"strings"
	"time"

	nats "github.com/nats-io/nats-server/v2/server"

	"github.com/slopewatch/slopewatch/internal/intake/mqtt"
)

// BrokerConfig says where the embedded broker listens and whom it lets in.
type BrokerConfig struct {
	Listen *net.TCPAddr
	// Users are by name. With none, anyone may connect, so Listen must be loopback.
	Users map[string]Account
	// Certificate is nil for no TLS. Log, if set, is told why loggers are turned away.
	Certificate *Certificate
	Log         *slog.Logger
}

// Broker is an MQTT 3.1.1 broker that keeps sessions on disk.
type Broker struct {
	// Address is where it listens, and Client is how this process reaches it.
	Address string
	Client  mqtt.Config
	server  *nats.Server
}

// ackWindow is how many messages of one filter may await our acknowledgement. The broker allows
// 65,535 in all, so this leaves room for about a thousand filters.
const ackWindow = 64

// slowLink is how long a handshake, a login or a write may take. Over a satellite or 2G, the default of 2 s is too short.
const slowLink = 90 * time.Second

// objection says why the broker cannot serve a topic.
func objection(topic string) error {
	if strings.ContainsAny(topic, " \t\n\r\f\x7f") {
		return fmt.Errorf("the embedded broker takes no topic with a space, and hangs up on whoever publishes to %q; change the topic, or use an outside broker (--mqtt-url)", topic)
	}
	return nil
}

// ErrOpenBroker refuses a broker to which anyone on the network could send readings.
var ErrOpenBroker = errors.New("the broker would be open to the network with no password")

// StartBroker returns once clients can connect.
func StartBroker(folder *Folder, logs Logs, config BrokerConfig) (*Broker, error) {
	if !config.Listen.IP.IsLoopback() && len(config.Users) == 0 {
		return nil, ErrOpenBroker
	}
	store, err := folder.subfolder("broker")
	if err != nil {
		return nil, err
	}
	clientID, err := folder.clientID(store, logs)
	if err != nil {
		return nil, fmt.Errorf("start the broker: %w", err)
	}
	options := storeOptions(store)
	options.MQTT = nats.MQTTOpts{Host: config.Listen.IP.String(), Port: config.Listen.Port, MaxAckPending: ackWindow, TLSTimeout: slowLink.Seconds(), AuthTimeout: slowLink.Seconds()}
	options.WriteDeadline = slowLink
	b := &Broker{Address: config.Listen.String(), Client: mqtt.Config{URL: "tcp://" + dialable(config.Listen), ClientID: clientID, Objects: objection}}
	door := doorkeeper{"slopewatch-" + rand.Text()[:8], rand.Text(), config.Users}
	b.Client.Username, b.Client.Password, options.CustomClientAuthentication = door.ownName, func() string { return door.ownPassword }, door
	if c := config.Certificate; c != nil {
		options.MQTT.TLSConfig, b.Client.URL, b.Client.TLS = c.serving(), "ssl://"+dialable(config.Listen), c.pinned()
	}
	if b.server, err = startNATS(options, logs, config.Log); err != nil {
		return nil, fmt.Errorf("start the broker: %w", err)
	}
	return b, nil
}

// storeOptions are those of a server that listens nowhere.
func storeOptions(store string) *nats.Options {
	return &nats.Options{ServerName: "slopewatch", DontListen: true, NoSigs: true, JetStream: true, StoreDir: store}
}

func startNATS(options *nats.Options, logs Logs, screen *slog.Logger) (*nats.Server, error) {
	server, err := nats.NewServer(options)
	if err != nil {
		return nil, err
	}
	log := &brokerLog{SugaredLogger: logs.zap("broker").Sugar(), fatal: make(chan error, 1), screen: screen, told: map[string]time.Time{}}
	server.SetLogger(log, false, false)
	server.Start()
	for deadline := time.Now().Add(startTimeout); !server.ReadyForConnections(50 * time.Millisecond); {
		if time.Now().After(deadline) {
			log.Fatalf("timed out")
		}
		if len(log.fatal) > 0 {
			stopNATS(server)
			return nil, <-log.fatal
		}
	}
	return server, nil
}

// Stop ends the server.
func (b *Broker) Stop() { stopNATS(b.server) }

func stopNATS(server *nats.Server) {
	server.Shutdown()
	server.WaitForShutdown()
}

// dialable gives loopback for an address that listens on every interface.
func dialable(address *net.TCPAddr) string {
	if address.IP.IsUnspecified() {
		return net.JoinHostPort("127.0.0.1", strconv.Itoa(address.Port))
	}
	return address.String()
}

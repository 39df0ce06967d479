package standalone

import (
	"crypto/rand"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"strconv"
	"time"

	nats "github.com/nats-io/nats-server/v2/server"
	"go.uber.org/zap"

	"github.com/slopewatch/slopewatch/internal/intake/mqtt"
)

// BrokerConfig says where the embedded broker listens and whom it lets in.
type BrokerConfig struct {
	Listen *net.TCPAddr
	// Users are by name. With none, anyone may connect, so Listen must be loopback.
	Users map[string]Account
	TLS   *tls.Config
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
	options.MQTT = nats.MQTTOpts{Host: config.Listen.IP.String(), Port: config.Listen.Port, MaxAckPending: ackWindow, TLSConfig: config.TLS}
	b := &Broker{Address: config.Listen.String(), Client: mqtt.Config{URL: "tcp://" + dialable(config.Listen), ClientID: clientID}}
	door := doorkeeper{"slopewatch-" + rand.Text()[:8], rand.Text(), config.Users}
	b.Client.Username, b.Client.Password, options.CustomClientAuthentication = door.ownName, func() string { return door.ownPassword }, door
	if config.TLS != nil {
		b.Client.URL, b.Client.TLS = "ssl://"+dialable(config.Listen), pinned(config.TLS.Certificates[0])
	}
	if b.server, err = startNATS(options, logs); err != nil {
		return nil, fmt.Errorf("start the broker: %w", err)
	}
	return b, nil
}

// storeOptions are those of a server that listens nowhere.
func storeOptions(store string) *nats.Options {
	return &nats.Options{ServerName: "slopewatch", DontListen: true, NoSigs: true, JetStream: true, StoreDir: store}
}

func startNATS(options *nats.Options, logs Logs) (*nats.Server, error) {
	server, err := nats.NewServer(options)
	if err != nil {
		return nil, err
	}
	log := brokerLog{logs.zap("broker").Sugar(), make(chan error, 1)}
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

// pinned trusts exactly the broker's certificate, whose names need not include loopback.
func pinned(own tls.Certificate) *tls.Config {
	return &tls.Config{
		InsecureSkipVerify: true, //nolint:gosec // VerifyConnection is the stricter check
		VerifyConnection: func(state tls.ConnectionState) error {
			if !state.PeerCertificates[0].Equal(own.Leaf) {
				return errors.New("another server answers at the broker's address")
			}
			return nil
		},
	}
}

type brokerLog struct {
	*zap.SugaredLogger
	fatal chan error
}

func (brokerLog) Noticef(string, ...any) {}
func (brokerLog) Tracef(string, ...any)  {}

func (l brokerLog) Fatalf(format string, args ...any) {
	l.Errorf(format, args...)
	select {
	case l.fatal <- fmt.Errorf(format, args...):
	default:
	}
}

package cli

import (
	"errors"
	"fmt"
	"log/slog"
	"net"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/app/service"
	"github.com/slopewatch/slopewatch/internal/app/standalone"
)

func (o *upOptions) startBroker(folder *standalone.Folder, logs standalone.Logs, log *slog.Logger) (*standalone.Broker, error) {
	address, err := net.ResolveTCPAddr("tcp", o.mqttListen)
	if err != nil {
		return nil, fmt.Errorf("--mqtt-listen: %w", err)
	}
	if address.IP == nil {
		address.IP = net.IPv4zero
	}
	config := standalone.BrokerConfig{Listen: address, Log: log}
	if config.Users, err = readUsers(o.usersFile); err != nil {
		return nil, fmt.Errorf("--mqtt-listen-users-file: %w", err)
	}
	if !address.IP.IsLoopback() && len(config.Users) == 0 {
		return nil, fmt.Errorf("--mqtt-listen %s: %w; give --mqtt-listen-users-file", o.mqttListen, standalone.ErrOpenBroker)
	}
	if o.certFile != "" || o.keyFile != "" {
		if config.Certificate, err = standalone.LoadCertificate(o.certFile, o.keyFile, log); err != nil {
			return nil, fmt.Errorf("--mqtt-listen-cert-file and --mqtt-listen-key-file: %w", err)
		}
	}
	// The broker opens its own port. Trying it first gives a clear error, and a number for port 0.
	probe, err := service.Listen("mqtt-listen", address.String())
	if err != nil {
		return nil, err
	}
	if taken, ok := probe.Addr().(*net.TCPAddr); ok {
		address.Port = taken.Port
	}
	if err := probe.Close(); err != nil {
		return nil, err
	}
	return standalone.StartBroker(folder, logs, config)
}

func (o *upOptions) startInfluxDB(folder *standalone.Folder, logs standalone.Logs) (*standalone.InfluxDB, error) {
	if address, err := net.ResolveTCPAddr("tcp", o.influxListen); err != nil || !address.IP.IsLoopback() {
		return nil, errors.New("--influxdb-listen must be a loopback address such as 127.0.0.1:8086, because the embedded InfluxDB is too old to face a network")
	}
	listener, err := service.Listen("influxdb-listen", o.influxListen)
	if err != nil {
		return nil, err
	}
	return standalone.StartInfluxDB(folder, logs, listener)
}

// retainFor returns the age of --retention, or 0.
func (o *upOptions) retainFor() (time.Duration, error) {
	if o.retention == "" {
		return 0, nil
	}
	switch age, err := v1alpha1.Duration(o.retention).Parse(); {
	case err != nil:
		return 0, fmt.Errorf("--retention: %w", err)
	case age < 30*24*time.Hour: // a restart judges movement from the stored readings
		return 0, fmt.Errorf("--retention must be at least 30d, not %s", o.retention)
	case o.Store.URL != "":
		return 0, errors.New("--retention thins only the embedded InfluxDB; an outside one has settings of its own")
	default:
		return age, nil
	}
}

package cli

import (
	"crypto/tls"
	"errors"
	"fmt"
	"net"

	"github.com/slopewatch/slopewatch/internal/service"
	"github.com/slopewatch/slopewatch/internal/standalone"
)

func (o *upOptions) startBroker(folder *standalone.Folder, logs standalone.Logs) (*standalone.Broker, error) {
	address, err := net.ResolveTCPAddr("tcp", o.mqttListen)
	if err != nil {
		return nil, fmt.Errorf("--mqtt-listen: %w", err)
	}
	if address.IP == nil {
		address.IP = net.IPv4zero
	}
	config := standalone.BrokerConfig{Listen: address}
	if config.Users, err = readUsers(o.usersFile); err != nil {
		return nil, fmt.Errorf("--mqtt-listen-users-file: %w", err)
	}
	if !address.IP.IsLoopback() && len(config.Users) == 0 {
		return nil, fmt.Errorf("--mqtt-listen %s: %w; give --mqtt-listen-users-file", o.mqttListen, standalone.ErrOpenBroker)
	}
	if o.certFile != "" || o.keyFile != "" {
		certificate, err := tls.LoadX509KeyPair(o.certFile, o.keyFile)
		if err != nil {
			return nil, fmt.Errorf("--mqtt-listen-cert-file and --mqtt-listen-key-file: %w", err)
		}
		config.TLS = &tls.Config{Certificates: []tls.Certificate{certificate}, MinVersion: tls.VersionTLS12}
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

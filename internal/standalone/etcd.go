package standalone

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"time"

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
	return &Etcd{"https://" + server.Clients[0].Addr().String(), id.certFile, id.keyFile, server}, nil
}

// Stop ends the server.
func (e *Etcd) Stop() { e.server.Close() }

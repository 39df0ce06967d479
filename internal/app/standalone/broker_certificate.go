package standalone

import (
	"crypto/tls"
	"errors"
	"log/slog"
	"sync"
)

// Certificate is the broker's. Its files are read at each handshake, since they are renewed in place.
type Certificate struct {
	certFile, keyFile string
	log               *slog.Logger

	mu sync.Mutex
	// former is the one before current, which a handshake under way may still have.
	current, former *tls.Certificate
	unreadable      bool
}

// LoadCertificate reads a pair of PEM files.
func LoadCertificate(certFile, keyFile string, log *slog.Logger) (*Certificate, error) {
	pair, err := tls.LoadX509KeyPair(certFile, keyFile)
	return &Certificate{certFile: certFile, keyFile: keyFile, log: log, current: &pair, former: &pair}, err
}

func (c *Certificate) serving() *tls.Config {
	return &tls.Config{MinVersion: tls.VersionTLS12, GetCertificate: func(*tls.ClientHelloInfo) (*tls.Certificate, error) {
		c.mu.Lock()
		defer c.mu.Unlock()
		pair, err := tls.LoadX509KeyPair(c.certFile, c.keyFile)
		if err == nil && !pair.Leaf.Equal(c.current.Leaf) {
			c.former = c.current
		}
		if err == nil {
			c.current = &pair
		} else if !c.unreadable {
			c.log.Warn("the broker's certificate cannot be read, so the last good one stays in use", "cause", err)
		}
		c.unreadable = err != nil
		return c.current, nil
	}}
}

// pinned trusts exactly the broker's certificate, whose names need not include loopback.
func (c *Certificate) pinned() *tls.Config {
	return &tls.Config{
		InsecureSkipVerify: true, //nolint:gosec // VerifyConnection is the stricter check
		VerifyConnection: func(state tls.ConnectionState) error {
			c.mu.Lock()
			defer c.mu.Unlock()
			if shown := state.PeerCertificates[0]; !shown.Equal(c.current.Leaf) && !shown.Equal(c.former.Leaf) {
				return errors.New("another server answers at the broker's address")
			}
			return nil
		},
	}
}

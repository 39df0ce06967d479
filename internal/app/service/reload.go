package service

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/slopewatch/slopewatch/internal/app/secret"
	"github.com/slopewatch/slopewatch/internal/notify/alerts"
)

// withLinkKey gives links that have no signing key the data folder's own.
func (c *Config) withLinkKey(config alerts.Config) (alerts.Config, error) {
	if config.Links.URL == "" || config.Links.SigningKey.Get() != "" {
		return config, nil
	} else if c.Lease.Name != "" {
		return config, errors.New("acknowledge: replicas need a signingKey, so that each takes the others' links")
	}
	path := filepath.Join(c.DataDir, "link-key")
	key, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) || err == nil && len(key) == 0 {
		key = []byte(rand.Text() + rand.Text())
		err = os.WriteFile(path, key, 0o600)
	}
	if err != nil { // alerts matter more than their links
		c.Log.Error("alerts will have no link to acknowledge them", "cause", err)
		return config, nil
	}
	config.Links.SigningKey = secret.Literal(string(key))
	return config, nil
}

// followAlertsFile keeps the heartbeat going, and takes each change of the file once it has stood for a second.
func (s *Service) followAlertsFile(ctx context.Context) {
	stopBeat := s.beat(ctx, s.config.Alerts.Heartbeat)
	defer func() { stopBeat() }()
	s.tellOfAlertsFile(nil)
	taken := s.config.AlertOptions.text
	for seen := taken; ; {
		select {
		case <-ctx.Done():
			return
		case <-time.After(time.Second):
		}
		before := seen
		if seen = s.config.AlertOptions.read(); !bytes.Equal(seen, before) {
			continue
		}
		// A file that was refused is tried again, since what it lacked may be a secret that has come since.
		_, refused := s.dispatcher.Stands(alerts.AlertsFile)
		if bytes.Equal(seen, taken) && !refused {
			continue
		}
		taken = seen
		config, err := s.config.AlertOptions.Config()
		if err == nil && len(config.Receivers) == 0 && len(s.dispatcher.Stats()) > 0 {
			err = errors.New("it names no receiver; restart if that is meant")
		}
		if err == nil {
			config, err = s.config.withLinkKey(config)
		}
		if s.tellOfAlertsFile(err); err != nil {
			continue
		}
		if err := s.reconciler.Reconfigure(config); err != nil {
			s.config.Log.Error("what renamed receivers were owed could not be handed over", "cause", err)
		}
		stopBeat()
		stopBeat = s.beat(ctx, config.Heartbeat)
		s.config.Log.Info("the new alerts file is in force", "receivers", len(config.Receivers))
	}
}

func (s *Service) beat(ctx context.Context, heartbeat alerts.Heartbeat) (stop func()) {
	ctx, cancel := context.WithCancel(ctx)
	done := make(chan struct{})
	go func() {
		defer close(done)
		heartbeat.Run(ctx, s.config.Log, s.watching)
	}()
	return func() {
		cancel()
		<-done
	}
}

// tellOfAlertsFile raises the alert about a bad file, or with nil resolves it.
func (s *Service) tellOfAlertsFile(fault error) {
	alert := alerts.About(alerts.AlertsFile, alerts.Warning, "AlertsFileTaken", "the alerts file is in force", time.Now())
	if alert.Resolved = fault == nil; fault != nil {
		alert.Reason, alert.Message = "AlertsFileRefused", fmt.Sprintf("the old receivers stay in force, and a restart would fail: %v", fault)
	}
	if s.dispatcher.Report(alert) && fault != nil {
		s.config.Log.Error(alert.Message)
	}
}

package cli

import (
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/testkit"
	"github.com/slopewatch/slopewatch/sensors"
)

// waitOwnAlerts waits until the alerts on a subject have exactly the given reasons.
func waitOwnAlerts(t *testing.T, hook *testkit.Webhook, subject string, reasons ...string) {
	t.Helper()
	testkit.Eventually(t, "alerts on "+subject, func() error {
		var got []string
		for _, alert := range hook.Alerts() {
			if alert.Subject == subject {
				got = append(got, alert.Reason)
			}
		}
		if !slices.Equal(got, reasons) {
			return fmt.Errorf("they are %v, want %v", got, reasons)
		}
		return nil
	})
}

func (s *site) waitPage(path, text string) {
	s.t.Helper()
	testkit.Eventually(s.t, path, func() error {
		page, err := s.get(path)
		if page = fmt.Sprint(page, err); !strings.Contains(page, text) {
			return fmt.Errorf("%q is not in %.300s", text, page)
		}
		return nil
	})
}

func (s *site) waitScreen(text string) {
	s.t.Helper()
	testkit.Eventually(s.t, "the screen", func() error {
		if !strings.Contains(s.screen.String(), text) {
			return fmt.Errorf("%q is not on it", text)
		}
		return nil
	})
}

func TestAFullDiskIsAnAlertAndUpMendsItself(t *testing.T) {
	t.Parallel()
	disk, hook := testkit.NewDisk(t, 400), testkit.NewWebhook(t)
	var beats atomic.Int64
	heart := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { beats.Add(1) }))
	defer heart.Close()
	waitBeat := func() {
		before := beats.Load()
		testkit.Eventually(t, "a heartbeat", func() error {
			if beats.Load() == before {
				return errors.New("none yet")
			}
			return nil
		})
	}
	s := startSite(t, filepath.Join(disk.Path, "data"), "--webhook", hook.URL,
		"--alerts-file", testkit.WriteFile(t, "alerts.yaml", fmt.Sprintf("version: 1\nheartbeat: {url: %q, every: 1s}", heart.URL)))
	s.apply(sample)
	const topic = "slopes/default/road-cut/pz-1"
	logger := s.publisher()
	logger.Send(topic, `{"value": 0}`)
	s.waitStored("road-cut", sensors.Piezometer, 1)

	disk.Leave(30 << 20)
	waitOwnAlerts(t, hook, "Disk", "DiskLow")
	s.waitPage("/metrics", "\nslopewatch_disk_low 1")
	waitBeat()

	disk.Leave(0)
	s.waitPage("/readyz", "is full")
	s.waitPage("/metrics", "\nslopewatch_watching 0")
	// The broker and etcd are given more than fits in the files that they have.
	logger.Publish("slopes/default/road-cut/other", 1, false, strings.Repeat("x", 500_000))
	for i := range 3 {
		_, _ = s.kubectl("annotate", "--request-timeout", "2s", "slope", "road-cut", fmt.Sprintf("note-%d=%s", i, strings.Repeat("x", 80_000)))
	}
	s.waitScreen("will restart itself")
	stopped := beats.Load()
	waitOwnAlerts(t, hook, "Deafness", "Deaf")
	if _, err := s.get("/healthz"); err != nil || beats.Load() > stopped+1 { // one may have been on its way
		t.Errorf("on a full disk there were %d heartbeats, and liveness is %v", beats.Load()-stopped, err)
	}
	logger.Disconnect(0)

	disk.Free()
	s.waitScreen("restarting")
	waitOwnAlerts(t, hook, "Deafness", "Deaf", "Hearing")
	waitOwnAlerts(t, hook, "Disk", "DiskLow", "DiskFreed")
	testkit.Eventually(t, "the restart", func() error {
		if strings.Count(s.screen.String(), "Slopewatch is up") != 2 {
			return errors.New("it has not started twice")
		}
		_, err := s.get("/readyz")
		return err
	})
	waitBeat()
	s.publisher().Send(topic, `{"value": 60}`)
	s.waitStatus("road-cut", inState(v1alpha1.Critical))
	s.waitPage("/metrics", "\nslopewatch_spool_bytes 0")
	testkit.Check(t, s.stop(os.Interrupt))
}

func TestUpWaitsForRoomWhenItStartsOnAFullDisk(t *testing.T) {
	t.Parallel()
	disk, hook := testkit.NewDisk(t, 400), testkit.NewWebhook(t)
	s := startSite(t, filepath.Join(disk.Path, "data"))
	testkit.Check(t, s.stop(os.Interrupt))
	disk.Leave(0)

	up := process("up", "--data-dir", s.dir, "--http-listen", s.http, "--mqtt-listen", s.mqtt, "--webhook", hook.URL)
	up.Stdout, up.Stderr = s.screen, s.screen
	testkit.Check(t, up.Start())
	defer func() { _, _ = up.Process.Kill(), up.Wait() }()
	waitOwnAlerts(t, hook, "Deafness", "Deaf")
	s.waitPage("/readyz", "cannot start")
	disk.Free()
	waitOwnAlerts(t, hook, "Deafness", "Deaf", "Hearing")
}

func TestRestartsInARowComeEverMoreSlowly(t *testing.T) {
	for restarts, want := range map[int]time.Duration{0: 0, 1: 15 * time.Second, 3: time.Minute, 1000: 15 * time.Minute} {
		if got := restartPause(restarts); got != want {
			t.Errorf("after %d restarts the pause is %s, want %s", restarts, got, want)
		}
	}
}

func TestDamagedFilesAreSetAsideAndTheWatchGoesOn(t *testing.T) {
	t.Parallel()
	dir, hook := t.TempDir(), testkit.NewWebhook(t)
	for _, name := range []string{"spool.db", "outbox.db"} {
		testkit.Check(t, os.WriteFile(filepath.Join(dir, name), []byte(strings.Repeat("garbage ", 5000)), 0o600))
	}
	s := startSite(t, dir, "--webhook", hook.URL)
	waitOwnAlerts(t, hook, "DamagedFile", "FileDamaged")
	wantText(t, hook.Alerts()[0].Message, "spool.db.damaged-", "outbox.db.damaged-")
	s.apply(sample)
	s.publisher().Send("slopes/default/road-cut/pz-1", `{"value": 60}`)
	hook.WaitFor(t, "road-cut", "Critical")
	s.waitStored("road-cut", sensors.Piezometer, 1)
	testkit.Check(t, s.stop(os.Interrupt))

	startSite(t, dir, "--webhook", hook.URL)
	aside, err := filepath.Glob(filepath.Join(dir, "*.damaged-*"))
	testkit.Check(t, err)
	for _, path := range aside {
		testkit.Check(t, os.Remove(path))
	}
	waitOwnAlerts(t, hook, "DamagedFile", "FileDamaged", "FilesCleared")
}

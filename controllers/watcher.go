package controllers

import (
	"context"
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"sync"
	"time"

	"k8s.io/apimachinery/pkg/util/wait"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/notify/alerts"
	"github.com/slopewatch/slopewatch/internal/store/boltfile"
	"github.com/slopewatch/slopewatch/internal/store/disk"
)

// deafAfter is how long deafness must last to be an alert. A broker restarts in less.
const deafAfter = 30 * time.Second

// self is what WatchItself keeps between two looks.
type self struct {
	// heard is the last moment at which it is known to have heard, or was not meant to.
	heard time.Time
	// spool keeps the alerts about the spool in order.
	spool sync.Mutex
}

// Ready says what would keep a reading from becoming an alert that people get, or returns nil.
func (r *Reconciler) Ready() error {
	if err := r.deafness(r.space()); err != nil {
		return err
	}
	return r.config.Alerts.Trouble()
}

// CaughtUp returns nil once all that the broker had at the call is in the spool.
func (r *Reconciler) CaughtUp(ctx context.Context) error { return r.pipeline.CaughtUp(ctx) }

// deafness counts a full disk even while probes pass, since they fit in pages that a file already has.
func (r *Reconciler) deafness(space disk.Space) error {
	if space.Full() {
		return fmt.Errorf("the disk of %s is full", r.config.DataDir)
	}
	return r.pipeline.Ready()
}

// space is unknown where the disk cannot be measured. The probe still finds one that fails.
func (r *Reconciler) space() disk.Space {
	space, _ := disk.Measure(r.config.DataDir)
	return space
}

// WatchItself raises and resolves the alerts about Slopewatch itself until ctx ends. Every
// replica runs it, since each has a disk of its own.
func (r *Reconciler) WatchItself(ctx context.Context, standsBy func() bool) {
	var running sync.WaitGroup
	defer running.Wait()
	running.Go(func() { r.keepJournal(ctx) }) // a standby delivers alerts too
	wait.Until(func() { r.lookAtItself(standsBy()) }, time.Second, ctx.Done())
}

func (r *Reconciler) lookAtItself(standsBy bool) {
	space := r.space()
	r.lookAtDisk(space)
	r.lookAtFiles()
	// A new run is not blocked until it has tried, so it waits for proof.
	if r.config.Archive.HasRoom() && !space.Full() && (standsBy || !r.pipeline.Proved().IsZero()) {
		r.spoolCleared()
	}
	r.lookAtHearing(space, standsBy)
}

// lookAtHearing has a standby resolve nothing, since it cannot know whether the leader hears.
func (r *Reconciler) lookAtHearing(space disk.Space, standsBy bool) {
	now := r.config.Clock.Now()
	if r.self.heard.IsZero() {
		r.self.heard = now
	}
	switch cause := r.deafness(space); {
	case standsBy || r.pipeline.Bypassing(): // the spool's alert has said all there is to say
		r.self.heard = now
	case cause == nil:
		r.self.heard = r.pipeline.Proved()
		r.resolve(alerts.Deafness, alerts.Critical, "Hearing", "readings go from the broker to the disk again")
	case now.Sub(r.self.heard) >= deafAfter:
		r.report(Deaf(cause, now))
	}
}

// Deaf returns the alert that says why readings may not be arriving.
func Deaf(cause error, now time.Time) alerts.Alert {
	return alerts.About(alerts.Deafness, alerts.Critical, "Deaf", fmt.Sprintf("%v. Until that is mended, a slope may become unsafe with no alert", cause), now)
}

func (r *Reconciler) lookAtDisk(space disk.Space) {
	switch {
	case space.Low():
		message := fmt.Sprintf("the disk of %s has %s. Make room: once it is full, readings can be lost", r.config.DataDir, space)
		r.report(alerts.About(alerts.Disk, alerts.Warning, "DiskLow", message, r.config.Clock.Now()))
	case space.Ample():
		r.resolve(alerts.Disk, alerts.Warning, "DiskFreed", fmt.Sprintf("the disk of %s has %s", r.config.DataDir, space))
	}
}

// lookAtFiles goes by the folder, so that no crash can come between the damage and its alert.
func (r *Reconciler) lookAtFiles() {
	names, err := boltfile.SetAside(r.config.DataDir)
	told, stands := r.config.Alerts.Stands(alerts.DamagedFile)
	switch {
	case err != nil:
	case len(names) == 0:
		r.resolve(alerts.DamagedFile, alerts.Critical, "FilesCleared", "no damaged file is left in "+r.config.DataDir)
	case !stands || slices.ContainsFunc(names, func(name string) bool { return !strings.Contains(told.Message, name) }):
		message := fmt.Sprintf("damaged, and set aside in %s: %s. The watch goes on with what could be read, but readings or alerts that were waiting may be lost. "+
			"Look at every slope's state and check the disk; moving the file away ends this alert", r.config.DataDir, strings.Join(names, ", "))
		alert := alerts.About(alerts.DamagedFile, alerts.Critical, "FileDamaged", message, r.config.Clock.Now())
		r.config.Alerts.ReportAgain(alert)
		r.logOwn(alert)
	}
}

// spoolBlocked is told why readings cannot be spooled. The next look sees when they can again.
func (r *Reconciler) spoolBlocked(cause error) {
	r.self.spool.Lock()
	defer r.self.spool.Unlock()
	if cause != nil {
		message := fmt.Sprintf("%v, so readings wait at the broker, which keeps only so many; verdicts go on while it passes them on. Check InfluxDB and the disk", cause)
		r.report(alerts.About(alerts.Spool, alerts.Critical, "SpoolFull", message, r.config.Clock.Now()))
	}
}

// spoolCleared asks under the lock, so that it cannot end an alert that has only just begun.
func (r *Reconciler) spoolCleared() {
	r.self.spool.Lock()
	defer r.self.spool.Unlock()
	if r.pipeline.Blocked() == nil {
		r.resolve(alerts.Spool, alerts.Critical, "SpoolDrained", "readings are being stored again")
	}
}

func (r *Reconciler) resolve(subject v1alpha1.Subject, severity alerts.Severity, reason, message string) {
	alert := alerts.About(subject, severity, reason, message, r.config.Clock.Now())
	alert.Resolved = true
	r.report(alert)
}

func (r *Reconciler) report(alert alerts.Alert) {
	if r.config.Alerts.Report(alert) {
		r.logOwn(alert)
	}
}

func (r *Reconciler) logOwn(alert alerts.Alert) {
	level := slog.LevelWarn
	if alert.Resolved {
		level = slog.LevelInfo
	}
	r.config.Log.Log(context.Background(), level, alert.Message)
}

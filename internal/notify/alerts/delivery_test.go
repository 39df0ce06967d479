package alerts

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/testkit"
)

// picky is a webhook named duty that answers 400 to the alerts with certain IDs.
type picky struct {
	entry   string
	mu      sync.Mutex
	faulted []string
	refused map[string]int
	taken   []string
}

func newPicky(t *testing.T, faulted ...string) *picky {
	p := &picky{faulted: faulted, refused: map[string]int{}}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var alert Alert
		err := json.NewDecoder(r.Body).Decode(&alert)
		p.mu.Lock()
		defer p.mu.Unlock()
		if err != nil || slices.Contains(p.faulted, alert.ID) {
			p.refused[alert.ID]++
			w.WriteHeader(http.StatusBadRequest)
		} else {
			p.taken = append(p.taken, alert.ID)
		}
	}))
	t.Cleanup(server.Close)
	p.entry = fmt.Sprintf(`{name: duty, webhook: {url: %q}}`, server.URL)
	return p
}

func (p *picky) relent() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.faulted = nil
}

func (p *picky) waitRefused(t *testing.T, id string, times int) {
	t.Helper()
	testkit.Eventually(t, "refusals", func() error {
		p.mu.Lock()
		defer p.mu.Unlock()
		if p.refused[id] < times {
			return fmt.Errorf("it has refused %v", p.refused)
		}
		return nil
	})
}

func (p *picky) wantTaken(t *testing.T, ids ...string) {
	t.Helper()
	p.mu.Lock()
	defer p.mu.Unlock()
	if !slices.Equal(p.taken, ids) {
		t.Errorf("it took %v, want %v", p.taken, ids)
	}
}

func on(subject v1alpha1.Subject, id string) Alert {
	return Alert{Version: formatVersion, ID: id, Namespace: "default", Slope: "cut", Subject: subject, Severity: Warning}
}

func wantDelivery(t *testing.T, d *Dispatcher, id string, delivered bool, never string) {
	t.Helper()
	if gotDelivered, gotNever := d.Delivery(id); gotDelivered != delivered || gotNever != never {
		t.Errorf("the delivery of %s is %t, %q; want %t, %q", id, gotDelivered, gotNever, delivered, never)
	}
}

func outboxPath(t *testing.T) string { return filepath.Join(t.TempDir(), "outbox.db") }

func TestARefusedAlertIsNotDroppedForOneOnAnotherSubject(t *testing.T) {
	t.Parallel()
	duty := newPicky(t, "critical")
	d, _ := start(t, outboxPath(t), load(t, duty.entry))
	critical, gauge := on(v1alpha1.Stability, "critical"), on(v1alpha1.Monitoring, "gauge")
	d.Raise("", nil, critical, gauge)
	waitSettled(t, d, gauge)
	wantDelivery(t, d, "critical", false, "")
	if err := d.troubleAt(time.Now().Add(receiverGrace)); err == nil {
		t.Error("the alert that it took hides the one that it refuses")
	}
	duty.relent()
	waitSettled(t, d, critical)
	wantDelivery(t, d, "critical", true, "")
	duty.wantTaken(t, "gauge", "critical")
}

func TestARefusedAlertIsGivenUpOnlyOnceALaterOneOnItsSubjectIsTaken(t *testing.T) {
	t.Parallel()
	const never = "duty refused it, and took a later alert in its place"
	path, duty := outboxPath(t), newPicky(t, "first", "second")
	d, stop := start(t, path, load(t, duty.entry))
	d.Raise("", nil, on(v1alpha1.Stability, "first"), on(v1alpha1.Stability, "second"))
	duty.waitRefused(t, "second", 4)
	wantDelivery(t, d, "first", false, "")
	third := on(v1alpha1.Stability, "third")
	d.Raise("", nil, third)
	waitSettled(t, d, third)
	stop()

	d, _ = start(t, path, load(t, duty.entry))
	wantDelivery(t, d, "first", false, never)
	wantDelivery(t, d, "second", false, never)
	wantDelivery(t, d, "third", true, "")
	if owed := d.Stats()[0].Owed; owed != 0 {
		t.Errorf("%d are still owed", owed)
	}
	if d.forgetGivenUp(time.Now().Add(givenUpFor)); len(d.givenUp) != 0 {
		t.Errorf("%v are remembered for good", d.givenUp)
	}
}

func TestAReceiverThatRelentsGetsEveryAlertInOrder(t *testing.T) {
	t.Parallel()
	duty := newPicky(t, "critical")
	d, _ := start(t, outboxPath(t), load(t, duty.entry))
	critical, recovered := on(v1alpha1.Stability, "critical"), on(v1alpha1.Stability, "recovered")
	d.Raise("", nil, critical)
	duty.waitRefused(t, "critical", 3)
	duty.relent()
	d.Raise("", nil, recovered)
	waitSettled(t, d, critical, recovered)
	duty.wantTaken(t, "critical", "recovered")
}

func TestARefusedAlertStopsNoReminder(t *testing.T) {
	t.Parallel()
	duty := newPicky(t, "gauge")
	d, _ := start(t, outboxPath(t), load(t, duty.entry))
	critical, reminder := on(v1alpha1.Stability, "critical"), on(v1alpha1.Stability, "reminder")
	reminder.Reason = Reminder
	d.Raise("", nil, on(v1alpha1.Monitoring, "gauge"), critical)
	waitSettled(t, d, critical)
	d.Raise("", nil, reminder)
	waitSettled(t, d, reminder)
	duty.wantTaken(t, "critical", "reminder")
}

func TestAnAlertOwedToAReceiverThatIsGoneIsNotDelivered(t *testing.T) {
	path := outboxPath(t)
	d, stop := start(t, path, load(t, newPicky(t, "critical").entry))
	d.Raise("", nil, on(v1alpha1.Stability, "critical"))
	stop()
	d, _ = start(t, path, nil)
	wantDelivery(t, d, "critical", false, "")
}

func TestHearsFollowsTheRoutes(t *testing.T) {
	d, _ := start(t, outboxPath(t), load(t, fmt.Sprintf(`{name: north, selector: region=north, webhook: {url: %q}}`, testkit.NewWebhook(t).URL)))
	north, south := on(v1alpha1.Stability, "north"), on(v1alpha1.Stability, "south")
	if north.Labels = map[string]string{"region": "north"}; !d.Hears(north) || d.Hears(south) {
		t.Errorf("north is heard: %t; south: %t", d.Hears(north), d.Hears(south))
	}
}

func TestRule12AnIdleReceiverDoesNotHideOneThatFails(t *testing.T) {
	duty := newPicky(t, "critical")
	d, _ := start(t, outboxPath(t), load(t, fmt.Sprintf(`{name: idle, selector: region=north, webhook: {url: %q}}, %s`, testkit.NewWebhook(t).URL, duty.entry)))
	raised, critical := time.Now(), on(v1alpha1.Stability, "critical")
	d.Raise("", nil, critical)
	duty.waitRefused(t, "critical", 2)
	if err := d.troubleAt(raised.Add(receiverGrace)); err != nil {
		t.Errorf("within the grace: %v", err)
	}
	if err := d.troubleAt(time.Now().Add(receiverGrace)); err == nil || !strings.Contains(err.Error(), "duty") {
		t.Errorf("after the grace: %v", err)
	}
	duty.relent()
	waitSettled(t, d, critical)
	testkit.Check(t, d.troubleAt(time.Now().Add(time.Hour)))
}

func TestWhatAFullDiskRefusedIsSavedOnceThereIsRoom(t *testing.T) {
	disk, duty := testkit.NewDisk(t, 4), newPicky(t, "kept")
	path := filepath.Join(disk.Path, "outbox.db")
	d, _ := start(t, path, load(t, duty.entry))
	sent, kept := on(v1alpha1.Monitoring, "sent"), on(v1alpha1.Stability, "kept")
	kept.Message = strings.Repeat("too long for the pages that the file has ", 2000)
	disk.Leave(0)
	d.Raise("uid", &v1alpha1.SlopeStatus{State: v1alpha1.Critical}, sent, kept)
	waitSettled(t, d, sent)
	if d.outbox.save() == nil {
		t.Fatal("the disk is not full")
	}
	disk.Free()
	testkit.Eventually(t, "the outbox", func() error {
		var saved []string
		err := readAll(d.outbox, owedBucket, func(_ slot, owed *debt) { saved = append(saved, owed.Alert.ID) })
		if !slices.Equal(saved, []string{"kept"}) {
			err = errors.Join(err, fmt.Errorf("it holds %v", saved))
		}
		return err
	})
	if verdict, err := d.Verdict("uid"); err != nil || verdict.State != v1alpha1.Critical {
		t.Errorf("the verdict is %+v, %v", verdict, err)
	}
}

func TestAnOutboxThatIsDamagedWhileOpenKeepsItsDebts(t *testing.T) {
	path, duty := outboxPath(t), newPicky(t, "before", "after")
	d, stop := start(t, path, load(t, duty.entry))
	d.Raise("", nil, on(v1alpha1.Stability, "before"))
	testkit.Check(t, os.Truncate(path, 0))
	d.Raise("", nil, on(v1alpha1.Monitoring, "after"))
	testkit.Eventually(t, "the outbox", func() error {
		saved := 0
		if err := readAll(d.outbox, owedBucket, func(slot, *debt) { saved++ }); err != nil || saved != 2 || !d.Salvaged() {
			return errors.Join(err, fmt.Errorf("it holds %d debts", saved))
		}
		return nil
	})
	stop()
	if d, _ = start(t, path, load(t, duty.entry)); !d.Owes("before") || !d.Owes("after") {
		t.Error("a debt is lost")
	}
}

func TestATroubleOfSlopewatchItselfIsToldOnceAcrossRestarts(t *testing.T) {
	path, duty := outboxPath(t), newPicky(t)
	full, low := About(Spool, Critical, "SpoolFull", "", time.Now()), About(Disk, Warning, "DiskLow", "", time.Now())
	drained := About(Spool, Critical, "SpoolDrained", "", time.Now())
	drained.Resolved = true
	d, stop := start(t, path, load(t, duty.entry))
	d.Report(drained)
	d.Report(full)
	waitSettled(t, d, full)
	stop()

	d, _ = start(t, path, load(t, duty.entry))
	for _, alert := range []Alert{About(Spool, Critical, "SpoolFull", "", time.Now()), low, drained, drained} {
		d.Report(alert)
	}
	waitSettled(t, d, low, drained)
	duty.wantTaken(t, full.ID, low.ID, drained.ID)
	if full.title() == low.title() || full.title() == drained.title() {
		t.Errorf("the titles are %q, %q and %q", full.title(), low.title(), drained.title())
	}
}

func TestARenamedReceiverGetsWhatItWasOwed(t *testing.T) {
	path, critical := outboxPath(t), on(v1alpha1.Stability, "critical")
	d, stop := start(t, path, load(t, newPicky(t, "critical").entry))
	d.Raise("", nil, critical)
	stop()
	d, _ = start(t, path, load(t, fmt.Sprintf(`{name: renamed, webhook: {url: %q}}`, testkit.NewWebhook(t).URL)))
	waitSettled(t, d, critical)
	wantDelivery(t, d, "critical", true, "")
}

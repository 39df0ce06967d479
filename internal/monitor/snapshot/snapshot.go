// Package snapshot says how a slope stands: its status, and the alerts that people are yet to have.
// Notifications, pages and metrics are all made from a [Snapshot].
package snapshot

import (
	"context"
	"slices"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/alarm"
	"github.com/slopewatch/slopewatch/internal/monitor/timeline"
)

// Snapshot is a slope at one time. It is never changed.
type Snapshot struct {
	Status v1alpha1.SlopeStatus
	// Alerts are those that it raises, in order. Status lists them too.
	Alerts []v1alpha1.Alert
	// RecheckAt is when it could change with no new reading, or zero if it cannot.
	RecheckAt time.Time
}

// Input is all that a snapshot is made from.
type Input struct {
	*timeline.Present
	Now time.Time
	// Announced is what people have been told so far.
	Announced Announcements
	// Previous is the last status, or a zero one. It gives the times of transitions, and the earlier alerts.
	Previous *v1alpha1.SlopeStatus
	// Deliveries follow the order of the plan's sensors.
	Deliveries []Delivery
	// Unread says that the store may hold readings that are yet to be judged.
	Unread bool
	// WithholdPast keeps back word of alarms that came and went, while the readings of their time are being fetched.
	WithholdPast bool
}

// Delivery is how one sensor's messages have been arriving.
type Delivery struct {
	Late, Refused int64
	LastRefusal   string
	LastRefusalAt time.Time
}

// builder makes one snapshot.
type builder struct {
	Input
	Snapshot
	// next is what people will have been told once its alerts are out.
	next Announcements
	// reported is the state as of the last alert, or else of the last status.
	reported v1alpha1.State
}

// Take makes a snapshot, and returns what people have been told once they have its alerts.
func Take(ctx context.Context, in Input) (Snapshot, Announcements) {
	b := &builder{Input: in, reported: in.Previous.State}
	change := b.compareAlarms()
	status := &b.Status
	status.ObservedGeneration = in.Plan.Generation
	status.AssessedTime = new(metav1.NewMicroTime(in.Now))
	b.writeAnalyses()
	b.writeSensors()
	b.writeState()
	b.writeLatches()
	b.writeImprovement()
	b.writeConditions()
	status.Message = b.explain()
	b.alertOnAlarms(ctx, change)
	b.writeAlarms()
	b.alertOnMonitoring()
	status.Alerts = KeepRecent(slices.Concat(in.Previous.Alerts, b.Alerts), status.Alarms)
	return b.Snapshot, b.next
}

func (b *builder) writeAnalyses() {
	status, result := &b.Status, b.Result
	status.Analyses = result.Analyses
	status.FactorOfSafety = result.Factor()
	status.Seepage = result.Seepage
	if result.Governing >= 0 {
		status.GoverningAnalysis = result.Analyses[result.Governing].Name
	}
}

// writeState gives the state of the worst alarm. With none, the slope is Stable only if everything is known.
func (b *builder) writeState() {
	status := &b.Status
	status.State = b.alarmState()
	if status.State == v1alpha1.Stable && !b.everythingKnown() {
		status.State = v1alpha1.Unknown
	}
	status.Since = b.Previous.Since
	if status.State != b.Previous.State || status.Since == nil {
		status.Since = new(metav1.NewTime(b.Now))
	}
}

func (b *builder) alarmState() v1alpha1.State { return alarm.Worst(b.next.Alarms) }

func (b *builder) everythingKnown() bool {
	for _, sensor := range b.Status.Sensors {
		reports := sensor.Health == v1alpha1.Healthy || sensor.Health == v1alpha1.OutOfService
		if !reports || runsBackwards(&sensor) {
			return false
		}
	}
	return b.Result.Complete() && !b.Unread && len(b.awaitedMovement()) == 0
}

func (b *builder) recheckBy(at time.Time) {
	if at.After(b.Now) && (b.RecheckAt.IsZero() || at.Before(b.RecheckAt)) {
		b.RecheckAt = at
	}
}

// InDanger says that a status is Warning or Critical.
func InDanger(status *v1alpha1.SlopeStatus) bool {
	return status.State.Rank() >= v1alpha1.Warning.Rank()
}

func toSecond(t time.Time) metav1.Time { return metav1.NewTime(t.Round(time.Second).UTC()) }

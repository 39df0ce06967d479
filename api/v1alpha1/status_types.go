package v1alpha1

import metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

// State is a verdict in one word.
// +kubebuilder:validation:Enum=Stable;Unknown;Warning;Critical
type State string

// The states, from best to worst.
const (
	Stable   State = "Stable"
	Unknown  State = "Unknown"
	Warning  State = "Warning"
	Critical State = "Critical"
)

// Rank orders the states: 0 for Stable, up to 3 for Critical. An empty state ranks as Unknown.
func (s State) Rank() int {
	switch s {
	case Stable:
		return 0
	case Warning:
		return 2
	case Critical:
		return 3
	default:
		return 1
	}
}

// MaxFactorOfSafety is reported when nothing drives a slide, or next to nothing.
const MaxFactorOfSafety = 999

// The types of condition.
const (
	// ConditionReady says that the verdict is current and complete. A Critical slope can be Ready.
	ConditionReady = "Ready"
	// ConditionStalled is present while the spec makes no sense.
	ConditionStalled = "Stalled"
	// ConditionReconciling is present while a new sensor's first reading is awaited.
	ConditionReconciling = "Reconciling"
	// ConditionSubscribed says that the broker has granted every sensor's topic.
	ConditionSubscribed = "Subscribed"
	// ConditionModelContradicted is present while the slope moves though its analyses say Stable.
	ConditionModelContradicted = "ModelContradicted"
	// ConditionProvisional is present while one surface proves a danger, and the factor is only an upper bound.
	ConditionProvisional = "Provisional"
)

// SlopeStatus is the latest verdict.
type SlopeStatus struct {
	// Stable, Warning, Critical, or Unknown when a sensor is silent or suspect, or an analysis failed.
	// +optional
	State State `json:"state,omitempty"`
	// Why the slope is in that state, in a sentence.
	// +optional
	Message string `json:"message,omitempty"`
	// The factor of safety of the governing analysis. 999 means that nothing drives a slide.
	// +optional
	FactorOfSafety *float64 `json:"factorOfSafety,omitempty"`
	// The analysis in the worst state, and among those the least above its critical threshold.
	// +optional
	GoverningAnalysis string `json:"governingAnalysis,omitempty"`
	// When the state began.
	// +optional
	Since *metav1.Time `json:"since,omitempty"`
	// The active alarms, the worst first. The slope's state is that of the first.
	// +listType=atomic
	// +optional
	Alarms []Alarm `json:"alarms,omitempty"`
	// Set while a better state waits out the recovery hold.
	// +optional
	Improving *Improvement `json:"improving,omitempty"`
	// What holds a danger that the present readings do not, until a release.
	// +optional
	Latches []Latch `json:"latches,omitempty"`
	// How far the water can rise, and each piezometer's trigger levels. It is worked out after
	// the verdict, and is absent until a piezometer has been read.
	// +optional
	Headroom *Headroom `json:"headroom,omitempty"`
	// What rain will do, or why that is not known. It is absent with no rain gauge or no piezometer.
	// +optional
	Forecast *RainForecast `json:"forecast,omitempty"`
	// Where the factor and the water are heading; absent until three readings have come.
	// +optional
	Trend *Trend `json:"trend,omitempty"`
	// The time of the newest reading of any sensor.
	// +optional
	LastReadingTime *metav1.Time `json:"lastReadingTime,omitempty"`
	// When this verdict was reached. A verdict that has not changed is not written again.
	// +optional
	AssessedTime *metav1.MicroTime `json:"assessedTime,omitempty"`
	// The generation of the spec that this verdict is about.
	// +optional
	ObservedGeneration int64 `json:"observedGeneration,omitempty"`
	// The result of each analysis.
	// +optional
	Analyses []AnalysisStatus `json:"analyses,omitempty"`
	// The flow through a slope that has seepage.
	// +optional
	Seepage *SeepageStatus `json:"seepage,omitempty"`
	// The last reading and the health of each sensor.
	// +optional
	Sensors []SensorStatus `json:"sensors,omitempty"`
	// The most recent alerts, oldest first.
	// +optional
	Alerts []Alert `json:"alerts,omitempty"`
	// Present while an alert stands: who has it in hand.
	// +optional
	Duty *Duty `json:"duty,omitempty"`
	// Ready, and any of Stalled, Reconciling, Subscribed, ModelContradicted and Provisional.
	// +listType=map
	// +listMapKey=type
	// +optional
	Conditions []metav1.Condition `json:"conditions,omitempty"`
	// What the controller needs to carry on after a restart. It is not for people or other programs.
	// +optional
	Memory string `json:"memory,omitempty"`
}

// Improvement is a better state that has not yet lasted long enough to be reported.
type Improvement struct {
	// The state that the slope will have if it lasts.
	State State `json:"state"`
	// When the wait began.
	Since metav1.Time `json:"since"`
}

// Latch is a reason why a danger cannot end by itself.
type Latch struct {
	// The sensor that it concerns.
	Sensor string `json:"sensor"`
	// RapidMovement, SensorWithdrawn or SensorRecalibrated.
	Reason string `json:"reason"`
	// When it began.
	Since metav1.Time `json:"since"`
	// What happened, in a sentence.
	Message string `json:"message"`
}

// AnalysisStatus is the result of one analysis.
type AnalysisStatus struct {
	// The analysis's name.
	Name string `json:"name"`
	// Its method.
	Method Method `json:"method"`
	// The state that its factor alone gives; Unknown if it failed.
	State State `json:"state"`
	// Its factor of safety; absent if it failed.
	// +optional
	FactorOfSafety *float64 `json:"factorOfSafety,omitempty"`
	// Why it failed.
	// +optional
	Error string `json:"error,omitempty"`
	// Translational, Intermediate or Rotational, by the sliding mass's depth ÷ length.
	// +optional
	Class string `json:"class,omitempty"`
	// For a method by columns, its factor ÷ that of the section alone.
	// +optional
	RatioTo2D float64 `json:"ratioTo2D,omitempty"`
	// What an engineer should know before trusting the factor.
	// +optional
	Warnings []string `json:"warnings,omitempty"`
	// The odds of failure, for an analysis that asks for them.
	// +optional
	Probability *Probability `json:"probability,omitempty"`
	// Says so when this search is of circles only, and a surface of another shape is over 10% lower.
	// +optional
	LowerShape string `json:"lowerShape,omitempty"`
}

// Health says whether a sensor's last reading can be relied on.
// +kubebuilder:validation:Enum=Healthy;Waiting;NeverHeard;Stale;OutOfService;Suspect
type Health string

// The kinds of health.
const (
	// Healthy sensors have a reading newer than staleAfter.
	Healthy Health = "Healthy"
	// Waiting sensors are new, and have not yet been silent for staleAfter.
	Waiting Health = "Waiting"
	// NeverHeard sensors have waited that long with no reading.
	NeverHeard Health = "NeverHeard"
	// Stale sensors keep their last value, which is older than staleAfter.
	Stale Health = "Stale"
	// Suspect sensors report, and are not believed. They keep their last good value.
	Suspect Health = "Suspect"
	// OutOfService sensors are left out of the verdict by the spec.
	OutOfService Health = "OutOfService"
)

// SensorStatus is the last reading of one sensor.
type SensorStatus struct {
	// The sensor's name.
	Name string `json:"name"`
	// Its kind, which is also its measurement in InfluxDB.
	Kind string `json:"kind"`
	// Healthy, Waiting, NeverHeard, Stale, Suspect or OutOfService.
	Health Health `json:"health"`
	// Why its readings are not believed; absent while they are.
	// +optional
	Doubt *Doubt `json:"doubt,omitempty"`
	// The last good value, in unit. An inclinometer's is its greatest displacement, and a survey point's
	// or a tiltmeter's the length of its shift.
	// +optional
	Value *float64 `json:"value,omitempty"`
	// The head by which a piezometer reads higher than the steady seepage or the grid, in m or ft. One that grows
	// is the mark of a leak.
	// +optional
	Misfit *float64 `json:"misfit,omitempty"`
	// The elevation up to which a level gauge's banks are taken as wet, in m or ft. For a piezometer, the head
	// from which undrained clay has yet to recover.
	// +optional
	WetTo *float64 `json:"wetTo,omitempty"`
	// How far a pool has risen since this piezometer was read, in m or ft. The reading lowers the water by that much less.
	// +optional
	PoolRise float64 `json:"poolRise,omitempty"`
	// The unit of value.
	// +optional
	Unit string `json:"unit,omitempty"`
	// The time of that reading.
	// +optional
	Time *metav1.MicroTime `json:"time,omitempty"`
	// Since when a sensor with no reading has been listened for.
	// +optional
	WaitingSince *metav1.Time `json:"waitingSince,omitempty"`
	// How many messages or values were refused.
	// +optional
	Refused int64 `json:"refused,omitempty"`
	// Why the last of them was refused.
	// +optional
	LastRefusal string `json:"lastRefusal,omitempty"`
	// When it was refused.
	// +optional
	LastRefusalTime *metav1.Time `json:"lastRefusalTime,omitempty"`
	// How many readings came after a later one, and were judged in their place.
	// +optional
	Late int64 `json:"late,omitempty"`
	// The shear zones in an inclinometer's last profile, the largest first.
	// +optional
	ShearZones []ShearZone `json:"shearZones,omitempty"`
	// How far a survey point or a tiltmeter has gone along each of its axes since its first reading, in unit.
	// +listType=atomic
	// +optional
	Shift []float64 `json:"shift,omitempty"`
	// How a sensor of movement moves.
	// +optional
	Movement *Movement `json:"movement,omitempty"`
}

// Doubt says why a sensor is not believed.
type Doubt struct {
	// SuddenFall, Leap, Partial, Impossible, Stuck, Unusable, Backdated or Unresponsive.
	Reason string `json:"reason"`
	// What was seen, in a sentence.
	Message string `json:"message"`
	// The time of the first reading that was not believed.
	Since metav1.Time `json:"since"`
}

// ShearZone is where an inclinometer's casing is bent.
type ShearZone struct {
	// The depth of its top under the collar, in m or ft.
	Top float64 `json:"top"`
	// The depth of its bottom, in m or ft.
	Bottom float64 `json:"bottom"`
	// The displacement across it, in mm or in, positive downhill.
	Displacement float64 `json:"displacement"`
}

// Movement describes a record of displacement.
type Movement struct {
	// The state that this movement alone gives.
	State State `json:"state"`
	// Why the record cannot be taken at its word: TooShort, TooNoisy or Backwards. The state is then
	// not Stable, and the velocity of one that runs backwards is that of its fall.
	// +optional
	Caveat string `json:"caveat,omitempty"`
	// The velocity, in mm/day or in/day; 0 when it is lost in the noise.
	Velocity float64 `json:"velocity"`
	// The velocity's class after Cruden and Varnes, from ExtremelySlow to ExtremelyRapid.
	Class string `json:"class"`
	// The slope's own usual velocity, in mm/day or in/day.
	// +optional
	UsualVelocity float64 `json:"usualVelocity,omitempty"`
	// When the present acceleration began; absent when there is none.
	// +optional
	AcceleratingSince *metav1.Time `json:"acceleratingSince,omitempty"`
	// The time of failure by inverse velocity; absent unless the fit is good.
	// +optional
	Forecast *Forecast `json:"forecast,omitempty"`
	// When the ground moved at 1.8 m an hour or more. Critical then stands until a release.
	// +optional
	RapidTime *metav1.Time `json:"rapidTime,omitempty"`
}

// Forecast is where the line of inverse velocity against time reaches zero.
type Forecast struct {
	// The time of failure.
	Time metav1.Time `json:"time"`
	// The start of its window.
	Earliest metav1.Time `json:"earliest"`
	// The end of its window.
	Latest metav1.Time `json:"latest"`
	// The fit's R², from 0 to 1.
	Quality float64 `json:"quality"`
}

// Subject is what an alert is about.
type Subject string

// The subjects of a Slope's alerts.
const (
	// Stability alerts say that Warning or Critical began or ended.
	Stability Subject = "Stability"
	// Monitoring alerts say that the verdict lost, or regained, a sensor or an analysis.
	Monitoring Subject = "Monitoring"
)

// Alert is a change that people were told of.
type Alert struct {
	// Identifies the alert to its receivers, across retries and restarts.
	ID string `json:"id"`
	// When it was raised.
	Time metav1.Time `json:"time"`
	// Stability or Monitoring.
	Subject Subject `json:"subject"`
	// What happened, in one word such as BelowCritical or SensorSilent.
	Reason string `json:"reason"`
	// Whether it ends the trouble that an earlier alert on its subject reported.
	// +optional
	Resolved bool `json:"resolved,omitempty"`
	// The slope's state.
	State State `json:"state"`
	// Its state before.
	// +optional
	PreviousState State `json:"previousState,omitempty"`
	// The governing factor of safety.
	// +optional
	FactorOfSafety *float64 `json:"factorOfSafety,omitempty"`
	// The sensor that drove the change.
	// +optional
	Sensor string `json:"sensor,omitempty"`
	// What happened, in a sentence.
	Message string `json:"message"`
	// The cause of alarm that this alert raises; absent if it raises none.
	// +optional
	Cause Cause `json:"cause,omitempty"`
	// The state of that cause's alarms. It can be better than the slope's.
	// +optional
	AlarmState State `json:"alarmState,omitempty"`
	// Set when the slope was already in that state for another cause. This cause then has an incident
	// of its own in PagerDuty and Alertmanager.
	// +optional
	OwnIncident bool `json:"ownIncident,omitempty"`
	// The alarms that this alert clears; absent if it clears none.
	// +optional
	Cleared *Clearance `json:"cleared,omitempty"`
	// A danger that was over by the time its readings came. State is the present one even so.
	// +optional
	Past *Episode `json:"past,omitempty"`
	// Set on Monitoring alerts once a gap has met a danger. They then go to every receiver.
	// +optional
	Urgent bool `json:"urgent,omitempty"`
	// Whether every receiver has taken it.
	// +optional
	Delivered bool `json:"delivered,omitempty"`
	// Why it will never be delivered; absent while it may yet be.
	// +optional
	Undeliverable string `json:"undeliverable,omitempty"`
	// Whether a silence holds it back. If it still stands when that ends, it is delivered after all.
	// +optional
	Silenced bool `json:"silenced,omitempty"`
}

// Episode is a danger that is over.
type Episode struct {
	// Warning or Critical.
	State State `json:"state"`
	// When it began, by the readings' own times.
	From metav1.Time `json:"from"`
	// When it ended.
	Until metav1.Time `json:"until"`
	// The governing factor of safety at its highest water.
	// +optional
	FactorOfSafety *float64 `json:"factorOfSafety,omitempty"`
}

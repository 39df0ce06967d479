package v1alpha1

import metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

// Cause is the kind of thing that raises an alarm. Later releases may add causes.
type Cause string

// The causes of alarm.
const (
	// CauseFactorOfSafety is an analysis under its threshold. Its source is the analysis.
	CauseFactorOfSafety Cause = "FactorOfSafety"
	// CauseOvertopping is a pool over its crest. Its source is the level gauge.
	CauseOvertopping Cause = "Overtopping"
	// CauseMovement is ground that moves or accelerates. Its source is the sensor.
	CauseMovement Cause = "Movement"
	// CauseFailureForecast is a failure that is forecast within the horizon. Its source is the sensor.
	CauseFailureForecast Cause = "FailureForecast"
	// CauseRapidMovement is ground that has moved at 1.8 m an hour or more. Its source is the sensor.
	CauseRapidMovement Cause = "RapidMovement"
)

// Alarm is one reason why a slope is in Warning or Critical.
type Alarm struct {
	// Identifies this raising. An alarm that is raised again, or goes from Warning to Critical, has a new one.
	ID string `json:"id"`
	// FactorOfSafety, Overtopping, Movement, FailureForecast or RapidMovement.
	Cause Cause `json:"cause"`
	// The name of the analysis or the sensor that raised it.
	Source string `json:"source"`
	// Warning or Critical.
	State State `json:"state"`
	// When it reached that state, by the readings' own times.
	Since metav1.Time `json:"since"`
	// What it needs in order to clear, in a sentence.
	ClearsWhen string `json:"clearsWhen"`
	// What its source shows now.
	// +optional
	Message string `json:"message,omitempty"`
	// The ID of the alert that reported its cause at this state. Alarms of one cause share it.
	// +optional
	Alert string `json:"alert,omitempty"`
	// Whether that alert opened an incident of its own in PagerDuty and Alertmanager.
	// +optional
	OwnIncident bool `json:"ownIncident,omitempty"`
	// Absent until a person has acknowledged it.
	// +optional
	Acknowledged *Acknowledgement `json:"acknowledged,omitempty"`
}

// Clearance says which causes of alarm have cleared.
type Clearance struct {
	// Each cause, once for each state that none of its alarms has any longer.
	// +listType=atomic
	Causes []ClearedCause `json:"causes"`
}

// ClearedCause is a cause that no longer has an alarm in some state.
type ClearedCause struct {
	// The cause.
	Cause Cause `json:"cause"`
	// Warning or Critical.
	State State `json:"state"`
	// How its last alarm cleared: Evidence, Release or Edit.
	By string `json:"by"`
	// Whether it had an incident of its own in PagerDuty and Alertmanager.
	// +optional
	OwnIncident bool `json:"ownIncident,omitempty"`
}

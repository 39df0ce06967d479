package v1alpha1

import metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

// Acknowledgement says that a person has an alert in hand. It stops reminders and escalation until
// things get worse, and changes no state.
type Acknowledgement struct {
	// Who has it in hand.
	// +kubebuilder:validation:MaxLength=200
	// +kubebuilder:validation:Pattern=`\S`
	By string `json:"by"`
	// What they are doing. Default: not said.
	// +kubebuilder:validation:MaxLength=1000
	// +optional
	Note string `json:"note,omitempty"`
	// When they said so.
	Time metav1.Time `json:"time"`
	// The alert, as status.duty.alert gives it. Default: the one that stood at that time.
	// +kubebuilder:validation:MaxLength=64
	// +optional
	Alert string `json:"alert,omitempty"`
}

// Silence holds back alerts during work on site. It changes no state, and what still stands when it ends is told then.
// +kubebuilder:validation:XValidation:rule="self.until > self.time && self.until - self.time <= duration('744h')",message="must end after it begins, and within 31 days"
type Silence struct {
	// Who asks for it.
	// +kubebuilder:validation:MaxLength=200
	// +kubebuilder:validation:Pattern=`\S`
	By string `json:"by"`
	// Why. Default: not said.
	// +kubebuilder:validation:MaxLength=1000
	// +optional
	Note string `json:"note,omitempty"`
	// When it begins.
	Time metav1.Time `json:"time"`
	// When it ends.
	Until metav1.Time `json:"until"`
	// The sensor whose alerts it holds back. Default: all of the slope's.
	// +optional
	Sensor SensorName `json:"sensor,omitempty"`
	// Whether it holds back Critical too. Default: false.
	// +optional
	IncludeCritical bool `json:"includeCritical,omitempty"`
}

// Duty says who has a slope's trouble in hand.
type Duty struct {
	// The ID of the alert that told of the last turn for the worse.
	Alert string `json:"alert"`
	// Since when it has waited for a person.
	Since metav1.Time `json:"since"`
	// Absent until a person has it in hand.
	// +optional
	Acknowledged *Acknowledgement `json:"acknowledged,omitempty"`
	// The further receivers that this Critical has gone to.
	// +optional
	EscalatedTo []string `json:"escalatedTo,omitempty"`
}

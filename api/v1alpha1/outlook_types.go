package v1alpha1

import metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

// Headroom is how far the water can rise, at every piezometer alike, before each state begins.
type Headroom struct {
	// The rise that reaches Warning, in m or ft; negative when past it. Absent when no level of
	// the water crosses that threshold.
	// +optional
	Warning *float64 `json:"warning,omitempty"`
	// The rise that reaches Critical, in m or ft, likewise.
	// +optional
	Critical *float64 `json:"critical,omitempty"`
	// When Warning is reached if the water goes on rising as it does. Absent beyond 30 days.
	// +optional
	WarningTime *metav1.Time `json:"warningTime,omitempty"`
	// When Critical is reached, likewise.
	// +optional
	CriticalTime *metav1.Time `json:"criticalTime,omitempty"`
	// The headroom in a sentence.
	Message string `json:"message"`
	// What each piezometer would then read.
	// +optional
	Triggers []Trigger `json:"triggers,omitempty"`
}

// Trigger is one piezometer's trigger levels. They hold while all heads move together.
type Trigger struct {
	// The piezometer's name.
	Sensor string `json:"sensor"`
	// The unit of its readings, and of these levels.
	Unit string `json:"unit"`
	// The reading at which Warning begins.
	// +optional
	Warning *float64 `json:"warning,omitempty"`
	// The reading at which Critical begins.
	// +optional
	Critical *float64 `json:"critical,omitempty"`
}

// Trend is the course of the latest verdicts.
type Trend struct {
	// The change of the governing factor of safety in a day; 0 when it is steady.
	FactorPerDay float64 `json:"factorPerDay"`
	// The piezometer whose water rises fastest; absent when none rises.
	// +optional
	Sensor string `json:"sensor,omitempty"`
	// Its rise in a day, in m or ft.
	// +optional
	RisePerDay float64 `json:"risePerDay,omitempty"`
}

// Probability is the outcome of sampling the materials' spreads.
type Probability struct {
	// The share of the samples whose factor of safety is under 1.
	OfFailure float64 `json:"ofFailure"`
	// The lower end of its 95% confidence interval.
	Low float64 `json:"low"`
	// The upper end, which counts unsolved samples as failures.
	High float64 `json:"high"`
	// How many samples were taken.
	Samples int32 `json:"samples"`
	// How many of them had no solution.
	// +optional
	Unsolved int32 `json:"unsolved,omitempty"`
	// β = (mean − 1) ÷ deviation.
	ReliabilityIndex float64 `json:"reliabilityIndex"`
	// The mean of the factor of safety.
	Mean float64 `json:"mean"`
	// Its standard deviation.
	Deviation float64 `json:"deviation"`
	// The five inputs that matter most, the greatest first.
	Influences []Influence `json:"influences"`
}

// Influence is how much one uncertain input matters.
type Influence struct {
	// The material's name.
	Material string `json:"material"`
	// cohesion, frictionAngle, unitWeight or strength.
	Property string `json:"property"`
	// Its share of the factor's variance, from 0 to 1.
	Share float64 `json:"share"`
}

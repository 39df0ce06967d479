package v1alpha1

// Extensometer measures movement that grows as the slope slides; for one that shortens, set scale
// to -1. A jump that stays is a reset, not movement.
type Extensometer struct {
	Sensor `json:",inline"`
	// The unit of a reading. Default: mm or in.
	// +optional
	Unit LengthUnit `json:"unit,omitempty"`
	// Where it is, for drawings, in m or ft. Default: not drawn.
	// +optional
	X *float64 `json:"x,omitempty"`
}

// SurveyPoint is a GNSS antenna or a prism. Movement in any direction counts.
type SurveyPoint struct {
	Sensor `json:",inline"`
	// What a reading is: a Position as east, north and up; one in Plan, with no up; or a Distance.
	// Coordinates may be absolute or from any zero. Default: Position.
	// +kubebuilder:validation:Enum=Position;Plan;Distance
	// +optional
	Measures string `json:"measures,omitempty"`
	// The unit of a reading. Default: the Slope's, m or ft.
	// +optional
	Unit LengthUnit `json:"unit,omitempty"`
	// Where it is, for drawings, in m or ft. Default: not drawn.
	// +optional
	X *float64 `json:"x,omitempty"`
	// Where each axis is in a message, like source.value. Default: east, north and up, or distance.
	// +kubebuilder:validation:MaxItems=3
	// +kubebuilder:validation:items:MaxLength=256
	// +listType=atomic
	// +optional
	Axes []string `json:"axes,omitempty"`
}

// Tiltmeter measures the tilt of a rod in the ground. The movement of the rod's top counts, in any direction.
type Tiltmeter struct {
	Sensor `json:",inline"`
	// The unit of a reading: deg, rad, mrad, arcsec or mm/m. Default: deg.
	// +kubebuilder:validation:Pattern=`(?i)deg|°|rad|arc|mm/m|gon`
	// +optional
	Unit string `json:"unit,omitempty"`
	// The length over which a tilt is taken as movement, in m or ft. Default: 1 m, at which 0.01° an
	// hour is about the default warningVelocity.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:ExclusiveMinimum=true
	// +optional
	Length float64 `json:"length,omitempty"`
	// Where it is, for drawings, in m or ft. Default: not drawn.
	// +optional
	X *float64 `json:"x,omitempty"`
	// Where each axis is in a message, like source.value. Give one for a single axis. Default: x and y.
	// +kubebuilder:validation:MaxItems=2
	// +kubebuilder:validation:items:MaxLength=256
	// +listType=atomic
	// +optional
	Axes []string `json:"axes,omitempty"`
}

// Inclinometer measures sideways displacement down a borehole, in mm or inches. By default a
// reading is a profile of cumulative displacement.
// +kubebuilder:validation:XValidation:rule="!(has(self.chain) && has(self.probe))",message="give chain or probe, not both"
type Inclinometer struct {
	Sensor `json:",inline"`
	// Where the borehole is, in m or ft.
	X float64 `json:"x"`
	// The elevation from which depths are measured, in m or ft. Default: the ground's.
	// +optional
	Collar *float64 `json:"collar,omitempty"`
	// Readings are the tilts of a chain of sensors that stays in the casing.
	// +optional
	Chain *Chain `json:"chain,omitempty"`
	// Readings are surveys with a probe, as A0 and A180 at each depth.
	// +optional
	Probe *Probe `json:"probe,omitempty"`
}

// Chain is an in-place inclinometer. Its lowest end is taken as fixed.
type Chain struct {
	// The unit of a tilt, positive downhill. Default: deg.
	// +kubebuilder:validation:Enum=deg;rad;sin;mm/m
	// +optional
	Unit string `json:"unit,omitempty"`
	// Its sensors.
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=200
	Nodes []ChainNode `json:"nodes"`
}

// ChainNode is one sensor of a chain.
type ChainNode struct {
	// The depth of the top of its gauge length under the collar, in m or ft.
	// +kubebuilder:validation:Minimum=0
	Depth float64 `json:"depth"`
	// The length that it spans, in m or ft.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:ExclusiveMinimum=true
	GaugeLength float64 `json:"gaugeLength"`
	// Where its tilt is in a message, like source.value. Default: tilts[i] for node i, from 0.
	// +kubebuilder:validation:MaxLength=256
	// +optional
	Value string `json:"value,omitempty"`
	// Where its tilt across the slope is. Default: tiltsB[i], if the message has that.
	// +kubebuilder:validation:MaxLength=256
	// +optional
	ValueB string `json:"valueB,omitempty"`
	// Its tilt at the baseline, in the chain's unit. Default: 0.
	// +optional
	Zero float64 `json:"zero,omitempty"`
}

// Probe is a traversing inclinometer. The offset over an interval is interval × (A0 − A180) ÷
// (2 × constant), and the casing's bottom is taken as fixed.
type Probe struct {
	// The probe's reading per unit of sine. Default: 25000, or 20000 in Imperial.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:ExclusiveMinimum=true
	// +optional
	Constant float64 `json:"constant,omitempty"`
	// The distance between readings, in m or ft. Default: that between the baseline's first two depths.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:ExclusiveMinimum=true
	// +optional
	Interval float64 `json:"interval,omitempty"`
	// A survey is refused if a checksum, A0 + A180, strays from the others by more than this
	// offset, in mm or in. Default: 2 mm.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:ExclusiveMinimum=true
	// +optional
	ChecksumTolerance float64 `json:"checksumTolerance,omitempty"`
	// The survey that later ones are compared with. They must have the same depths.
	// +kubebuilder:validation:MinItems=2
	// +kubebuilder:validation:MaxItems=1000
	Baseline []ProbeReading `json:"baseline"`
}

// ProbeReading is one depth of a survey, in the probe's own units.
type ProbeReading struct {
	// The depth under the collar, in m or ft.
	// +kubebuilder:validation:Minimum=0
	Depth float64 `json:"depth"`
	// The reading with the probe facing downhill.
	A0 float64 `json:"a0"`
	// The reading with the probe turned.
	A180 float64 `json:"a180"`
	// The reading across the slope. Default: 0.
	// +optional
	B0 float64 `json:"b0,omitempty"`
	// That reading with the probe turned. Default: 0.
	// +optional
	B180 float64 `json:"b180,omitempty"`
}

// MovementRules say what measured movement does to the state. Acceleration is always a Warning.
type MovementRules struct {
	// Warning begins at this velocity, in mm/day or in/day. Default: 4.32 mm, where Cruden and
	// Varnes's class "slow" begins.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:ExclusiveMinimum=true
	// +optional
	WarningVelocity float64 `json:"warningVelocity,omitempty"`
	// Critical begins at this velocity, in mm/day or in/day. Default: 432 mm, where "moderate" begins.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:ExclusiveMinimum=true
	// +optional
	CriticalVelocity float64 `json:"criticalVelocity,omitempty"`
	// Critical begins when failure is forecast within this time, or within three readings.
	// Default: 72h.
	// +optional
	Horizon Duration `json:"horizon,omitempty"`
	// The least error of a reading, in mm or in. A record that scatters more sets its own.
	// Default: 1 mm.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:ExclusiveMinimum=true
	// +optional
	Noise float64 `json:"noise,omitempty"`
}

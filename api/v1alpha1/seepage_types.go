package v1alpha1

// Seepage solves the pore pressures by finite elements.
type Seepage struct {
	// Where water enters and leaves. Every other edge is closed, and so is bedrock.
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=64
	// +listType=atomic
	Boundaries []Boundary `json:"boundaries"`
	// Thin closed walls, such as sheet piles. They add no strength. Default: none.
	// +kubebuilder:validation:MaxItems=16
	// +listType=atomic
	// +optional
	Cutoffs []Cutoff `json:"cutoffs,omitempty"`
	// About how many nodes the mesh has. Default: 3000.
	// +kubebuilder:validation:Minimum=100
	// +kubebuilder:validation:Maximum=30000
	// +optional
	Nodes int32 `json:"nodes,omitempty"`
}

// Boundary is a line with exactly one of head, pool, flux and seepageFace.
// +kubebuilder:validation:XValidation:rule="[has(self.head), has(self.pool), has(self.flux), has(self.seepageFace) && self.seepageFace].filter(given, given).size() == 1",message="give exactly one of head, pool, flux and seepageFace"
type Boundary struct {
	// The line as [x, elevation] points, in m or ft: on the ground, on the section's edge, or a drain within it.
	// +kubebuilder:validation:MinItems=2
	// +kubebuilder:validation:MaxItems=5000
	Along []Point `json:"along"`
	// The total head along the whole line, as an elevation in m or ft. It weighs nothing.
	// +optional
	Head *float64 `json:"head,omitempty"`
	// The level of open water, in m or ft: a head and a load under it, and a seepage face above.
	// A level gauge whose span covers the line sets it.
	// +optional
	Pool *float64 `json:"pool,omitempty"`
	// The water that goes in, in m or ft a second. What the ground cannot take runs off.
	// +optional
	Flux *float64 `json:"flux,omitempty"`
	// Water may come out here.
	// +optional
	SeepageFace bool `json:"seepageFace,omitempty"`
}

// Cutoff is a wall from the ground down.
type Cutoff struct {
	// Where it stands, in m or ft.
	X float64 `json:"x"`
	// The elevation of its foot, in m or ft.
	Bottom float64 `json:"bottom"`
}

// Permeability has at most one curve for unsaturated ground. With none, the free surface is sharp. In each, s is suction as a head in m or ft.
// +kubebuilder:validation:XValidation:rule="[has(self.vanGenuchten), has(self.gardner), has(self.exponential)].filter(given, given).size() <= 1",message="give at most one of vanGenuchten, gardner and exponential"
type Permeability struct {
	// For level flow, in m or ft a second. Seepage needs it.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:ExclusiveMinimum=true
	// +optional
	Saturated float64 `json:"saturated,omitempty"`
	// That for vertical flow ÷ that for level flow. Default: 1.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:ExclusiveMinimum=true
	// +optional
	VerticalRatio float64 `json:"verticalRatio,omitempty"`
	// Se = (1 + (alpha·s)^n)^(1/n − 1), with Mualem's relative permeability.
	// +optional
	VanGenuchten *VanGenuchten `json:"vanGenuchten,omitempty"`
	// kr = 1/(1 + a·s^n).
	// +optional
	Gardner *Gardner `json:"gardner,omitempty"`
	// kr = Se = e^(−alpha·s).
	// +optional
	Exponential *Exponential `json:"exponential,omitempty"`
}

// VanGenuchten is a curve of retention.
// +kubebuilder:validation:XValidation:rule="has(self.n) != has(self.__false__)",message="give n"
type VanGenuchten struct {
	// Per m or ft of head, and not per kPa.
	Alpha         float64 `json:"alpha"`
	CurveExponent `json:",inline"`
}

// Gardner is a curve of permeability.
// +kubebuilder:validation:XValidation:rule="has(self.n) != has(self.__false__)",message="give n"
type Gardner struct {
	// For suction in m or ft.
	A             float64 `json:"a"`
	CurveExponent `json:",inline"`
}

// CurveExponent is a curve's n.
type CurveExponent struct {
	// The exponent, which for vanGenuchten is more than 1.
	// +optional
	N float64 `json:"n,omitempty"`
	// The same as n. kubectl reads YAML 1.1, in which a bare n is the word false.
	// +optional
	BareN float64 `json:"false,omitempty"`
}

// Exponential is a curve of retention.
type Exponential struct {
	// Per m or ft of head.
	Alpha float64 `json:"alpha"`
}

// WaterContent is by volume.
type WaterContent struct {
	// When saturated, from 0 to 1.
	Saturated float64 `json:"saturated"`
	// When drained. Default: 0, where saturated is given.
	// +optional
	Residual float64 `json:"residual,omitempty"`
}

// Grid gives the water at scattered points. It is straight between them, and has no value outside them.
type Grid struct {
	// TotalHead, in m or ft, or PorePressure, in kPa or psf and negative in suction.
	// +kubebuilder:validation:Enum=TotalHead;PorePressure
	Quantity string `json:"quantity"`
	// Rows of [x, elevation, value]. `slopewatch grid` writes them from another program's table.
	// +kubebuilder:validation:MinItems=3
	// +kubebuilder:validation:MaxItems=20000
	Points []GridPoint `json:"points"`
}

// GridPoint is [x, elevation, value].
// +kubebuilder:validation:MinItems=3
// +kubebuilder:validation:MaxItems=3
type GridPoint []float64

// SeepageStatus sums up the steady flow at the present pools, before piezometers correct it.
type SeepageStatus struct {
	// All that flows through the section, in m³ a second for each m of width, or ft³ for each ft.
	Discharge float64 `json:"discharge"`
	// The greatest hydraulic gradient across the ground where water comes out.
	ExitGradient float64 `json:"exitGradient"`
	// Where that is, as [x, elevation].
	// +optional
	Exit Point `json:"exit,omitempty"`
	// The highest place at which water comes out of a seepage face, as [x, elevation].
	// +optional
	Seeps Point `json:"seeps,omitempty"`
}

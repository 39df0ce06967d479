package v1alpha1

// Terrain is the ground on either side of the section. Offsets are measured across the slope from
// the section, in m or ft.
// +kubebuilder:validation:XValidation:rule="has(self.width) != has(self.sections)",message="give exactly one of width and sections"
type Terrain struct {
	// Extrudes the section to this width, half of it each way, in m or ft.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:ExclusiveMinimum=true
	// +optional
	Width float64 `json:"width,omitempty"`
	// Lofts the ground between these sections and the Slope's own, which is at the offset 0. Layers
	// and water keep their elevations across the slope.
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=32
	// +optional
	Sections []CrossSection `json:"sections,omitempty"`
}

// CrossSection is the ground at one offset.
type CrossSection struct {
	// Its distance from the Slope's section, either way, in m or ft.
	Offset float64 `json:"offset"`
	// The ground as [x, elevation] points, in m or ft, level beyond its ends. Neighbouring sections
	// with equally many points are lofted point to point, and others at equal x.
	Ground Line `json:"ground"`
}

// EndShape is how a cylinder closes.
// +kubebuilder:validation:Enum=Ellipsoid;Cone
type EndShape string

// Ellipsoid is a slip surface that is a circle in every section.
type Ellipsoid struct {
	Circle `json:",inline"`
	// Its radius across the slope, in m or ft.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:ExclusiveMinimum=true
	RadiusAcross float64 `json:"radiusAcross"`
	// The offset of its centre, in m or ft. Default: 0.
	// +optional
	Offset float64 `json:"offset,omitempty"`
}

// Cylinder is a slip surface whose axis runs across the slope.
type Cylinder struct {
	Circle `json:",inline"`
	// Half the length of its straight part, in m or ft.
	// +kubebuilder:validation:Minimum=0
	HalfLength float64 `json:"halfLength"`
	// Ellipsoid or Cone. Default: Ellipsoid.
	// +optional
	Ends EndShape `json:"ends,omitempty"`
	// The length of each end, to its tip on the axis, in m or ft.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:ExclusiveMinimum=true
	EndLength float64 `json:"endLength"`
	// The offset of its middle, in m or ft. Default: 0.
	// +optional
	Offset float64 `json:"offset,omitempty"`
}

// Plane is a plane as geologists give it.
type Plane struct {
	// Degrees under the horizontal.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=90
	Dip float64 `json:"dip"`
	// The bearing of the dip, in degrees from north.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=360
	Direction float64 `json:"direction"`
}

// Joint is a plane on which rock may slide.
type Joint struct {
	Plane `json:",inline"`
	// The material that gives its cohesion and friction angle. Default: the rock's.
	// +kubebuilder:validation:MaxLength=63
	// +optional
	Material string `json:"material,omitempty"`
}

// Joints is a rigid wedge of rock. The section is taken to run down the face's dip, and gives the
// rock's weight and its pore pressure.
type Joints struct {
	// One joint.
	A Joint `json:"a"`
	// The other.
	B Joint `json:"b"`
	// The face of the slope.
	Face Plane `json:"face"`
	// The ground above the crest. Default: level.
	// +optional
	Top *Plane `json:"top,omitempty"`
	// The rise of the line in which the joints cross, from the face to the top, in m or ft.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:ExclusiveMinimum=true
	Height float64 `json:"height"`
	// Where that line leaves the face, as [x, elevation] in m or ft. Default: the foot of the
	// section's face.
	// +optional
	Toe Point `json:"toe,omitempty"`
	// The least mean water pressure on both joints, in kPa or psf. The section's water counts when
	// it gives more: a third of its peak along that line, or two thirds of its mean. Default: 0.
	// +kubebuilder:validation:Minimum=0
	// +optional
	WaterPressure float64 `json:"waterPressure,omitempty"`
	// Stressed bolts. The Slope's anchors, nails, piles and surcharges do not act on a rock wedge.
	// Default: none.
	// +optional
	Bolt *Bolt `json:"bolt,omitempty"`
}

// Bolt is the force of all the bolts in a wedge.
type Bolt struct {
	// The force, in kN or lb.
	// +kubebuilder:validation:Minimum=0
	Force float64 `json:"force"`
	// Degrees under the horizontal. Default: 0.
	// +kubebuilder:validation:Minimum=-90
	// +kubebuilder:validation:Maximum=90
	// +optional
	Plunge float64 `json:"plunge,omitempty"`
	// The bearing towards which the bolts run, in degrees from north. Default: straight into the face.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=360
	// +optional
	Trend *float64 `json:"trend,omitempty"`
}

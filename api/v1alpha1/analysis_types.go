package v1alpha1

// Method is a way to find a factor of safety.
// +kubebuilder:validation:Enum=Ordinary;Bishop;Janbu;JanbuCorrected;Spencer;MorgensternPrice;Wedge;LogSpiral;FrictionCircle;Bishop3D;Hovland;RockWedge
type Method string

// Analysis is one calculation of the factor of safety.
// +kubebuilder:validation:XValidation:rule="self.method != 'Bishop' || !(has(self.surface.polyline) || (has(self.surface.search) && self.surface.search.shape == 'NonCircular'))",message="Bishop needs a circle; for a polyline or a NonCircular search use Spencer, MorgensternPrice, Janbu, JanbuCorrected, Ordinary or Wedge"
// +kubebuilder:validation:XValidation:rule="self.method != 'Wedge' || !has(self.surface.circle)",message="Wedge needs a polyline or a search; for a circle use Bishop or Spencer"
// +kubebuilder:validation:XValidation:rule="self.method == 'Wedge' || !has(self.wedge)",message="wedge belongs to the method Wedge"
type Analysis struct {
	// The name under which status and alerts report it.
	// +kubebuilder:validation:MinLength=1
	// +kubebuilder:validation:MaxLength=63
	Name string `json:"name"`
	// The method. MorgensternPrice uses a half sine, and Wedge is DIN 4084's sliding blocks.
	// LogSpiral and FrictionCircle need one uniform soil. Bishop3D and Hovland sum columns in three
	// dimensions, and RockWedge takes joints. Default: Bishop.
	// +kubebuilder:default=Bishop
	// +optional
	Method Method `json:"method,omitempty"`
	// The least number of slices, or of columns each way. Default: 50.
	// +kubebuilder:validation:Minimum=5
	// +kubebuilder:validation:Maximum=2000
	// +kubebuilder:default=50
	// +optional
	Slices int32 `json:"slices,omitempty"`
	// The slip surface, given or searched. Default: a circular search.
	// +kubebuilder:default={search: {}}
	// +optional
	Surface *Surface `json:"surface,omitempty"`
	// A pseudo-static earthquake. Default: none.
	// +optional
	Seismic *Seismic `json:"seismic,omitempty"`
	// Drained gives a shansep clay its cohesion and frictionAngle. Undrained gives each material its
	// undrainedEnvelope. Default: each material's strength, or else its cohesion and frictionAngle.
	// +kubebuilder:validation:Enum=Drained;Undrained
	// +optional
	Drainage string `json:"drainage,omitempty"`
	// Leaves out every material's suctionStrength. Default: false.
	// +optional
	IgnoreSuction bool `json:"ignoreSuction,omitempty"`
	// Lowers the water at once, by the three stages of Duncan, Wright and Wong. Default: none.
	// +optional
	Drawdown *Drawdown `json:"drawdown,omitempty"`
	// The partial factors of Eurocode 7. The result is then an over-design factor, which passes at 1. Default: none.
	// +optional
	Design *Design `json:"design,omitempty"`
	// Thresholds for this analysis only. Default: the Slope's; with design, warning 1 and critical 0.8, or 0.9 for DA1-1.
	// +optional
	Thresholds *Thresholds `json:"thresholds,omitempty"`
	// Settings of the method Wedge.
	// +optional
	Wedge *Wedge `json:"wedge,omitempty"`
	// Keeps a probability of failure in status, from the materials' spreads. It is worked out after
	// the verdict, and changes no state. Default: none is kept.
	// +optional
	Probability *Sampling `json:"probability,omitempty"`
}

// Drawdown is a rapid fall of the water.
type Drawdown struct {
	// The low water once everything has drained, as [x, elevation] points in m or ft. It is not the wet bank.
	Table Line `json:"table"`
}

// Design chooses the partial factors of EN 1997-1:2004.
type Design struct {
	// DA1-1 raises permanent loads by 1.35 and variable ones by 1.5. DA1-2 and DA3 raise variable loads by 1.3,
	// and divide drained strengths by 1.25 and undrained ones by 1.4.
	// +kubebuilder:validation:Enum=DA1-1;DA1-2;DA3
	Approach string `json:"approach"`
	// BySlice raises the weight of the slices that drive, and SingleSource that of all. Default: BySlice.
	// +kubebuilder:validation:Enum=BySlice;SingleSource
	// +optional
	Weight string `json:"weight,omitempty"`
}

// Sampling tunes a Monte Carlo run.
type Sampling struct {
	// How many samples to take. Default: 10000.
	// +kubebuilder:validation:Minimum=100
	// +kubebuilder:validation:Maximum=1000000
	// +optional
	Samples int32 `json:"samples,omitempty"`
	// The same seed gives the same samples. Default: 0.
	// +optional
	Seed int64 `json:"seed,omitempty"`
	// Looks for the critical surface again in every sample, which is a thousand times slower.
	// Default: false, the critical surface of the declared values.
	// +optional
	Search bool `json:"search,omitempty"`
}

// Surface is exactly one of its fields.
// +kubebuilder:validation:XValidation:rule="[has(self.search), has(self.circle), has(self.polyline), has(self.ellipsoid), has(self.cylinder), has(self.joints)].filter(given, given).size() == 1",message="give exactly one of search, circle, polyline, ellipsoid, cylinder and joints"
type Surface struct {
	// Looks for the surface with the least factor.
	// +optional
	Search *Search `json:"search,omitempty"`
	// A circle, clipped to the ground. It runs along bedrock or the bottom where it meets them.
	// +optional
	Circle *Circle `json:"circle,omitempty"`
	// A surface as [x, elevation] points, in m or ft, clipped to the ground.
	// +kubebuilder:validation:MinItems=2
	// +kubebuilder:validation:MaxItems=5000
	// +optional
	Polyline []Point `json:"polyline,omitempty"`
	// An ellipsoid, for Bishop3D and Hovland.
	// +optional
	Ellipsoid *Ellipsoid `json:"ellipsoid,omitempty"`
	// A cylinder with ends, for Bishop3D and Hovland.
	// +optional
	Cylinder *Cylinder `json:"cylinder,omitempty"`
	// A wedge on two joints, for RockWedge.
	// +optional
	Joints *Joints `json:"joints,omitempty"`
}

// Search looks for the critical surface on both sides of the section.
type Search struct {
	// Circular or NonCircular; for Bishop3D and Hovland, Ellipsoid or Cylinder. A method with a
	// family of its own, such as Wedge, searches that. Default: Circular, which in three
	// dimensions is Cylinder, ellipsoids included.
	// +kubebuilder:validation:Enum=Circular;NonCircular;Ellipsoid;Cylinder
	// +kubebuilder:default=Circular
	// +optional
	Shape string `json:"shape,omitempty"`
	// The ends of a Cylinder: Ellipsoid or Cone. Default: Ellipsoid.
	// +optional
	Ends EndShape `json:"ends,omitempty"`
	// The range of x for the upper end, before any crack, in m or ft. Default: anywhere.
	// +optional
	Head Range `json:"head,omitempty"`
	// The range of x for the lower end, in m or ft. Default: anywhere.
	// +optional
	Toe Range `json:"toe,omitempty"`
	// The sliding mass is somewhere this deep, vertically, in m or ft. Default: 0.
	// +kubebuilder:validation:Minimum=0
	// +optional
	MinDepth float64 `json:"minDepth,omitempty"`
	// The search also tries surfaces through the shear zones that the inclinometers have found.
	// Default: false.
	// +optional
	ThroughShearZones bool `json:"throughShearZones,omitempty"`
}

// Circle is a given slip circle.
type Circle struct {
	// The centre as [x, elevation], in m or ft.
	Center Point `json:"center"`
	// The radius, in m or ft.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:ExclusiveMinimum=true
	Radius float64 `json:"radius"`
}

// Seismic is a pseudo-static load.
type Seismic struct {
	// The share of the soil's weight that acts downhill, at each slice's centroid.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=2
	Horizontal float64 `json:"horizontal"`
}

// Wedge tunes the sliding-block method.
type Wedge struct {
	// The inner boundary at each kink of a polyline, from the toe to the head, in degrees above
	// the horizontal that points uphill: 40 leans uphill, 120 downhill. Default: 45 − φ/2 before
	// the toe block, 135 − φ/2 behind the head block, and halving any other kink.
	// +kubebuilder:validation:MaxItems=64
	// +kubebuilder:validation:items:Minimum=1
	// +kubebuilder:validation:items:Maximum=179
	// +optional
	InnerAngles []float64 `json:"innerAngles,omitempty"`
	// The factor of safety at which the required friction and the spare force are worked out.
	// Default: 1.
	// +kubebuilder:validation:Minimum=0.1
	// +kubebuilder:validation:Maximum=10
	// +optional
	DesignFactor float64 `json:"designFactor,omitempty"`
	// The most blocks that a search tries. Default: 3.
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=8
	// +optional
	Blocks int32 `json:"blocks,omitempty"`
}

package v1alpha1

// Material is a soil or a rock.
type Material struct {
	// The name by which layers and aquifers refer to it.
	// +kubebuilder:validation:MinLength=1
	// +kubebuilder:validation:MaxLength=63
	Name string `json:"name"`
	// Unit weight, in kN/m³ or pcf.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:ExclusiveMinimum=true
	UnitWeight float64 `json:"unitWeight"`
	// Unit weight under the water table, in kN/m³ or pcf. Default: unitWeight.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:ExclusiveMinimum=true
	// +optional
	SaturatedUnitWeight float64 `json:"saturatedUnitWeight,omitempty"`
	// Cohesion, in kPa or psf. Default: 0.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:default=0
	// +optional
	Cohesion float64 `json:"cohesion,omitempty"`
	// A rise in cohesion with depth. Default: none.
	// +optional
	CohesionGradient *CohesionGradient `json:"cohesionGradient,omitempty"`
	// Friction angle, in degrees, less than 90. Default: 0.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=90
	// +kubebuilder:validation:ExclusiveMaximum=true
	// +kubebuilder:default=0
	// +optional
	FrictionAngle float64 `json:"frictionAngle,omitempty"`
	// A strength other than Mohr-Coulomb's. Default: cohesion and frictionAngle.
	// +optional
	Strength *Strength `json:"strength,omitempty"`
	// Strength from suction. Rain takes it away, so leave it out unless the suction is known. Default: none.
	// +optional
	SuctionStrength *SuctionStrength `json:"suctionStrength,omitempty"`
	// The R envelope of consolidated undrained tests, for an analysis with drawdown or with drainage: Undrained.
	// Default: the material drains.
	// +optional
	UndrainedEnvelope *Envelope `json:"undrainedEnvelope,omitempty"`
	// Fill that has not yet consolidated the clay under it, and so adds nothing to its undrained strength. Default: false.
	// +optional
	NewFill bool `json:"newFill,omitempty"`
	// How it passes water. Seepage needs it of every material but bedrock.
	// +optional
	Permeability *Permeability `json:"permeability,omitempty"`
	// How much water it holds, for `slopewatch drawdown`. Default: saturated 0.4, residual 0.05.
	// +optional
	WaterContent *WaterContent `json:"waterContent,omitempty"`
	// γw·mv, per m or ft, for `slopewatch drawdown`. Default: 0.
	// +kubebuilder:validation:Minimum=0
	// +optional
	SpecificStorage float64 `json:"specificStorage,omitempty"`
	// Pore pressure as a share of the vertical soil stress, in place of any water line; 0 is dry.
	// Default: the water table or an aquifer sets the pressure.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=1
	// +optional
	Ru *float64 `json:"ru,omitempty"`
	// No slip surface enters bedrock; circles run along it. Default: false.
	// +optional
	Bedrock bool `json:"bedrock,omitempty"`
	// How uncertain the material is. It changes no factor of safety, and gives a probability of
	// failure. Default: certain.
	// +optional
	Spread *Spread `json:"spread,omitempty"`
}

// Spread holds standard deviations about a material's declared values, which vary independently.
type Spread struct {
	// That of the cohesion, in kPa or psf. Default: 0.
	// +kubebuilder:validation:Minimum=0
	// +optional
	Cohesion float64 `json:"cohesion,omitempty"`
	// That of the friction angle, in degrees. Default: 0.
	// +kubebuilder:validation:Minimum=0
	// +optional
	FrictionAngle float64 `json:"frictionAngle,omitempty"`
	// That of the unit weight, in kN/m³ or pcf. Default: 0.
	// +kubebuilder:validation:Minimum=0
	// +optional
	UnitWeight float64 `json:"unitWeight,omitempty"`
	// That of the whole shear strength, whatever its model, as a share of it. Default: 0.
	// +kubebuilder:validation:Minimum=0
	// +optional
	Strength float64 `json:"strength,omitempty"`
	// Normal, whose deviations may be at most a third of their means, or LogNormal. Default: Normal.
	// +kubebuilder:validation:Enum=Normal;LogNormal
	// +optional
	Distribution string `json:"distribution,omitempty"`
}

// CohesionGradient adds rate × the depth under datum to the cohesion, which is constant above it.
type CohesionGradient struct {
	// The elevation at which the rise begins, in m or ft.
	Datum float64 `json:"datum"`
	// The rise, in kPa per m or psf per ft.
	Rate float64 `json:"rate"`
}

// Section is the slope's geometry.
type Section struct {
	// The ground as [x, elevation] points, in m or ft. x never decreases; equal x is a vertical face.
	Ground Line `json:"ground"`
	// The elevation under which no slip surface passes, in m or ft.
	// Default: one slope height under the lowest ground.
	// +optional
	Bottom *float64 `json:"bottom,omitempty"`
	// Each layer paints over those before it, and all are clipped to the ground. Every part of
	// the section must be painted. Default: the only material fills the section.
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=64
	// +optional
	Layers []Layer `json:"layers,omitempty"`
}

// Layer paints a material. With no shape it paints the whole section.
// +kubebuilder:validation:XValidation:rule="!(has(self.below) && has(self.polygon))",message="give below or polygon, not both"
type Layer struct {
	// The name of one of the materials.
	// +kubebuilder:validation:MaxLength=63
	Material string `json:"material"`
	// Paints all under this line, within its range of x. Points are [x, elevation], in m or ft.
	// +optional
	Below Line `json:"below,omitempty"`
	// Paints the inside of this polygon. Points are [x, elevation], in m or ft.
	// +kubebuilder:validation:MinItems=3
	// +kubebuilder:validation:MaxItems=5000
	// +optional
	Polygon []Point `json:"polygon,omitempty"`
}

// Water is the groundwater and standing water as declared.
type Water struct {
	// Unit weight of water, in kN/m³ or pcf. Default: 9.81 or 62.4.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:ExclusiveMinimum=true
	// +optional
	UnitWeight float64 `json:"unitWeight,omitempty"`
	// The water table as [x, elevation] points, in m or ft. It is level beyond its ends, and
	// where it is above the ground it is standing water. Default: none.
	// +optional
	Table Line `json:"table,omitempty"`
	// Multiplies the table's pressure head by cos² of its slope. Default: false.
	// +optional
	InclinedFlow bool `json:"inclinedFlow,omitempty"`
	// Confined aquifers, each with a pressure line of its own. Default: none.
	// +kubebuilder:validation:MaxItems=16
	// +listType=map
	// +listMapKey=name
	// +optional
	Aquifers []Aquifer `json:"aquifers,omitempty"`
	// Pore pressures at points, in place of the table's. Standing water still comes from the table. Default: none.
	// +optional
	Grid *Grid `json:"grid,omitempty"`
	// How long undrained clay takes to regain nine tenths of its strength after its piezometers fall, at least 1d. Default: 180d.
	// +optional
	ConsolidatesIn Duration `json:"consolidatesIn,omitempty"`
}

// Aquifer gives some materials their own pressure line, which never makes standing water.
type Aquifer struct {
	// A name for drawings and reports.
	// +kubebuilder:validation:MinLength=1
	// +kubebuilder:validation:MaxLength=63
	Name string `json:"name"`
	// The names of the materials in it.
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=64
	// +kubebuilder:validation:items:MaxLength=63
	Materials []string `json:"materials"`
	// The total head as [x, elevation] points, in m or ft, level beyond its ends.
	Line Line `json:"line"`
}

// Surcharge is a vertical pressure on the ground, per unit of x.
// +kubebuilder:validation:XValidation:rule="self.from < self.to",message="from must be less than to"
type Surcharge struct {
	// The x at which it begins, in m or ft.
	From float64 `json:"from"`
	// The x at which it ends, in m or ft.
	To float64 `json:"to"`
	// The pressure at from, in kPa or psf.
	// +kubebuilder:validation:Minimum=0
	Pressure float64 `json:"pressure"`
	// The pressure at to, in kPa or psf. Default: pressure.
	// +kubebuilder:validation:Minimum=0
	// +optional
	PressureAtEnd *float64 `json:"pressureAtEnd,omitempty"`
	// A load that comes and goes, such as traffic, or that is new. It consolidates no clay, and a design factors
	// it by more. Default: false.
	// +optional
	Variable bool `json:"variable,omitempty"`
}

// TensionCrack cuts a slip surface where, from the head, it first lies this deep.
type TensionCrack struct {
	// Depth under the ground, in m or ft.
	// +kubebuilder:validation:Minimum=0
	Depth float64 `json:"depth"`
	// The share of the depth that holds water, from 0 to 1. Default: up to the water table.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=1
	// +optional
	WaterFill *float64 `json:"waterFill,omitempty"`
}

// Support is the strength of a row of anchors, nails or piles.
type Support struct {
	// The force that one member carries, in kN or lb: tension in an anchor or nail, shear in a pile.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:ExclusiveMinimum=true
	Capacity float64 `json:"capacity"`
	// The distance between members along the row, in m or ft.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:ExclusiveMinimum=true
	Spacing float64 `json:"spacing"`
	// Active takes the whole force off the drive, as a stressed tendon does. Passive adds it to
	// the resistance, so the factor of safety divides it.
	// +kubebuilder:validation:Enum=Active;Passive
	Action string `json:"action"`
}

// Anchor is a row of tendons, each grouted over its far end.
type Anchor struct {
	// The plate on the face, as [x, elevation] in m or ft.
	Head Point `json:"head"`
	// The far end, as [x, elevation] in m or ft.
	End Point `json:"end"`
	// The grouted length, in m or ft. A surface that cuts it leaves the share of the capacity
	// that lies behind. Default: 0, a point anchor.
	// +kubebuilder:validation:Minimum=0
	// +optional
	BondLength float64 `json:"bondLength,omitempty"`
	Support    `json:",inline"`
}

// Nail is a row of bars, each grouted over its whole length and plated at the face.
type Nail struct {
	// The plate on the face, as [x, elevation] in m or ft.
	Head Point `json:"head"`
	// The far end, as [x, elevation] in m or ft.
	End Point `json:"end"`
	// Pull-out resistance of the length behind the surface, in kN per m or lb per ft.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:ExclusiveMinimum=true
	Bond    float64 `json:"bond"`
	Support `json:",inline"`
}

// Pile is a row of vertical piles. It gives its whole capacity when a third of its length lies
// under the slip surface, and less in proportion.
type Pile struct {
	// Where the row stands, in m or ft.
	X float64 `json:"x"`
	// Length from the ground down, in m or ft.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:ExclusiveMinimum=true
	Length  float64 `json:"length"`
	Support `json:",inline"`
}

// Geosynthetic is a straight sheet, which pulls along its own line where a surface cuts it.
type Geosynthetic struct {
	// One end, as [x, elevation] in m or ft.
	From Point `json:"from"`
	// The other end.
	To Point `json:"to"`
	// The tension that it carries, in kN per m or lb per ft of width.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:ExclusiveMinimum=true
	Capacity float64 `json:"capacity"`
	// Active takes the whole force off the drive. Passive adds it to the resistance, so the factor of safety divides it.
	// +kubebuilder:validation:Enum=Active;Passive
	Action string `json:"action"`
	// Its friction on the ground, in degrees, which limits the force to what each side can grip. Default: it cannot pull out.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:ExclusiveMinimum=true
	// +optional
	InterfaceFrictionAngle float64 `json:"interfaceFrictionAngle,omitempty"`
}

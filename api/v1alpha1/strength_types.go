package v1alpha1

// Strength is exactly one of its fields. τ is the shear strength, and σ′ the effective normal stress.
// +kubebuilder:validation:MinProperties=1
// +kubebuilder:validation:MaxProperties=1
type Strength struct {
	// τ = a·(σ′ + d)^b + c.
	// +optional
	PowerCurve *PowerCurve `json:"powerCurve,omitempty"`
	// Rows of [σ′, τ], in kPa or psf. It is straight between them, and goes on beyond them.
	// +kubebuilder:validation:MinItems=2
	// +kubebuilder:validation:MaxItems=200
	// +optional
	ShearNormal []Point `json:"shearNormal,omitempty"`
	// A rock mass, by the generalised criterion of 2002.
	// +optional
	HoekBrown *HoekBrown `json:"hoekBrown,omitempty"`
	// A rough joint. Its friction angle is capped at 70°.
	// +optional
	BartonBandis *BartonBandis `json:"bartonBandis,omitempty"`
	// Another strength along one direction. Across it the material's cohesion and frictionAngle hold.
	// +optional
	Bedding *Bedding `json:"bedding,omitempty"`
	// An undrained clay: su = ratio·σ′v·OCR^exponent.
	// +optional
	Shansep *Shansep `json:"shansep,omitempty"`
}

// PowerCurve is a curved envelope.
type PowerCurve struct {
	// The multiplier, for stresses in kPa or psf.
	A float64 `json:"a"`
	// The exponent, at most 1.
	B float64 `json:"b"`
	// Added to the strength, in kPa or psf. Default: 0.
	// +optional
	C float64 `json:"c,omitempty"`
	// Added to the stress, in kPa or psf. Default: 0.
	// +optional
	D float64 `json:"d,omitempty"`
}

// HoekBrown describes a rock mass.
type HoekBrown struct {
	// The intact rock's compressive strength σci, in kPa or psf, and not in MPa.
	IntactStrength float64 `json:"intactStrength"`
	// The geological strength index, from 1 to 100.
	GSI float64 `json:"gsi"`
	// The intact rock's constant.
	Mi float64 `json:"mi"`
	// From 0, undisturbed, to 1, heavily blasted. Default: 0.
	// +optional
	Disturbance float64 `json:"disturbance,omitempty"`
}

// BartonBandis describes a joint.
type BartonBandis struct {
	// The joint roughness coefficient, from 0 to 20.
	JRC float64 `json:"jrc"`
	// The wall's compressive strength, in kPa or psf, and not in MPa.
	JCS float64 `json:"jcs"`
	// In degrees.
	ResidualFrictionAngle float64 `json:"residualFrictionAngle"`
}

// Bedding is the strength along beds or foliation.
type Bedding struct {
	// In degrees, positive where the beds rise with x.
	Dip float64 `json:"dip"`
	// A surface within so many degrees of the dip has the bedding's strength.
	Within float64 `json:"within"`
	// From so many degrees off the dip it has the material's. Default: within.
	// +optional
	FadesBy float64 `json:"fadesBy,omitempty"`
	// In kPa or psf. Default: 0.
	// +optional
	Cohesion float64 `json:"cohesion,omitempty"`
	// In degrees. Default: 0.
	// +optional
	FrictionAngle float64 `json:"frictionAngle,omitempty"`
}

// Shansep is an undrained strength that follows the vertical effective stress σ′v.
type Shansep struct {
	// su ÷ σ′v when normally consolidated.
	Ratio float64 `json:"ratio"`
	// That of the overconsolidation ratio. Default: 0.8.
	// +optional
	Exponent *float64 `json:"exponent,omitempty"`
	// The pre-overburden pressure: the yield stress less σ′v, in kPa or psf. Default: 0.
	// +optional
	POP float64 `json:"pop,omitempty"`
}

// SuctionStrength adds cohesion above the water.
type SuctionStrength struct {
	// PhiB adds suction × tan phiB. Vanapalli adds suction × saturation × tan φ′, and needs a permeability with a curve.
	// +kubebuilder:validation:Enum=PhiB;Vanapalli
	Model string `json:"model"`
	// In degrees, for the model PhiB, and at most the frictionAngle.
	// +optional
	PhiB float64 `json:"phiB,omitempty"`
}

// Envelope is a straight line of strength.
type Envelope struct {
	// In kPa or psf. Default: 0.
	// +optional
	Cohesion float64 `json:"cohesion,omitempty"`
	// In degrees. Default: 0.
	// +optional
	FrictionAngle float64 `json:"frictionAngle,omitempty"`
}

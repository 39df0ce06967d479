package v1alpha1

import metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

// Slope is one cross-section of a hillside, with the sensors that watch it.
//
// +kubebuilder:object:root=true
// +kubebuilder:subresource:status
// +kubebuilder:printcolumn:name="State",type=string,JSONPath=`.status.state`
// +kubebuilder:printcolumn:name="Factor",type=number,JSONPath=`.status.factorOfSafety`,description="The governing factor of safety"
// +kubebuilder:printcolumn:name="Governing",type=string,JSONPath=`.status.governingAnalysis`
// +kubebuilder:printcolumn:name="Last reading",type=date,JSONPath=`.status.lastReadingTime`
// +kubebuilder:printcolumn:name="Age",type=date,JSONPath=`.metadata.creationTimestamp`
// +kubebuilder:printcolumn:name="Headroom",type=string,JSONPath=`.status.headroom.message`,priority=1
// +kubebuilder:printcolumn:name="Forecast",type=string,JSONPath=`.status.forecast.message`,priority=1
// +kubebuilder:printcolumn:name="Acknowledged",type=string,JSONPath=`.status.duty.acknowledged.by`,priority=1
// +kubebuilder:printcolumn:name="Why",type=string,JSONPath=`.status.message`,priority=1
type Slope struct {
	metav1.TypeMeta   `json:",inline"`
	metav1.ObjectMeta `json:"metadata,omitempty"`

	// The hillside, its analyses, its sensors and its thresholds.
	Spec SlopeSpec `json:"spec"`
	// The latest verdict.
	// +optional
	// +kubebuilder:default={observedGeneration: 0}
	Status SlopeStatus `json:"status,omitzero"`
}

// SlopeList is a list of Slopes.
//
// +kubebuilder:object:root=true
type SlopeList struct {
	metav1.TypeMeta `json:",inline"`
	metav1.ListMeta `json:"metadata,omitempty"`
	Items           []Slope `json:"items"`
}

// Units is a system of units.
// +kubebuilder:validation:Enum=SI;Imperial
type Units string

// The systems of units.
const (
	SI       Units = "SI"
	Imperial Units = "Imperial"
)

// Point is [x, elevation], in m or ft.
// +kubebuilder:validation:MinItems=2
// +kubebuilder:validation:MaxItems=2
type Point []float64

// Line is a list of points whose x never decreases.
// +kubebuilder:validation:MinItems=2
// +kubebuilder:validation:MaxItems=5000
type Line []Point

// Range is [least, most].
// +kubebuilder:validation:MinItems=2
// +kubebuilder:validation:MaxItems=2
// +kubebuilder:validation:XValidation:rule="size(self) != 2 || self[0] <= self[1]",message="must go from the lesser value to the greater"
type Range []float64

// Duration is a length of time such as 90s, 15m, 2h30m or 30d.
// +kubebuilder:validation:MaxLength=32
// +kubebuilder:validation:Pattern=`^([0-9]+(\.[0-9]+)?(ms|s|m|h|d))+$`
type Duration string

// SlopeSpec describes a slope.
// +kubebuilder:validation:XValidation:rule="has(self.section.layers) || size(self.materials) == 1",message="must say where each material lies",fieldPath=".section.layers"
// +kubebuilder:validation:XValidation:rule="!has(self.section.layers) || self.section.layers.all(l, self.materials.exists(m, m.name == l.material))",messageExpression="'unknown material %s: it is not in spec.materials'.format([self.section.layers.filter(l, !self.materials.exists(m, m.name == l.material))[0].material])",fieldPath=".section.layers"
type SlopeSpec struct {
	// SI is m, kN/m³, kPa and kN. Imperial is ft, pcf, psf and lb. Default: SI.
	// +kubebuilder:default=SI
	// +optional
	Units Units `json:"units,omitempty"`
	// Where the slope is and what it threatens. Default: not said.
	// +optional
	Site *Site `json:"site,omitempty"`
	// The soils and rocks of the section.
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=64
	// +listType=map
	// +listMapKey=name
	Materials []Material `json:"materials"`
	// The ground and the layers under it. The slope may face either way.
	Section Section `json:"section"`
	// The ground on either side of the section, for Bishop3D and Hovland. Default: the section goes
	// on without limit, which suits a given surface and no search.
	// +optional
	Terrain *Terrain `json:"terrain,omitempty"`
	// Groundwater and standing water, before sensors move them. Default: dry.
	// +optional
	Water *Water `json:"water,omitempty"`
	// Solves the pore pressures from boundaries and permeabilities, in place of water.table. Default: none.
	// +optional
	Seepage *Seepage `json:"seepage,omitempty"`
	// Vertical pressures on the ground. Default: none.
	// +kubebuilder:validation:MaxItems=64
	// +optional
	Surcharges []Surcharge `json:"surcharges,omitempty"`
	// A vertical crack at the head of every slip surface that is deep enough. Default: none.
	// +optional
	TensionCrack *TensionCrack `json:"tensionCrack,omitempty"`
	// Rows of ground anchors. Default: none.
	// +kubebuilder:validation:MaxItems=64
	// +optional
	Anchors []Anchor `json:"anchors,omitempty"`
	// Rows of soil nails. Default: none.
	// +kubebuilder:validation:MaxItems=64
	// +optional
	Nails []Nail `json:"nails,omitempty"`
	// Rows of vertical piles. Default: none.
	// +kubebuilder:validation:MaxItems=64
	// +optional
	Piles []Pile `json:"piles,omitempty"`
	// Geogrids and geotextiles. Default: none.
	// +kubebuilder:validation:MaxItems=200
	// +listType=atomic
	// +optional
	Geosynthetics []Geosynthetic `json:"geosynthetics,omitempty"`
	// Ground that no remedy may dig, fill or build on, such as a road. Standing water is kept clear anyway.
	// +kubebuilder:validation:MaxItems=32
	// +listType=atomic
	// +optional
	KeepClear []ClearGround `json:"keepClear,omitempty"`

	// What to solve at every reading. Default: a circular search by Bishop, named "global". When that
	// stands alone in a section with layers, a search by Spencer, "non-circular", runs beside it.
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=16
	// +kubebuilder:default={{name: global, method: Bishop, surface: {search: {shape: Circular}}}}
	// +listType=map
	// +listMapKey=name
	// +optional
	Analyses []Analysis `json:"analyses,omitempty"`
	// The factors of safety below which each state begins. Default: warning 1.5, critical 1.0.
	// +kubebuilder:default={warning: 1.5, critical: 1}
	// +optional
	Thresholds *Thresholds `json:"thresholds,omitempty"`
	// What it takes for Warning or Critical to end. Default: margin 0.05, hold 15m.
	// +kubebuilder:default={}
	// +optional
	Recovery *Recovery `json:"recovery,omitempty"`
	// What people should do in each state. Alerts and the dashboard repeat it. Default: not said.
	// +optional
	Actions *Actions `json:"actions,omitempty"`

	// How long a sensor may be silent before it is stale. A sensor may set its own. Default: 2h.
	// +kubebuilder:default="2h"
	// +optional
	StaleAfter Duration `json:"staleAfter,omitempty"`
	// Sensors of pore pressure, which move the water table and the aquifers' lines. Default: none.
	// +kubebuilder:validation:MaxItems=100
	// +listType=map
	// +listMapKey=name
	// +optional
	Piezometers []Piezometer `json:"piezometers,omitempty"`
	// Boreholes that measure sideways movement at each depth. Default: none.
	// +kubebuilder:validation:MaxItems=32
	// +listType=map
	// +listMapKey=name
	// +optional
	Inclinometers []Inclinometer `json:"inclinometers,omitempty"`
	// Sensors of movement at the surface. Default: none.
	// +kubebuilder:validation:MaxItems=32
	// +listType=map
	// +listMapKey=name
	// +optional
	Extensometers []Extensometer `json:"extensometers,omitempty"`
	// GNSS points and survey prisms. Default: none.
	// +kubebuilder:validation:MaxItems=64
	// +listType=map
	// +listMapKey=name
	// +optional
	SurveyPoints []SurveyPoint `json:"surveyPoints,omitempty"`
	// Sensors of tilt at the surface. Default: none.
	// +kubebuilder:validation:MaxItems=32
	// +listType=map
	// +listMapKey=name
	// +optional
	Tiltmeters []Tiltmeter `json:"tiltmeters,omitempty"`
	// Sensors of a canal's or reservoir's level. Default: none.
	// +kubebuilder:validation:MaxItems=8
	// +listType=map
	// +listMapKey=name
	// +optional
	LevelGauges []LevelGauge `json:"levelGauges,omitempty"`
	// Sensors of rain. Default: none.
	// +kubebuilder:validation:MaxItems=8
	// +listType=map
	// +listMapKey=name
	// +optional
	RainGauges []RainGauge `json:"rainGauges,omitempty"`
	// Sensors of air pressure, which correct piezometers. Default: none.
	// +kubebuilder:validation:MaxItems=8
	// +listType=map
	// +listMapKey=name
	// +optional
	Barometers []Barometer `json:"barometers,omitempty"`
	// What measured movement does to the state. Default: see each field.
	// +optional
	Movement *MovementRules `json:"movement,omitempty"`
	// The forecast of rain, and its advisories. Default: no weather service is asked.
	// +optional
	Forecast *ForecastRules `json:"forecast,omitempty"`

	// People's word that a danger, or the doubt about a sensor, is over. Each acts once, and
	// `slopewatch release` adds one. Default: none.
	// +kubebuilder:validation:MaxItems=16
	// +listType=atomic
	// +optional
	Releases []Release `json:"releases,omitempty"`
	// People's word that they have an alert in hand. `slopewatch acknowledge` adds one. Default: none.
	// +kubebuilder:validation:MaxItems=16
	// +listType=atomic
	// +optional
	Acknowledgements []Acknowledgement `json:"acknowledgements,omitempty"`
	// Times in which alerts are held back. `slopewatch silence` adds one. Default: none.
	// +kubebuilder:validation:MaxItems=16
	// +listType=atomic
	// +optional
	Silences []Silence `json:"silences,omitempty"`
}

// Release ends what no reading can: a latched danger, or the doubt about a sensor. It never ends a
// danger that believed readings still show.
type Release struct {
	// Who says so.
	// +kubebuilder:validation:MaxLength=200
	// +kubebuilder:validation:Pattern=`\S`
	By string `json:"by"`
	// Why.
	// +kubebuilder:validation:MaxLength=1000
	// +kubebuilder:validation:Pattern=`\S`
	Note string `json:"note"`
	// When it was said. It ends nothing that began later.
	Time metav1.Time `json:"time"`
	// The sensor to believe again. Default: none, so the release is of the danger.
	// +optional
	Sensor SensorName `json:"sensor,omitempty"`
}

// Thresholds are factors of safety. A state begins below its number.
// +kubebuilder:validation:XValidation:rule="!has(self.warning) || !has(self.critical) || self.warning >= self.critical",message="warning must not be below critical"
type Thresholds struct {
	// Warning begins below this factor. Default: the Slope's, which is 1.5.
	// +kubebuilder:validation:Minimum=0.1
	// +kubebuilder:validation:Maximum=100
	// +optional
	Warning float64 `json:"warning,omitempty"`
	// Critical begins below this factor. Default: the Slope's, which is 1.0.
	// +kubebuilder:validation:Minimum=0.1
	// +kubebuilder:validation:Maximum=100
	// +optional
	Critical float64 `json:"critical,omitempty"`
}

// Recovery keeps a factor that hovers at a threshold from raising an alert at every reading.
type Recovery struct {
	// How far above the threshold the factor must rise. Default: 0.05.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=1
	// +kubebuilder:default=0.05
	// +optional
	Margin *float64 `json:"margin,omitempty"`
	// How long it must stay there, counted from the reading that took it there, and never by a
	// clock that runs behind. Default: 15m.
	// +kubebuilder:default="15m"
	// +optional
	Hold Duration `json:"hold,omitempty"`
}

// Site is context for alerts and reports. It changes no verdict.
// +kubebuilder:validation:XValidation:rule="has(self.latitude) == has(self.longitude)",message="give both latitude and longitude, or neither"
type Site struct {
	// What is at risk, such as "Highway 50, km 12".
	// +kubebuilder:validation:MaxLength=200
	// +optional
	Asset string `json:"asset,omitempty"`
	// Degrees north, on WGS 84.
	// +kubebuilder:validation:Minimum=-90
	// +kubebuilder:validation:Maximum=90
	// +optional
	Latitude *float64 `json:"latitude,omitempty"`
	// Degrees east, on WGS 84.
	// +kubebuilder:validation:Minimum=-180
	// +kubebuilder:validation:Maximum=180
	// +optional
	Longitude *float64 `json:"longitude,omitempty"`
	// The zone in which pages and reports give times, such as Europe/Oslo. Default: UTC.
	// +kubebuilder:validation:MaxLength=64
	// +optional
	TimeZone string `json:"timeZone,omitempty"`
	// Fenneman's physiographic section of the United States, such as "8e". The report gives its
	// regional severity.
	// +kubebuilder:validation:Pattern=`^([1-9]|1[0-9]|2[0-5])[a-l]?$`
	// +kubebuilder:validation:MaxLength=3
	// +optional
	PhysiographicSection string `json:"physiographicSection,omitempty"`
}

// Actions are the owner's plan for each state, in plain text.
type Actions struct {
	// What to do in Warning.
	// +kubebuilder:validation:MaxLength=1000
	// +optional
	Warning string `json:"warning,omitempty"`
	// What to do in Critical.
	// +kubebuilder:validation:MaxLength=1000
	// +optional
	Critical string `json:"critical,omitempty"`
	// What to do when a sensor is silent or suspect, or an analysis fails.
	// +kubebuilder:validation:MaxLength=1000
	// +optional
	Unknown string `json:"unknown,omitempty"`
	// The address of the full plan.
	// +kubebuilder:validation:MaxLength=1000
	// +kubebuilder:validation:Pattern=`^https?://[^\s<>|"]+$`
	// +optional
	Runbook string `json:"runbook,omitempty"`
}

// For returns the action for a state, or "". It may be called on nil.
func (a *Actions) For(state State) string {
	if a == nil {
		return ""
	}
	return map[State]string{Warning: a.Warning, Critical: a.Critical, Unknown: a.Unknown}[state]
}

// ClearGround is a stretch of the section that must stay as it is.
// +kubebuilder:validation:XValidation:rule="self.from < self.to",message="from must be less than to"
type ClearGround struct {
	// What is there, such as "the road".
	// +kubebuilder:validation:MaxLength=63
	// +optional
	Name string `json:"name,omitempty"`
	// Its least x, in m or ft.
	From float64 `json:"from"`
	// Its greatest x, in m or ft.
	To float64 `json:"to"`
}

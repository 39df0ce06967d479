package v1alpha1

// SensorName is safe in an MQTT topic and in an InfluxDB tag.
// +kubebuilder:validation:MaxLength=63
// +kubebuilder:validation:Pattern=`^[A-Za-z0-9]([A-Za-z0-9_.-]*[A-Za-z0-9])?$`
type SensorName string

// Sensor is what every kind of sensor has.
type Sensor struct {
	// A name that no other sensor of this Slope has. By default the sensor listens on
	// slopes/<namespace>/<slope>/<name>.
	Name SensorName `json:"name"`
	// How long it may be silent before it is stale. Default: the Slope's.
	// +optional
	StaleAfter Duration `json:"staleAfter,omitempty"`
	// Leaves it out of the verdict. Its readings are still stored. Default: false.
	// +optional
	OutOfService bool `json:"outOfService,omitempty"`
	// The least and most that it can truly read, in its unit; any other value is a fault.
	// Default: what is physically possible.
	// +optional
	Range Range `json:"range,omitempty"`
}

// Piezometer measures pore pressure at its tip.
type Piezometer struct {
	Sensor `json:",inline"`
	// The tip as [x, elevation], in m or ft.
	Tip Point `json:"tip"`
	// What a reading is: Pressure at the tip, the WaterElevation in a standpipe, or the
	// DepthToWater under its collar. Default: Pressure.
	// +kubebuilder:validation:Enum=Pressure;WaterElevation;DepthToWater
	// +kubebuilder:default=Pressure
	// +optional
	Measures string `json:"measures,omitempty"`
	// The unit of a reading: a pressure or a head of water for Pressure, and otherwise a length.
	// Default: the Slope's, kPa or psf, m or ft.
	// +kubebuilder:validation:Enum=Pa;hPa;mbar;kPa;MPa;bar;psf;psi;mmHg;inHg;mH2O;cmH2O;mmH2O;ftH2O;inH2O;mm;cm;m;in;ft
	// +optional
	Unit string `json:"unit,omitempty"`
	// The elevation from which DepthToWater is measured, in m or ft. Default: the ground's.
	// +optional
	Collar *float64 `json:"collar,omitempty"`
}

// Inclinometer measures sideways displacement down a borehole, in mm or inches.
type Inclinometer struct {
	Sensor `json:",inline"`
	// Where the borehole is, in m or ft.
	X float64 `json:"x"`
	// The elevation from which depths are measured, in m or ft. Default: the ground's.
	// +optional
	Collar *float64 `json:"collar,omitempty"`
}

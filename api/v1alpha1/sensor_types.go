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
	// Where its readings come from. Default: its own topic, as {"time": ..., "value": ...}.
	// +optional
	Source *Source `json:"source,omitempty"`
	// Multiplies each value that arrives. Default: 1.
	// +kubebuilder:validation:XValidation:rule="self != 0.0",message="must not be 0"
	// +optional
	Scale *float64 `json:"scale,omitempty"`
	// Is added to each value after scale. Default: 0.
	// +optional
	Offset float64 `json:"offset,omitempty"`
	// How long it may be silent before it is stale. Default: the Slope's.
	// +optional
	StaleAfter Duration `json:"staleAfter,omitempty"`
	// Leaves it out of the verdict, but ends no danger that it showed. Its readings are still stored.
	// Default: false.
	// +optional
	OutOfService bool `json:"outOfService,omitempty"`
	// The least and most that it can truly read, in its unit; any other value is a fault.
	// Default: what is physically possible.
	// +optional
	Range Range `json:"range,omitempty"`
}

// Source says where a sensor's value and time sit in a message. Sensors may share a topic.
type Source struct {
	// The MQTT topic, with no wildcard. Default: slopes/<namespace>/<slope>/<name>.
	// +kubebuilder:validation:MaxLength=256
	// +kubebuilder:validation:Pattern=`^[^+#$\x00-\x1f][^+#\x00-\x1f]*$`
	// +optional
	Topic string `json:"topic,omitempty"`
	// The shape of a message: any JSON, a bare Number, SenML, an uplink of ChirpStack v4 or of
	// The Things Stack v3, or Campbell's CSIJSON. Default: JSON.
	// +kubebuilder:validation:Enum=JSON;Number;SenML;ChirpStack;TheThingsStack;CSIJSON
	// +optional
	Format string `json:"format,omitempty"`
	// Where the value is: a path such as data.levels[0] in JSON or in an uplink's decoded
	// payload, or a name in SenML and CSIJSON. Default: "value", or the sensor's name in those two.
	// +kubebuilder:validation:MaxLength=256
	// +optional
	Value string `json:"value,omitempty"`
	// Where a vibrating wire's temperature is, in the same way. Default: "temperature".
	// +kubebuilder:validation:MaxLength=256
	// +optional
	Temperature string `json:"temperature,omitempty"`
	// The path of the time: RFC 3339, epoch seconds or milliseconds, or with no zone in timeZone.
	// Default: the format's own time, and failing that the time of arrival.
	// +kubebuilder:validation:MaxLength=256
	// +optional
	Time string `json:"time,omitempty"`
	// The zone of times that carry none, such as Europe/Oslo or -05:00. Default: they are refused.
	// +kubebuilder:validation:MaxLength=64
	// +optional
	TimeZone string `json:"timeZone,omitempty"`
	// The path of a list of records; value and time are then paths in each. Default: the message
	// is one record, or is itself the list.
	// +kubebuilder:validation:MaxLength=256
	// +optional
	Records string `json:"records,omitempty"`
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
	// The only materials whose water it speaks for. Default: those of its tip's aquifer, or else all
	// the ground of the water table.
	// +kubebuilder:validation:MaxItems=64
	// +kubebuilder:validation:items:MaxLength=63
	// +listType=atomic
	// +optional
	Reads []string `json:"reads,omitempty"`
	// The calibration that turns a raw vibrating wire's frequency into unit. Default: readings
	// arrive in unit.
	// +optional
	VibratingWire *VibratingWire `json:"vibratingWire,omitempty"`
	// Takes the weather out of a sensor that is not vented. Default: none.
	// +optional
	Barometer *BarometerCorrection `json:"barometer,omitempty"`
}

// VibratingWire is a calibration sheet. Digits are Hz² ÷ 1000.
// +kubebuilder:validation:XValidation:rule="has(self.linear) != has(self.polynomial)",message="give exactly one of linear and polynomial"
type VibratingWire struct {
	// What the logger sends: Hz or Digits.
	// +kubebuilder:validation:Enum=Hz;Digits
	Input string `json:"input"`
	// Pressure = factor × (digits − zero).
	// +optional
	Linear *LinearCalibration `json:"linear,omitempty"`
	// Pressure = a·R² + b·R + c.
	// +optional
	Polynomial *PolynomialCalibration `json:"polynomial,omitempty"`
	// Adds factor × (temperature − zero). Default: none.
	// +optional
	Temperature *TemperatureCorrection `json:"temperature,omitempty"`
}

// LinearCalibration is Geokon's form. For a sheet that has (zero − digits), change the factor's sign.
type LinearCalibration struct {
	// The piezometer's unit per digit; usually negative, as pressure slackens the wire.
	// +kubebuilder:validation:XValidation:rule="self != 0.0",message="must not be 0"
	Factor float64 `json:"factor"`
	// The reading with no water on site, in digits.
	Zero float64 `json:"zero"`
}

// PolynomialCalibration gives the piezometer's unit.
// +kubebuilder:validation:XValidation:rule="has(self.c) != has(self.zero)",message="give exactly one of c and zero"
type PolynomialCalibration struct {
	// What R is on the sheet: Hz or Digits. Default: Digits.
	// +kubebuilder:validation:Enum=Hz;Digits
	// +optional
	Of string `json:"of,omitempty"`
	// The coefficient of R².
	A float64 `json:"a"`
	// The coefficient of R.
	B float64 `json:"b"`
	// The constant, in the piezometer's unit.
	// +optional
	C *float64 `json:"c,omitempty"`
	// R with no water on site, from which c is worked out.
	// +optional
	Zero *float64 `json:"zero,omitempty"`
}

// TemperatureCorrection is a vibrating wire's thermal drift.
type TemperatureCorrection struct {
	// The piezometer's unit per °C.
	Factor float64 `json:"factor"`
	// The temperature at the zero reading, in °C.
	Zero float64 `json:"zero"`
	// What the logger sends: Celsius, or the Ohms of a 3 kΩ thermistor. Default: Celsius.
	// +kubebuilder:validation:Enum=Celsius;Ohms
	// +optional
	Input string `json:"input,omitempty"`
}

// BarometerCorrection subtracts (air pressure − zero) from each reading.
type BarometerCorrection struct {
	// The name of one of the barometers.
	Sensor SensorName `json:"sensor"`
	// The air pressure at the zero reading, in the barometer's unit; 0 for an absolute sensor.
	Zero float64 `json:"zero"`
}

// Barometer measures air pressure.
type Barometer struct {
	Sensor `json:",inline"`
	// The unit of a reading. Default: the Slope's, kPa or psf.
	// +kubebuilder:validation:Enum=Pa;hPa;mbar;kPa;MPa;bar;psf;psi;mmHg;inHg;mH2O;cmH2O;mmH2O;ftH2O;inH2O
	// +optional
	Unit string `json:"unit,omitempty"`
}

// LengthUnit is a unit of length.
// +kubebuilder:validation:Enum=mm;cm;m;in;ft
type LengthUnit string

// LevelGauge sets the level of a canal or reservoir. Its water wets the banks and seeps through an
// embankment, and they stay wet when it falls, so a drawdown lowers the factor.
// +kubebuilder:validation:XValidation:rule="self.from < self.to",message="from must be less than to"
type LevelGauge struct {
	Sensor `json:",inline"`
	// The least x that the water can cover, in m or ft.
	From float64 `json:"from"`
	// The greatest x that the water can cover, in m or ft.
	To float64 `json:"to"`
	// The elevation at which the gauge reads 0, in m or ft. Default: 0, so readings are elevations.
	// +optional
	Datum float64 `json:"datum,omitempty"`
	// How long the banks take to drain from the top of the pool to its bed, such as 30d. Default: they
	// stay wet until a piezometer or a release says otherwise.
	// +optional
	DrainsIn Duration `json:"drainsIn,omitempty"`
	// A lining keeps the water out of the banks. Default: false.
	// +optional
	Lined bool `json:"lined,omitempty"`
	// The unit of a reading. Default: the Slope's, m or ft.
	// +optional
	Unit LengthUnit `json:"unit,omitempty"`
}

// RainGauge measures rain. It is shown beside the piezometers, and changes no factor.
type RainGauge struct {
	Sensor `json:",inline"`
	// The unit of a reading. Default: mm or in.
	// +optional
	Unit LengthUnit `json:"unit,omitempty"`
	// A reading is a running total, which may start again from zero. Default: false, the rain
	// since the last reading.
	// +optional
	Cumulative bool `json:"cumulative,omitempty"`
}

// Extensometer measures movement that grows as the slope slides; for one that shortens, set scale
// to -1. A jump backwards is a reset, not movement.
type Extensometer struct {
	Sensor `json:",inline"`
	// The unit of a reading. Default: mm or in.
	// +optional
	Unit LengthUnit `json:"unit,omitempty"`
	// Where it is, for drawings, in m or ft. Default: not drawn.
	// +optional
	X *float64 `json:"x,omitempty"`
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
	// Warning begins at this velocity, in mm or in a day. Default: 4.32 mm, where Cruden and
	// Varnes's class "slow" begins.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:ExclusiveMinimum=true
	// +optional
	WarningVelocity float64 `json:"warningVelocity,omitempty"`
	// Critical begins at this velocity, in mm or in a day. Default: 432 mm, where "moderate" begins.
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

package v1alpha1

import "k8s.io/apimachinery/pkg/util/intstr"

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
	// The Things Stack v3, Campbell's CSIJSON, or InfluxDB's LineProtocol. Default: JSON.
	// +kubebuilder:validation:Enum=JSON;Number;SenML;ChirpStack;TheThingsStack;CSIJSON;LineProtocol
	// +optional
	Format string `json:"format,omitempty"`
	// Where the value is: a path such as data.levels[0] in JSON or in an uplink's decoded
	// payload, or a name in SenML and CSIJSON. Default: "value", or the sensor's name in those two.
	// +kubebuilder:validation:MaxLength=256
	// +optional
	Value string `json:"value,omitempty"`
	// Where a vibrating wire's temperature is, in the same way, or a rain gauge's of the air. Default: "temperature"
	// for a wire, and none for a gauge.
	// +kubebuilder:validation:MaxLength=256
	// +optional
	Temperature string `json:"temperature,omitempty"`
	// The path of the time: RFC 3339, an epoch in any unit, or with no zone in timeZone.
	// Default: a key such as time, timestamp or ts, then the format's own time, and failing those the time of arrival.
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
	// The path of a list of earlier records that some messages carry, beside the live value or in its place.
	// Default: "history".
	// +kubebuilder:validation:MaxLength=256
	// +optional
	History string `json:"history,omitempty"`
	// Takes only the messages and records that have these values at these paths, such as {node: 7}. In
	// LineProtocol the paths are tags, or "measurement". Default: all.
	// +optional
	Where *Match `json:"where,omitempty"`
	// The unit of the values that arrive, whatever a message says; "none" takes them as they are.
	// Default: what the message states, or else the sensor's own.
	// +kubebuilder:validation:MaxLength=32
	// +optional
	Unit string `json:"unit,omitempty"`
	// Dates each message by its arrival, for a logger whose clock cannot be trusted. Default: false.
	// +optional
	UseArrivalTime bool `json:"useArrivalTime,omitempty"`
}

// Match is values by their paths. A Source points to it, and so can be compared.
// +kubebuilder:validation:MaxProperties=8
type Match map[string]intstr.IntOrString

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
	// Such are kPa, bar, psi, mH2O, "ft of water" and cm, in any case.
	// Default: the Slope's, kPa or psf, m or ft.
	// +kubebuilder:validation:Pattern=`(?i)pa|bar|[pk]s[fi]|hg|torr|h[2₂][o0]|w\.?[scg]|water|head|n/m|lbf?/|kgf?/|atm|^\W*(mm|cm|m|km|um|in|ft)\W*$|met(er|re)|f(ee|oo)t|inch|micron`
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
	// +kubebuilder:validation:Pattern=`(?i)pa|bar|[pk]s[fi]|hg|torr|h[2₂][o0]|w\.?[scg]|water|head|n/m|lbf?/|kgf?/|atm`
	// +optional
	Unit string `json:"unit,omitempty"`
}

// LengthUnit is a unit of length, such as mm, cm, m, in or ft.
// +kubebuilder:validation:Pattern=`(?i)^\W*(mm|cm|m|km|um|in|ft)\W*$|met(er|re)|f(ee|oo)t|inch|micron`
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
	// A lining keeps the water out of the banks. With seepage, draw it as a layer instead. Default: false.
	// +optional
	Lined bool `json:"lined,omitempty"`
	// The unit of a reading. Default: the Slope's, m or ft.
	// +optional
	Unit LengthUnit `json:"unit,omitempty"`
}

// RainGauge measures rain. It drives the forecast, and changes no factor.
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

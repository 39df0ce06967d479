package v1alpha1

import metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

// ForecastRules say where the forecast of rain comes from, and when it raises an advisory.
// +kubebuilder:validation:XValidation:rule="!(has(self.service) && has(self.topic))",message="give at most one of service and topic"
type ForecastRules struct {
	// The public service to ask, at the site's latitude and longitude. Default: none.
	// +kubebuilder:validation:Enum=OpenMeteo;METNorway;NWS
	// +optional
	Service string `json:"service,omitempty"`
	// An MQTT topic on which the site's own service keeps its forecast, retained. Default: none.
	// +kubebuilder:validation:MaxLength=256
	// +kubebuilder:validation:Pattern=`^[^+#$\x00-\x1f][^+#\x00-\x1f]*$`
	// +optional
	Topic string `json:"topic,omitempty"`
	// The gauge whose rain the piezometers are taken to answer. Default: the first that is in service.
	// +optional
	RainGauge SensorName `json:"rainGauge,omitempty"`
	// Advise when a worse state is Possible, at the top of the 90% band, or only when it is Likely. Default: Possible.
	// +kubebuilder:validation:Enum=Possible;Likely
	// +optional
	AdviseWhen string `json:"adviseWhen,omitempty"`
	// How far ahead an advisory looks, from 1d to 7d. Default: 3d.
	// +optional
	AdviseWithin Duration `json:"adviseWithin,omitempty"`
}

// RainForecast is what rain will do to the slope. It never changes the state.
type RainForecast struct {
	// What is expected, or why there is no forecast, in a sentence.
	Message string `json:"message"`
	// When it was made.
	Time metav1.Time `json:"time"`
	// Whose forecast of the weather it rests on.
	// +optional
	Source string `json:"source,omitempty"`
	// Reasons to doubt it.
	// +listType=atomic
	// +optional
	Cautions []string `json:"cautions,omitempty"`
	// The days ahead, each of 24 hours. They end where the weather forecast does.
	// +listType=atomic
	// +optional
	Days []ForecastDay `json:"days,omitempty"`
	// When Warning may begin; absent if it is not possible in those days, or has begun.
	// +optional
	Warning *Onset `json:"warning,omitempty"`
	// When Critical may begin, likewise.
	// +optional
	Critical *Onset `json:"critical,omitempty"`
	// The rain that would reach each state from today's wetness. It needs no weather service.
	// +listType=atomic
	// +optional
	Tolerance []RainTolerance `json:"tolerance,omitempty"`
	// Each piezometer's forecast, or why it has none.
	// +listType=atomic
	// +optional
	Sensors []SensorForecast `json:"sensors,omitempty"`
	// The advisory that stands.
	// +optional
	Advisory *Advisory `json:"advisory,omitempty"`
}

// ForecastDay is the slope at the end of a day.
type ForecastDay struct {
	// The day's end.
	Time metav1.Time `json:"time"`
	// The rain that is expected in it, in mm or in.
	Rain float64 `json:"rain"`
	// The analyses at the heads that are expected.
	Likely Prospect `json:"likely"`
	// The analyses at the top of the heads' 90% band.
	Possible Prospect `json:"possible"`
}

// Prospect is what the analyses give at heads that are forecast.
type Prospect struct {
	// The state that the factors alone give; Unknown if an analysis fails.
	State State `json:"state"`
	// The governing factor of safety; absent if an analysis fails.
	// +optional
	FactorOfSafety *float64 `json:"factorOfSafety,omitempty"`
}

// Onset says by when a state may have begun. It can be up to a day sooner.
type Onset struct {
	// The end of the first day on which it is possible.
	PossibleTime metav1.Time `json:"possibleTime"`
	// The end of the first day on which it is likely; absent if there is none.
	// +optional
	LikelyTime *metav1.Time `json:"likelyTime,omitempty"`
}

// RainTolerance is the rain in so many hours that reaches a state, then or in the three days after.
type RainTolerance struct {
	// 24 or 72.
	Hours int32 `json:"hours"`
	// Warning or Critical.
	State State `json:"state"`
	// The rain that makes it possible, in mm or in. Absent if twice the record's wettest such time does not.
	// +optional
	Possible *float64 `json:"possible,omitempty"`
	// The rain that makes it likely, likewise.
	// +optional
	Likely *float64 `json:"likely,omitempty"`
	// The most rain in so many hours that the models have learnt from. Past it they are a guess.
	Wettest float64 `json:"wettest"`
}

// SensorForecast is one piezometer's forecast.
type SensorForecast struct {
	// The piezometer's name.
	Name string `json:"name"`
	// Why it has no forecast; absent if it has one.
	// +optional
	Cause string `json:"cause,omitempty"`
	// 1 less its recent mean square error ÷ that of "no change".
	// +optional
	Skill float64 `json:"skill,omitempty"`
	// The unit of its readings.
	Unit string `json:"unit"`
	// Its reading at the end of each day.
	// +listType=atomic
	// +optional
	Values []float64 `json:"values,omitempty"`
	// The least of the 90% band on each day.
	// +listType=atomic
	// +optional
	Low []float64 `json:"low,omitempty"`
	// The most of that band.
	// +listType=atomic
	// +optional
	High []float64 `json:"high,omitempty"`
}

// Forecasts is the subject of advisories. Only receivers that ask for them get them.
const Forecasts Subject = "Forecast"

// Advisory is the word, given once for a storm, that a worse state may come.
type Advisory struct {
	// Identifies its last message to its receivers.
	ID string `json:"id"`
	// When that was raised.
	Time metav1.Time `json:"time"`
	// Warning or Critical.
	State State `json:"state"`
	// The end of the last day on which that state was forecast.
	Until metav1.Time `json:"until"`
	// What receivers were told.
	Message string `json:"message"`
}

package controllers

import (
	"fmt"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/notify/alerts"
	"github.com/slopewatch/slopewatch/sensors"
)

func metric(name, help string, labels ...string) *prometheus.Desc {
	return prometheus.NewDesc("slopewatch_"+name, help, labels, nil)
}

var (
	factorMetric    = metric("factor_of_safety", "The governing factor of safety.", "namespace", "slope")
	analysisMetric  = metric("analysis_factor_of_safety", "Each analysis's factor of safety.", "namespace", "slope", "analysis")
	stateMetric     = metric("state", "1 for the state that a slope is in, and 0 for the others.", "namespace", "slope", "state")
	alarmsMetric    = metric("alarms_active", "How many of a slope's alarms have a cause and a state. It is absent where none has.", "namespace", "slope", "cause", "state")
	ageMetric       = metric("sensor_age_seconds", "The age of a sensor's last good reading.", "namespace", "slope", "sensor")
	misfitMetric    = metric("sensor_misfit_meters", "The head by which a piezometer reads higher than the seepage or the grid.", "namespace", "slope", "sensor")
	dischargeMetric = metric("seepage_discharge_square_meters_per_second", "The steady flow through each metre of a slope's width.", "namespace", "slope")
	gradientMetric  = metric("seepage_exit_gradient", "The greatest hydraulic gradient where water comes out of the ground.", "namespace", "slope")
	suspectMetric   = metric("sensors_suspect", "How many of a slope's sensors report and are not believed.", "namespace", "slope")
	silentMetric    = metric("sensors_silent", "How many of a slope's sensors are stale or never heard.", "namespace", "slope")

	forecastMetric     = metric("forecast_factor_of_safety", "The factor of safety that is likely, or possible, so many days ahead.", "namespace", "slope", "days", "chance")
	onsetMetric        = metric("forecast_onset_timestamp_seconds", "By when a worse state is likely, or possible.", "namespace", "slope", "state", "chance")
	forecastDaysMetric = metric("forecast_days", "How many days the forecast covers; 0 when there is none.", "namespace", "slope")
	toleranceMetric    = metric("rain_tolerance_meters", "The rain in so many hours that makes a state likely, or possible.", "namespace", "slope", "hours", "state", "chance")

	watchingMetric  = metric("watching", "1 while this replica leads, a probe has lately gone from the broker to its disk, and receivers take what they are owed.")
	readingsMetric  = metric("readings_total", "Readings accepted.")
	refusedMetric   = metric("readings_refused_total", "Values refused.", "cause")
	unclaimedMetric = metric("messages_unclaimed_total", "Messages on a topic of no known sensor.")
	droppedMetric   = metric("messages_dropped_total", "Messages at QoS 0 that came faster than they could be handled.")

	spoolMetric      = metric("spool_bytes", "Readings waiting for InfluxDB.")
	spoolLimitMetric = metric("spool_limit_bytes", "The most that the spool holds.")
	storeMetric      = metric("influxdb_failing", "1 if the last write to InfluxDB failed.")
	rejectedMetric   = metric("influxdb_rejected_points_total", "Points that InfluxDB will never take.")

	diskFreeMetric = metric("disk_free_bytes", "Room left on the data folder's disk.")
	diskLowMetric  = metric("disk_low", "1 while the data folder's disk is running out of room.")

	owedMetric     = metric("alerts_owed", "Alerts that a receiver has yet to take.", "receiver")
	attemptsMetric = metric("alert_attempts_total", "Attempts to deliver an alert.", "receiver", "outcome")
)

// Describe implements [prometheus.Collector].
func (*Reconciler) Describe(chan<- *prometheus.Desc) {}

// Collect implements [prometheus.Collector]. It reads the verdicts in force, so a deleted Slope
// leaves no series behind.
func (r *Reconciler) Collect(out chan<- prometheus.Metric) {
	gauge := func(desc *prometheus.Desc, value float64, labels ...string) {
		out <- prometheus.MustNewConstMetric(desc, prometheus.GaugeValue, value, labels...)
	}
	counter := func(desc *prometheus.Desc, value int64, labels ...string) {
		out <- prometheus.MustNewConstMetric(desc, prometheus.CounterValue, float64(value), labels...)
	}
	for _, slope := range r.Slopes() {
		r.collectSlope(slope, func(desc *prometheus.Desc, value float64, labels ...string) {
			gauge(desc, value, append([]string{slope.Namespace, slope.Name}, labels...)...)
		})
	}
	counts, backlog := r.pipeline.Counts(), r.config.Archive.Backlog()
	gauge(watchingMetric, one(r.Ready() == nil))
	counter(readingsMetric, counts.Accepted)
	counter(unclaimedMetric, counts.Unclaimed)
	counter(droppedMetric, counts.Dropped)
	for cause, count := range counts.Refused {
		counter(refusedMetric, count, string(cause))
	}
	gauge(spoolMetric, float64(backlog.Bytes))
	gauge(spoolLimitMetric, float64(backlog.Limit))
	gauge(storeMetric, one(backlog.Failing))
	counter(rejectedMetric, backlog.Rejected)
	if space := r.space(); space.Size > 0 {
		_, low := r.config.Alerts.Stands(alerts.Disk)
		gauge(diskFreeMetric, float64(space.Free))
		gauge(diskLowMetric, one(low))
	}
	for _, stats := range r.config.Alerts.Stats() {
		gauge(owedMetric, float64(stats.Owed), stats.Receiver)
		counter(attemptsMetric, stats.Sent, stats.Receiver, "delivered")
		counter(attemptsMetric, stats.Failed, stats.Receiver, "failed")
	}
}

func (r *Reconciler) collectSlope(slope *v1alpha1.Slope, gauge func(*prometheus.Desc, float64, ...string)) {
	status := &slope.Status
	for _, state := range []v1alpha1.State{v1alpha1.Stable, v1alpha1.Unknown, v1alpha1.Warning, v1alpha1.Critical} {
		gauge(stateMetric, one(state.Rank() == status.State.Rank()), string(state))
	}
	if status.FactorOfSafety != nil {
		gauge(factorMetric, *status.FactorOfSafety)
	}
	for _, analysis := range status.Analyses {
		if analysis.FactorOfSafety != nil {
			gauge(analysisMetric, *analysis.FactorOfSafety, analysis.Name)
		}
	}
	collectAlarms(status.Alarms, gauge)
	collectForecast(slope, gauge)
	metres, _ := sensors.Convert(1, slope.Spec.Units.Length(), "m")
	if flow := status.Seepage; flow != nil {
		gauge(dischargeMetric, flow.Discharge*metres*metres)
		gauge(gradientMetric, flow.ExitGradient)
	}
	silent, suspect := 0.0, 0.0
	for _, sensor := range status.Sensors {
		silent += one(sensor.Health == v1alpha1.Stale || sensor.Health == v1alpha1.NeverHeard)
		suspect += one(sensor.Health == v1alpha1.Suspect)
		if sensor.Misfit != nil {
			gauge(misfitMetric, *sensor.Misfit*metres, sensor.Name)
		}
		if sensor.Time != nil && sensor.Health != v1alpha1.OutOfService {
			gauge(ageMetric, r.config.Clock.Since(sensor.Time.Time).Seconds(), sensor.Name)
		}
	}
	gauge(silentMetric, silent)
	gauge(suspectMetric, suspect)
}

func collectAlarms(alarms []v1alpha1.Alarm, gauge func(*prometheus.Desc, float64, ...string)) {
	type series struct {
		cause v1alpha1.Cause
		state v1alpha1.State
	}
	counts := map[series]float64{}
	for _, alarm := range alarms {
		counts[series{cause: alarm.Cause, state: alarm.State}]++
	}
	for of, count := range counts {
		gauge(alarmsMetric, count, string(of.cause), string(of.state))
	}
}

func collectForecast(slope *v1alpha1.Slope, gauge func(*prometheus.Desc, float64, ...string)) {
	f := slope.Status.Forecast
	if f == nil {
		return
	}
	both := func(desc *prometheus.Desc, likely, possible *float64, scale float64, labels ...string) {
		for chance, value := range map[string]*float64{"likely": likely, "possible": possible} {
			if value != nil {
				gauge(desc, *value*scale, append(labels, chance)...)
			}
		}
	}
	gauge(forecastDaysMetric, float64(len(f.Days)))
	for i, day := range f.Days {
		both(forecastMetric, day.Likely.FactorOfSafety, day.Possible.FactorOfSafety, 1, fmt.Sprint(i+1))
	}
	for state, onset := range map[v1alpha1.State]*v1alpha1.Onset{v1alpha1.Warning: f.Warning, v1alpha1.Critical: f.Critical} {
		if onset != nil {
			if gauge(onsetMetric, float64(onset.PossibleTime.Unix()), string(state), "possible"); onset.LikelyTime != nil {
				gauge(onsetMetric, float64(onset.LikelyTime.Unix()), string(state), "likely")
			}
		}
	}
	metres, _ := sensors.Convert(1, slope.Spec.Units.Displacement(), "m")
	for _, t := range f.Tolerance {
		both(toleranceMetric, t.Likely, t.Possible, metres, fmt.Sprint(t.Hours), string(t.State))
	}
}

func one(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

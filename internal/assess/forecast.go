package assess

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/slopewatch/slopewatch/internal/monitor/instrument"
	"github.com/slopewatch/slopewatch/sensors"
)

// What a forecast needs of a plan, and the one thing that it may tell a timeline.

// ForecastFault returns what makes no sense in spec.forecast. It is no [Plan.Fault], since that would stop the analyses.
func (p *Plan) ForecastFault() error {
	rules, site := p.Spec.Forecast, p.Spec.Site
	if rules == nil {
		return nil
	}
	within, err := cmp.Or(rules.AdviseWithin, "3d").Parse()
	switch i := p.SensorIndex(string(rules.RainGauge)); {
	case rules.Service != "" && (site == nil || site.Latitude == nil):
		return errors.New("spec.forecast.service: needs the site's latitude and longitude")
	case rules.RainGauge != "" && (i < 0 || p.Sensors[i].Kind != sensors.RainGauge):
		return fmt.Errorf("spec.forecast.rainGauge: %q is not in spec.rainGauges", rules.RainGauge)
	case err != nil || within < 24*time.Hour || within > 7*24*time.Hour:
		return errors.New("spec.forecast.adviseWithin: must be from 1d to 7d")
	}
	return nil
}

// WellOf returns the limits by which a sensor of water is judged.
func (p *Plan) WellOf(i int) instrument.Well { return *p.mounts[i].well }

// InPresentTerms returns a stored reading of water or rain in sensor i's present unit, or nil. It keeps the calibration
// that it had, since the sensor may have been another.
func (p *Plan) InPresentTerms(i int, r *sensors.Reading) *sensors.Reading {
	return converted(r, p.Sensors[i].Unit)
}

// Unresponsive makes a piezometer suspect until its water rises, or a person releases it.
func (in *inbox) Unresponsive(sensor, message string, now time.Time) {
	in.mu.Lock()
	defer in.mu.Unlock()
	if i, known := in.stage().index(sensor); known {
		in.stage().events = append(in.stage().events, &event{
			at: latest(now.UTC().Truncate(time.Microsecond), in.heard[sensor].newest), kind: aFault, sensor: i, live: true, detail: &detail{reason: instrument.Unresponsive, cause: message, sure: true},
		})
	}
}

package model

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/slopewatch/slopewatch/sensors"
)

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

package demo

import (
	"context"
	"math"
	"math/rand/v2"
	"time"

	"github.com/slopewatch/slopewatch/internal/intake/weather"
	"github.com/slopewatch/slopewatch/internal/store/influx"
	"github.com/slopewatch/slopewatch/sensors"
)

// The third slope has a forecast, and at dayBegins the day that it forecasts is played in half a minute.
const (
	hillside, weatherTopic = "demo-forecast", "demo/weather"
	dayBegins, dayEnds     = 90, 120
	forecastRain           = 70
	day                    = 24 * time.Hour
)

// risen returns the simulated head over the tip, in metres, after a day with so many mm of rain.
func risen(head, rain float64) float64 { return 0.6 + 0.88*(head-0.6) + 0.03*max(0, rain-2) }

// importHistory stores two simulated years, which end in a dry spell, and returns the last head.
func importHistory(ctx context.Context, store *influx.Client, now time.Time) (head float64, err error) {
	random, slope := rand.New(rand.NewPCG(7, 7)), influx.Slope{Namespace: "default", Name: hillside}
	var records []influx.Record
	head = 1
	for ago := 730; ago >= 0; ago-- {
		at, rain := now.Truncate(day).Add(-time.Duration(ago)*day), 0.0
		if random.IntN(4) == 0 && ago > 4 {
			rain = math.Round(min(95, 16*random.ExpFloat64()))
		}
		head = risen(head, rain) + 0.02*random.NormFloat64()
		records = append(records,
			influx.Record{Slope: slope, Reading: &sensors.Reading{Sensor: "rg-1", Kind: sensors.RainGauge, Unit: "mm", Time: at, Value: rain, Imported: true}},
			influx.Record{Slope: slope, Reading: &sensors.Reading{Sensor: "pz-1", Kind: sensors.Piezometer, Unit: "mH2O", Time: at, Value: math.Round(1000*head) / 1000, Imported: true}})
	}
	_, err = store.Write(ctx, records)
	return head, err
}

// played returns the share of the forecast day that has been simulated.
func played(second int) float64 { return min(1, max(0, float64(second-dayBegins)/(dayEnds-dayBegins))) }

// hillsideAt gives its readings, from the head at which its history ended.
func hillsideAt(now time.Time, second int, head float64) []message {
	share, rain := played(second), 0.0
	if second > dayBegins && second <= dayEnds {
		rain = float64(forecastRain) / (dayEnds - dayBegins)
	}
	head += share*(risen(head, forecastRain)-head) + 0.003*math.Sin(float64(second*second))
	return []message{{Time: now, Value: new(math.Round(1000*head) / 1000), slope: hillside, sensor: "pz-1"}, {Time: now, Value: &rain, slope: hillside, sensor: "rg-1"}}
}

type weatherMessage struct {
	Issued time.Time       `json:"issued"`
	Source string          `json:"source"`
	Rain   []weather.Spell `json:"rain"`
}

// weatherAt forecasts what is left of the storm, and a dry week after.
func weatherAt(now time.Time, second int) weatherMessage {
	spells := []weather.Spell{{From: now.Add(-day), To: now}, {From: now, To: now.Add(day)}, {From: now.Add(day), To: now.Add(8 * day)}}
	spells[1].MM = forecastRain * (1 - played(second))
	return weatherMessage{now, "simulated weather", spells}
}

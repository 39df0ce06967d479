package weather

import (
	"cmp"
	"fmt"
	"time"

	"github.com/tidwall/gjson"
)

func (c *Client) metNorwayURL(at place) string {
	return fmt.Sprintf("%s/weatherapi/locationforecast/2.0/compact?lat=%.2f&lon=%.2f", c.base(METNorway, "https://api.met.no"), at.latitude, at.longitude)
}

// readMETNorway takes each amount as that of the hours after its time. Where an hour and six overlap, the hour counts.
func readMETNorway(reply gjson.Result) (*Forecast, error) {
	meta := reply.Get("properties.meta")
	size, unknown := millimetres(meta.Get("units.precipitation_amount").Str)
	issued, err := time.Parse(time.RFC3339, meta.Get("updated_at").Str)
	if err := cmp.Or(unknown, err); err != nil {
		return nil, err
	}
	f, covered := &Forecast{Source: "MET Norway (CC BY 4.0)", Issued: issued}, time.Time{}
	for _, entry := range reply.Get("properties.timeseries").Array() {
		from, err := time.Parse(time.RFC3339, entry.Get("time").Str)
		if err != nil {
			return nil, err
		}
		for _, hours := range []int{1, 6} {
			if amount := number(entry.Get(fmt.Sprintf("data.next_%d_hours.details.precipitation_amount", hours))); amount != nil && !from.Before(covered) {
				covered = from.Add(time.Duration(hours) * time.Hour)
				f.Spells = append(f.Spells, Spell{from, covered, size * *amount, celsius(entry.Get("data.instant.details.air_temperature"), meta.Get("units.air_temperature").Str)})
			}
		}
	}
	return f.finish()
}

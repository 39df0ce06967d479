package weather

import (
	"errors"
	"fmt"
	"net/url"
	"time"

	"github.com/tidwall/gjson"
)

func (c *Client) openMeteoURL(at place) string {
	base, key := "https://api.open-meteo.com", ""
	if c.config.OpenMeteoKey != nil {
		base, key = "https://customer-api.open-meteo.com", "&apikey="+url.QueryEscape(c.config.OpenMeteoKey())
	}
	return fmt.Sprintf("%s/v1/forecast?latitude=%.2f&longitude=%.2f&hourly=precipitation,temperature_2m&timeformat=unixtime&past_days=2&forecast_days=9%s",
		c.base(OpenMeteo, base), at.latitude, at.longitude, key)
}

// readOpenMeteo takes each value as the sum over the hour before its time.
func readOpenMeteo(reply gjson.Result, now time.Time) (*Forecast, error) {
	times, amounts, air := reply.Get("hourly.time").Array(), reply.Get("hourly.precipitation").Array(), reply.Get("hourly.temperature_2m").Array()
	size, err := millimetres(reply.Get("hourly_units.precipitation").Str)
	if err != nil {
		return nil, err
	} else if len(times) != len(amounts) {
		return nil, errors.New("its times and its amounts differ in number")
	}
	f, zone := &Forecast{Source: "Open-Meteo.com (CC BY 4.0)", Issued: now}, time.FixedZone("", int(reply.Get("utc_offset_seconds").Int()))
	airUnit := reply.Get("hourly_units.temperature_2m").Str
	for i, stamp := range times {
		at := time.Unix(stamp.Int(), 0)
		if stamp.Type != gjson.Number {
			if at, err = time.ParseInLocation("2006-01-02T15:04", stamp.Str, zone); err != nil {
				return nil, fmt.Errorf("%.40q is no time", stamp.Raw)
			}
		}
		if amount := number(amounts[i]); amount != nil {
			if f.Spells = append(f.Spells, Spell{From: at.UTC().Add(-time.Hour), To: at.UTC(), MM: size * *amount}); i < len(air) {
				f.Spells[len(f.Spells)-1].Celsius = celsius(air[i], airUnit)
			}
		}
	}
	return f.finish()
}

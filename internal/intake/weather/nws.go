package weather

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/tidwall/gjson"
)

var gridPath = regexp.MustCompile(`/gridpoints/[A-Z]{3}/\d+,\d+$`)

// nwsURL looks a place's grid up once a week. Only the path of the answer is used, so that no reply can send us elsewhere.
func (c *Client) nwsURL(ctx context.Context, e *entry, now time.Time) (string, error) {
	base := c.base(NWS, "https://api.weather.gov")
	if e.grid == "" || now.Sub(e.gridAt) > 7*24*time.Hour {
		body, _, err := c.get(ctx, NWS, fmt.Sprintf("%s/points/%s,%s", base, decimals(e.latitude), decimals(e.longitude)), "", now)
		if err != nil {
			return "", err
		}
		if e.grid, e.gridAt = gridPath.FindString(gjson.GetBytes(body, "properties.forecastGridData").Str), now; e.grid == "" {
			return "", errors.New("it has no forecast for that place")
		}
	}
	return base + e.grid, nil
}

// decimals writes no zero at the end, at which the service redirects.
func decimals(degrees float64) string { return strconv.FormatFloat(degrees, 'f', -1, 64) }

var isoLength = regexp.MustCompile(`^P(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?)?$`)

// interval reads an ISO 8601 start and length, such as 2022-02-04T06:00:00+00:00/PT6H.
func interval(text string) (from, to time.Time, err error) {
	start, length, _ := strings.Cut(text, "/")
	parts := isoLength.FindStringSubmatch(length)
	if from, err = time.Parse(time.RFC3339, start); err != nil || parts == nil {
		return from, to, fmt.Errorf("%.60q is no interval of time", text)
	}
	to = from.UTC()
	for i, unit := range []time.Duration{24 * time.Hour, time.Hour, time.Minute} {
		count, _ := strconv.Atoi(parts[i+1])
		to = to.Add(time.Duration(count) * unit)
	}
	return from.UTC(), to, nil
}

// readNWS takes each amount as the total of its interval.
func readNWS(reply gjson.Result) (*Forecast, error) {
	issued, err := time.Parse(time.RFC3339, reply.Get("properties.updateTime").Str)
	if err != nil {
		return nil, err
	}
	f, rain, air := &Forecast{Source: "US National Weather Service", Issued: issued}, reply.Get("properties.quantitativePrecipitation"), reply.Get("properties.temperature")
	degrees, airUnit := air.Get("values").Array(), air.Get("uom").Str
	for _, entry := range rain.Get("values").Array() {
		size, unknown := millimetres(rain.Get("uom").Str)
		from, to, err := interval(entry.Get("validTime").Str)
		if err := errors.Join(unknown, err); err != nil {
			return nil, err
		}
		amount := number(entry.Get("value"))
		if amount == nil {
			continue
		}
		spell, middle := Spell{From: from, To: to, MM: size * *amount}, from.Add(to.Sub(from)/2)
		for _, d := range degrees {
			if start, end, err := interval(d.Get("validTime").Str); err == nil && !start.After(middle) && end.After(middle) {
				spell.Celsius = celsius(d.Get("value"), airUnit)
			}
		}
		f.Spells = append(f.Spells, spell)
	}
	return f.finish()
}

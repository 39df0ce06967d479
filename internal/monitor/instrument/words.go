package instrument

import (
	"cmp"
	"regexp"
	"strings"

	"github.com/slopewatch/slopewatch/internal/intake/units"
	"github.com/slopewatch/slopewatch/sensors"
)

var (
	dryWord = regexp.MustCompile(`(?i)^(dry|trocken|sec|seco|droog|tørr|torr|no water)\b\W*(at |to |@ ?)?([\d.,]+ ?[a-z]{0,4})?\W*$`)
	worded  = regexp.MustCompile(`^([<>]?)\s*([-+−]?[\d.,]*\d)\s*([^\d.,\s].{0,15})?$`)
)

// ReadText reads a value that is more than a number: "dry", a bound such as ">4.8", or one with its unit.
// number parses the figures. It reports false for any other text.
func ReadText(sensor *sensors.Sensor, text string, number func(string) (float64, error), sample *sensors.Sample) bool {
	if text = strings.TrimSpace(text); sensor.Dry != nil && dryWord.MatchString(text) {
		sample.Value, sample.Dry = 0, true
		return true
	}
	match := worded.FindStringSubmatch(text)
	if match == nil {
		return false
	}
	value, err := number(match[2])
	_, known := units.Parse(match[3])
	// A bound may only say that the water is lower than that, so that taking it as the level is safe.
	lower := map[bool]string{true: ">", false: "<"}[sensor.HeadPerUnit < 0]
	if err != nil || match[3] != "" && !known || match[1] != "" && (sensor.Dry == nil || match[1] != lower) {
		return false
	}
	if sample.Value = value; known {
		sample.Unit = match[3]
	}
	if conversion, err := units.Between(sample.Unit, sensor.Unit, 1); match[1] != "" && err == nil && sensor.Wire == nil && sensor.Air == nil {
		over := (conversion.Apply(value)*cmp.Or(sensor.Scale, 1) + sensor.Offset - *sensor.Dry) * sensor.HeadPerUnit
		sample.Dry = over < dry
	}
	return true
}

package logfile

import (
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/width"

	"github.com/slopewatch/slopewatch/sensors"
)

var (
	tidy = strings.NewReplacer("\u2212", "-", "\u00a0", "", "\u202f", "", "\u2009", "", "\u2019", "", "'", "", "\u200b", "")
	// eitherWay is a number whose one mark may part thousands or decimals.
	eitherWay = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}[.,]\d{3}$`)
	grouped   = map[byte]*regexp.Regexp{
		'.': regexp.MustCompile(`^[+-]?[1-9]\d{0,2}([, ]\d{2,3})*[, ]\d{3}(\.\d*)?$`),
		',': regexp.MustCompile(`^[+-]?[1-9]\d{0,2}([. ]\d{3})+(,\d*)?$`),
	}
)

// parseNumber reads a number whose decimal mark is '.' or ',', or 0 if the file has not shown it.
// NAN and INF are numbers here; the sensor refuses them as failures.
func parseNumber(text string, decimal byte) (float64, error) {
	if value, err := strconv.ParseFloat(text, 64); err == nil && (decimal != ',' || !strings.Contains(text, ".")) && !strings.ContainsAny(text, "xX_") {
		return value, nil
	}
	plain := tidy.Replace(width.Narrow.String(text))
	if decimal == 0 {
		if decimal = markOf(plain); decimal == 0 && strings.Contains(plain, ",") && eitherWay.MatchString(plain) {
			return 0, sensors.Refuse(sensors.Unreadable, "%q could have a decimal comma or a thousands separator; give --decimal comma or --decimal point", text)
		}
	}
	if decimal != ',' {
		decimal = '.'
	}
	if strings.ContainsAny(plain, " "+string(rune(','+'.'-decimal))) && grouped[decimal].MatchString(plain) {
		plain = strings.NewReplacer(" ", "", string(rune(','+'.'-decimal)), "").Replace(plain)
	}
	value, err := strconv.ParseFloat(strings.Replace(plain, ",", ".", 1), 64)
	if err != nil || strings.ContainsAny(plain, "xX_") {
		return 0, sensors.Refuse(sensors.Unreadable, "%.40q is not a number", text)
	}
	return value, nil
}

var numeral = regexp.MustCompile(`^[+-]?[\d., ]*\d[\d., ]*([eE][+-]?\d+)?$`)

// markOf returns the decimal mark that a number proves, or 0.
func markOf(text string) byte {
	last := strings.LastIndexAny(text, ".,")
	if last < 0 || !numeral.MatchString(text) || eitherWay.MatchString(text) || strings.Count(text, text[last:last+1]) > 1 {
		return 0
	}
	return text[last]
}

func isNumber(text string) bool {
	_, err := parseNumber(text, 0)
	return err == nil || eitherWay.MatchString(text)
}

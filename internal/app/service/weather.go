package service

import (
	"fmt"
	"net/url"
	"slices"
	"strings"
	"unicode"

	"github.com/spf13/pflag"

	"github.com/slopewatch/slopewatch/internal/app/secret"
	"github.com/slopewatch/slopewatch/internal/intake/weather"
)

// weatherOptions are the operator's part in forecasts. A Slope only picks a service.
type weatherOptions struct {
	contact, keyFile string
	urls             []string
}

func (o *weatherOptions) addFlags(flags *pflag.FlagSet) {
	flags.StringVar(&o.contact, "weather-contact", "", "your mail `address` or web site, which MET Norway and the NWS ask for")
	flags.StringVar(&o.keyFile, "open-meteo-key-file", "", "`file` of an API key, which Open-Meteo asks for commercial use")
	flags.StringArrayVar(&o.urls, "weather-url", nil, "another address for a weather service, such as your own Open-Meteo, as `SERVICE=URL`")
}

func (o *weatherOptions) config() (config weather.Config, err error) {
	if strings.ContainsFunc(o.contact, unicode.IsControl) {
		return config, fmt.Errorf("--weather-contact must be one line, not %q", o.contact)
	}
	config = weather.Config{Contact: o.contact, URLs: map[weather.Service]string{}}
	if config.OpenMeteoKey, err = secret.File(o.keyFile); err != nil {
		return config, fmt.Errorf("--open-meteo-key-file: %w", err)
	}
	services := []weather.Service{weather.OpenMeteo, weather.METNorway, weather.NWS}
	for _, given := range o.urls {
		name, address, _ := strings.Cut(given, "=")
		if u, err := url.Parse(address); err != nil || !slices.Contains(services, weather.Service(name)) || u.Host == "" || u.RawQuery != "" || u.Scheme != "http" && u.Scheme != "https" {
			return config, fmt.Errorf("--weather-url must be one of %v, = and an address with no query, such as OpenMeteo=http://weather:8080", services)
		}
		config.URLs[weather.Service(name)] = address
	}
	return config, nil
}

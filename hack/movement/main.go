// Command movement writes the manual's page that tries the rules of movement on real and simulated records.
package main

import (
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
)

func main() {
	folder := flag.String("field-data", os.Getenv("SLOPEWATCH_FIELD_DATA"), "the folder of real records")
	first := flag.Int("first", 1000, "the first seed")
	slopes := flag.Int("slopes", 50, "how many simulated slopes fail, and how many do not, at each sampling")
	if flag.Parse(); *folder == "" {
		log.Fatal("set SLOPEWATCH_FIELD_DATA to the folder of real records")
	}
	fmt.Print("# The rules of movement, tried\n\n`make movement-page` writes this page. Each sensor is replayed alone, as an extensometer, with the defaults.\n" +
		"The rules were developed with the real records in view, so those are no blind test.\n")
	writeFailures(os.Stdout, *folder)
	writeSurvivors(os.Stdout, *folder)
	writeFamily(os.Stdout, *first, *slopes)
}

func span(d time.Duration) string {
	switch size := d.Abs(); {
	case size >= 2*day:
		return fmt.Sprintf("%.1f days", d.Hours()/24)
	case size >= 2*time.Hour:
		return fmt.Sprintf("%.0f h", d.Hours())
	case size >= 2*time.Minute:
		return fmt.Sprintf("%.0f min", d.Minutes())
	}
	return fmt.Sprintf("%.0f s", d.Seconds())
}

func writeFailures(w io.Writer, folder string) {
	fmt.Fprint(w, `
## Slopes that failed

Forecasts are given from the time of the failure, so a negative one is early.

| Sensor | State at the failure | It had stood for | Last forecast | Its window | Holds the failure |
| --- | --- | ---: | ---: | --- | --- |
`)
	for _, r := range failures {
		s := r.play(folder)
		state, lead := s.stood(r.failure)
		forecast := "none | |"
		if f := s.lastForecast(r.failure); f != nil {
			forecast = fmt.Sprintf("%s | %s to %s | %s", span(f.Time.Sub(r.failure)), span(f.Earliest.Sub(r.failure)), span(f.Latest.Sub(r.failure)), map[bool]string{true: "yes", false: "no"}[holds(f, r.failure)])
		}
		fmt.Fprintf(w, "| %s | %s | %s | %s |\n", r.name, state, span(lead), forecast)
	}
	fmt.Fprint(w, `
Preonzo is daily, read by a program off a figure of Ma et al. (2025), which plots the data of Lei et al. (2023). Kaba-san is a
sprinkled slope, read every second (USGS: Reid and Ochiai). Achoma is from satellite images, with about 400 mm of noise
(Lacroix et al. 2023).
`)
}

func writeSurvivors(w io.Writer, folder string) {
	fmt.Fprint(w, `
## Slopes that did not

A Critical is in a surge if the median of the 15 readings from then on is 4.32 mm a day ahead of that of the 15 before.

| Sensor | Years | Warnings | Criticals in a surge | Other Criticals |
| --- | ---: | ---: | ---: | ---: |
`)
	for _, r := range survivors {
		s := r.play(folder)
		surges, others := r.criticals(folder, s)
		fmt.Fprintf(w, "| %s | %.2g | %d | %d | %d |\n", r.name, s.years(), len(s.began(v1alpha1.Warning)), surges, others)
	}
	fmt.Fprint(w, `
La Clapière (GNSS, with outliers of up to 1.8 m), Vögelsberg and Stampa are from `+"`Ci2Lab/xCKAN`"+`. Century's prisms are from de Wit
(2025); its wall surged two days after the record ends. Gilman (InSAR) and Cleveland Corral (Reid, Brien and LaHusen) are the USGS's.
`)
}

func writeFamily(w io.Writer, first, slopes int) {
	fmt.Fprintf(w, `
## Simulated slopes

At each sampling, %d slopes fail and %[1]d do not. Half of each are still, and half creep at up to 2 mm a day. Those that fail follow
Voight's law with exponents from 1.7 to 2.2, in surges and plateaus, and move 20 to 500 mm a day on the eve. All have 0.1 to 5 mm
of noise, gaps, and cycles of up to ±4 mm a day and ±8 mm a year. Half have outliers of 20 to 1,000 mm, in up to 1 reading of 100.
The rules were developed on other seeds.

| Read every | Critical from a day ahead | At least in Warning | Last window holds the failure | False Warnings | False Criticals | In sensor-years |
| --- | ---: | ---: | ---: | ---: | ---: | ---: |
`, slopes)
	for _, s := range samplings {
		c := s.score(first, slopes)
		fmt.Fprintf(w, "| %s | %d%% | %d%% | %d of %d | %d | %d | %.3g |\n", s.name, 100*c.caught/slopes, 100*c.warned/slopes, c.held, c.forecast, c.warnings, c.criticals, c.years)
	}
}

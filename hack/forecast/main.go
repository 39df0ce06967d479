// Command forecast writes the manual's page that tries the forecast from rain on real records.
package main

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"slices"

	"github.com/slopewatch/slopewatch/internal/study/forecast"
)

var leads = []int{1, 3, 7}

func main() {
	folder := flag.String("field-data", os.Getenv("SLOPEWATCH_FIELD_DATA"), "the folder of real records")
	if flag.Parse(); *folder == "" {
		log.Fatal("set SLOPEWATCH_FIELD_DATA to the folder of real records")
	}
	var tried, shuffled []trial
	for _, r := range realRecords {
		plain, err := r.try(context.Background(), *folder, false)
		mixed, failure := r.try(context.Background(), *folder, true)
		if err := cmp.Or(err, failure); err != nil {
			log.Fatal(err)
		}
		tried, shuffled = append(tried, plain), append(shuffled, mixed)
	}
	fmt.Print(`# The forecast from rain, tried

` + "`make forecast-page`" + ` writes this page, by ` + "`forecast --hindcast-from`" + `. **The rain that fell stood in for the weather forecast, so real
skill will be lower. Every record with a forecast is daily or weekly, so leads under a day are unproven.** The method was developed with these
records in view, so they are no blind test. Only rain and the river's past level were given, and no temperature.
`)
	writeSkill(os.Stdout, tried)
	fmt.Printf("\nWith their rain shuffled, %d of these %d records get a forecast on any day.\n", len(slices.DeleteFunc(slices.Clone(shuffled), func(t trial) bool { return t.Forecast == 0 })), len(shuffled))
	writeCrossings(os.Stdout, tried)
	fmt.Print(`
Cleveland Corral and Mukilteo are landslides (USGS: Reid, Brien, LaHusen, and others). The three national wells are from Collenteur et al.
(2024), and the well beside a river is an example of Pastas.
`)
}

func (t *trial) score(lead int) (forecast.Score, bool) {
	if i := slices.IndexFunc(t.Scores, func(s forecast.Score) bool { return s.Lead == lead }); i >= 0 {
		return t.Scores[i], true
	}
	return forecast.Score{}, false
}

// medians returns our skill at the lead of that index, and the prototype's on the same records.
func medians(tried []trial, index int) (ours, prototype float64) {
	var skills [2][]float64
	for _, t := range tried {
		if s, ok := t.score(leads[index]); ok {
			skills[0], skills[1] = append(skills[0], s.Skill), append(skills[1], t.prototype[index])
		}
	}
	median := func(v []float64) float64 {
		slices.Sort(v)
		return (v[(len(v)-1)/2] + v[len(v)/2]) / 2
	}
	return median(skills[0]), median(skills[1])
}

func writeSkill(w io.Writer, tried []trial) {
	fmt.Fprint(w, `
## Skill

Skill is 1 less the mean square error ÷ that of "no change". In brackets is the share of readings within the 90% band: of all, and of
the tenth with the most rain.

| Record | From | Days with a forecast | 1 day | 3 days | 7 days |
| --- | --- | ---: | --- | --- | --- |
`)
	for _, t := range tried {
		fmt.Fprintf(w, "| %s | %s | %d of %d |", t.name, t.from, t.Forecast, t.Days)
		for _, lead := range leads {
			if s, ok := t.score(lead); ok {
				fmt.Fprintf(w, " %.2f (%.0f%%, %.0f%%)", s.Skill, 100*s.Held, 100*s.HeldInStorms)
			}
			fmt.Fprint(w, " |")
		}
		fmt.Fprintln(w)
	}
	rows := [2]string{"| **Median** | | |", "| The prototype's, on the same records | | |"}
	for i := range leads {
		ours, prototype := medians(tried, i)
		rows[0], rows[1] = rows[0]+fmt.Sprintf(" **%.2f** |", ours), rows[1]+fmt.Sprintf(" %.2f |", prototype)
	}
	fmt.Fprintf(w, "%s\n%s\n\nThe prototype is the model that this one began from. It was told the river's coming level, and the weather's temperature.\n\n", rows[0], rows[1])
	for _, t := range tried {
		if t.Forecast == 0 {
			fmt.Fprintf(w, "- %s gets none: %s.\n", t.name, t.Causes[0].Message)
		}
	}
}

func writeCrossings(w io.Writer, tried []trial) {
	fmt.Fprint(w, `
## Crossings at Cleveland Corral

The threshold is the head that 95% of the readings before the trial were under. An advisory is a forecast, made under it, that the next day's
reading is over it. A crossing on a day with no forecast is a miss. No factor of safety was computed, since the slide's strengths are not known.

| Record | Threshold | Likely: hits, misses, false | Possible: hits, misses, false |
| --- | ---: | --- | --- |
`)
	for _, t := range tried {
		if t.name[:4] == "clev" {
			threshold, counts := t.crossings()
			fmt.Fprintf(w, "| %s | %.2f m | %d, %d, %d | %d, %d, %d |\n", t.name, threshold, counts[0].hits, counts[0].misses, counts[0].needless, counts[1].hits, counts[1].misses, counts[1].needless)
		}
	}
}

package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/controllers"
	"github.com/slopewatch/slopewatch/internal/intake/textfile"
	"github.com/slopewatch/slopewatch/internal/intake/weather"
	"github.com/slopewatch/slopewatch/internal/monitor"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/study/forecast"
	"github.com/slopewatch/slopewatch/internal/study/replay"
	"github.com/slopewatch/slopewatch/sensors"
)

type forecastOptions struct {
	hindcastFrom, storm, weatherFile string
	pools                            []string
	files                            fileOptions
	subject                          subjectOptions
	store                            storeOptions
}

func forecastCommand() *cobra.Command {
	var o forecastOptions
	var output format
	cmd := &cobra.Command{
		Use:   "forecast (MANIFEST FILE... | slope/NAME)",
		Short: "Say how much rain a slope can take, and what a storm would do",
		Long:  "Learn from a year or more of rain and heads, in files or in a live Slope's store, and look ahead from their end.\n\n" + filesHelp,
		Example: "  slopewatch forecast slope/canal-north --storm 120mm/48h --pool canal=11.2/3d\n" +
			"  slopewatch forecast slope.yaml record.csv --column rain_mm=rain --column head_m=pz-1 --hindcast-from 2022-10-01",
		Args: needs(1, 100),
		RunE: func(cmd *cobra.Command, args []string) error {
			result, err := o.run(cmd.Context(), args[0], args[1:])
			if err != nil {
				return err
			}
			return output.show(cmd.OutOrStdout(), result)
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&o.storm, "storm", "", "a design storm from now on, as `RAIN/TIME`, such as 120mm/48h; 0mm is a dry week")
	flags.StringVar(&o.weatherFile, "weather", "", "a `file` with a weather service's reply, or a site's own message")
	flags.StringArrayVar(&o.pools, "pool", nil, "a planned level in its gauge's unit, and the time to reach it, as `GAUGE=VALUE[/TIME]`")
	flags.StringVar(&o.hindcastFrom, "hindcast-from", "", "from this `date` on, give what each day would have forecast, with the rain that fell as the weather forecast")
	o.files.addFlags(cmd)
	o.subject.cluster.addFlags(flags)
	o.store.addFlags(flags)
	output.addFlag(cmd)
	return cmd
}

func (o *forecastOptions) run(ctx context.Context, path string, files []string) (out forecastOutput, err error) {
	from, err := o.check(path, files)
	if err != nil {
		return out, err
	}
	o.store.guide(&o.subject.cluster)
	slope, plan, err := o.subject.find(ctx, path)
	if err != nil {
		return out, err
	} else if err := plan.ForecastFault(); err != nil {
		return out, err
	}
	var record *forecast.Record
	status, now := &slope.Status, time.Now()
	if len(files) == 0 {
		record, err = o.stored(ctx, slope, plan, now)
	} else if set, failure := o.files.open(plan, files); failure != nil {
		err = failure
	} else {
		record, plan, err = replay.Record(ctx, plan, set, now)
		out.Tally = &set.Tally
	}
	if err != nil {
		return out, err
	}
	if out.unit = plan.Spec.Units.Displacement(); !from.IsZero() {
		out.Hindcast, out.Trials, err = record.Hindcast(ctx, from)
		return out, err
	}
	if len(files) > 0 {
		var last map[int]float64
		last, now = record.Last()
		status = new(monitor.Suppose(ctx, plan, &v1alpha1.SlopeStatus{}, last, now).Status)
		for i := range status.Sensors {
			status.Sensors[i].Time = nil // the record has their true times
		}
	}
	present := record.At(ctx, status, now)
	scenario, source, err := o.scenario(plan, present, now)
	if err != nil {
		return out, err
	}
	out.State, out.FactorOfSafety, out.Forecast = status.State, status.FactorOfSafety, present.Look(ctx, scenario, errors.New("give the rain to come with --storm or --weather"))
	out.Forecast.Source = source
	return out, ctx.Err()
}

// check returns the time of --hindcast-from, or zero.
func (o *forecastOptions) check(path string, files []string) (time.Time, error) {
	switch {
	case len(files) == 0 && !strings.HasPrefix(path, livePrefix):
		return time.Time{}, errors.New("give the files of readings after the manifest, or name a live Slope as slope/NAME")
	case o.storm != "" && o.weatherFile != "":
		return time.Time{}, errors.New("give only one of --storm and --weather")
	case o.pools != nil && o.storm+o.weatherFile == "":
		return time.Time{}, errors.New("--pool needs the rain too: --weather, or --storm, which may be 0mm")
	case o.hindcastFrom == "":
		return time.Time{}, nil
	case o.storm+o.weatherFile != "":
		return time.Time{}, errors.New("a hindcast takes the rain that fell, so it goes with neither --storm nor --weather")
	}
	for _, layout := range []string{time.DateOnly, time.RFC3339, "2006-01-02T15:04", "2006-01-02T15:04:05"} {
		if from, err := time.Parse(layout, o.hindcastFrom); err == nil {
			return from, nil
		}
	}
	return time.Time{}, fmt.Errorf("--hindcast-from must be a date such as 2022-10-01, not %q", o.hindcastFrom)
}

func (o *forecastOptions) stored(ctx context.Context, slope *v1alpha1.Slope, plan *model.Plan, now time.Time) (*forecast.Record, error) {
	if !forecast.Possible(plan) {
		return nil, forecast.ErrNoSensors
	}
	store, err := o.store.connect()
	if err != nil {
		return nil, err
	}
	record := forecast.NewRecord(plan)
	return record, record.Read(ctx, controllers.StoredReadings(store, slope), now)
}

// scenario returns nil if no rain is given.
func (o *forecastOptions) scenario(plan *model.Plan, present *forecast.Present, now time.Time) (s *forecast.Scenario, source string, err error) {
	switch {
	case o.weatherFile != "":
		rain, err := readWeather(o.weatherFile, now)
		if err != nil {
			return nil, "", fmt.Errorf("--weather: %w", err)
		}
		s, source = &forecast.Scenario{Spells: rain.Spells, Uncertain: true}, rain.Source
	case o.storm != "":
		mm, over, err := parseStorm(o.storm, plan.Spec.Units.Displacement())
		if err != nil {
			return nil, "", fmt.Errorf("--storm %s: %w", o.storm, err)
		}
		s, source = &forecast.Scenario{Spells: present.Storm(mm, over)}, "a design storm"
	}
	for _, given := range o.pools {
		level, length, _ := strings.Cut(given, "/")
		over, err := v1alpha1.Duration(cmp.Or(length, "0s")).Parse()
		values := map[int]float64{}
		if err := cmp.Or(err, giveReading(values, plan, level)); err != nil {
			return nil, "", fmt.Errorf("--pool %s: %w", given, err)
		}
		for i, value := range values {
			if plan.Sensors[i].Kind != sensors.LevelGauge || plan.Sensors[i].OutOfService {
				return nil, "", fmt.Errorf("--pool %s: that is no level gauge with readings", given)
			} else if s.Pools == nil {
				s.Pools = map[int]forecast.PlannedPool{}
			}
			s.Pools[i] = forecast.PlannedPool{Value: value, Over: over}
		}
	}
	return s, source, nil
}

func readWeather(path string, now time.Time) (*weather.Forecast, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	text, err := textfile.ReadAll(file, 4<<20)
	if err != nil {
		return nil, err
	}
	rain, err := weather.Read(text, now)
	if err == nil && rain.Issued.Before(now) {
		err = rain.Check(now)
	}
	return rain, err
}

// parseStorm takes a bare amount in the Slope's unit, and 24 hours if no time is given.
func parseStorm(text, unit string) (mm float64, over time.Duration, err error) {
	amount, length, _ := strings.Cut(strings.ReplaceAll(text, " ", ""), "/")
	number := strings.TrimRight(amount, "cimn")
	value, err := strconv.ParseFloat(number, 64)
	mm, known := sensors.Convert(value, cmp.Or(amount[len(number):], unit), "mm")
	over, failure := v1alpha1.Duration(cmp.Or(length, "24h")).Parse()
	switch {
	case err != nil || failure != nil || !known || !(mm >= 0) || over < time.Minute || over > forecast.Days*24*time.Hour:
		return 0, 0, errors.New("must be an amount in mm or in, and a time of up to 7d, such as 120mm/48h")
	case mm > weather.Heaviest(over):
		return 0, 0, errors.New("is more than has ever fallen in that time")
	}
	return mm, over, nil
}

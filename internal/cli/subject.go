package cli

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/assess"
	"github.com/slopewatch/slopewatch/internal/manifest"
	"github.com/slopewatch/slopewatch/sensors"
)

// subjectOptions choose the slope that a command works on, and its readings.
type subjectOptions struct {
	readings []string
}

func (o *subjectOptions) addFlags(cmd *cobra.Command) {
	cmd.Flags().StringArrayVar(&o.readings, "reading", nil, "`SENSOR=VALUE` in the sensor's unit; a sensor with none leaves the declared water as it is")
}

// subject is a slope with its verdict.
type subject struct {
	slope   *v1alpha1.Slope
	plan    *assess.Plan
	verdict assess.Verdict
}

func loadPlan(path string) (*v1alpha1.Slope, *assess.Plan, error) {
	slope, err := manifest.Load(path)
	if err != nil {
		return nil, nil, err
	}
	plan := assess.Compile(slope)
	if plan.Fault != nil {
		return nil, nil, fmt.Errorf("%s: %w", path, plan.Fault)
	}
	return slope, plan, nil
}

func (o *subjectOptions) load(ctx context.Context, path string) (*subject, error) {
	slope, plan, err := loadPlan(path)
	if err != nil {
		return nil, err
	}
	now := time.Now()
	var station sensors.Station
	reduced := slices.Clone(plan.Sensors) // a --reading is in the sensor's unit, never raw
	for i := range reduced {
		reduced[i].Wire, reduced[i].Air, reduced[i].Scale, reduced[i].Offset = nil, nil, 1, 0
	}
	station.Configure(reduced)
	for _, given := range o.readings {
		if err := giveReading(&station, plan, given, now); err != nil {
			return nil, fmt.Errorf("--reading %s: %w", given, err)
		}
	}
	readings := station.Take()
	plan = plan.Only(func(i int) bool { return readings.Sensors[i].Last != nil })
	verdict := assess.Assess(ctx, assess.Facts{Plan: plan, Readings: readings, Now: now})
	return &subject{slope, plan, verdict}, ctx.Err()
}

func giveReading(station *sensors.Station, plan *assess.Plan, given string, now time.Time) error {
	name, text, _ := strings.Cut(given, "=")
	value, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil {
		return fmt.Errorf("must be SENSOR=VALUE, such as %s=42.5", name)
	}
	i, err := plan.FindSensor(name)
	if err != nil {
		return err
	}
	if sensor := plan.Sensors[i]; sensor.HeadPerUnit == 0 || sensor.OutOfService {
		return fmt.Errorf("%s is out of service or says nothing of water, so it changes no factor", name)
	}
	_, err = station.Accept(name, sensors.Sample{Time: now, Value: value}, now)
	return err
}

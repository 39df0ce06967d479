package cli

import (
	"context"
	"fmt"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/app/manifest"
	"github.com/slopewatch/slopewatch/internal/monitor"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/monitor/stability"
	"github.com/slopewatch/slopewatch/internal/present/web/draw"
	"github.com/slopewatch/slopewatch/internal/study/outlook"
	"github.com/slopewatch/slopewatch/sensors"
)

// subjectOptions choose the slope that a command works on, and its readings.
type subjectOptions struct {
	readings []string
	cluster  clusterOptions
}

func (o *subjectOptions) addFlags(cmd *cobra.Command) {
	cmd.Flags().StringArrayVar(&o.readings, "reading", nil, "a reading as `SENSOR=VALUE`, in the sensor's unit; a sensor with none keeps its live one, or the declared water")
	cmd.Flags().SortFlags = false
	o.cluster.addFlags(cmd.Flags())
}

// subject is a slope with its verdict.
type subject struct {
	slope   *v1alpha1.Slope
	plan    *model.Plan
	verdict stability.Assessment
	// whole is the plan before its unread sensors were left out.
	whole *model.Plan
}

func (s *subject) scene() draw.Scene { return draw.Scene{Plan: s.plan, Verdict: &s.verdict} }

func (s *subject) headroom(ctx context.Context) *v1alpha1.Headroom {
	return outlook.Headroom(ctx, s.whole, &s.verdict)
}

// livePrefix marks the name of a Slope on a server, as kubectl does.
const livePrefix = "slope/"

func (o *subjectOptions) find(ctx context.Context, path string) (*v1alpha1.Slope, *model.Plan, error) {
	name, live := strings.CutPrefix(path, livePrefix)
	if _, err := os.Stat(path); err != nil && !strings.ContainsAny(path, "./") && path != "-" {
		return nil, nil, fmt.Errorf("there is no file %q; a live Slope is named %s%[1]s", path, livePrefix)
	} else if err == nil || !live {
		return loadPlan(path)
	}
	slope, err := o.cluster.get(ctx, name)
	if err != nil {
		return nil, nil, err
	}
	plan := model.Compile(slope)
	return slope, plan, plan.Fault
}

func loadPlan(path string) (*v1alpha1.Slope, *model.Plan, error) {
	slope, err := manifest.Load(path)
	if err != nil {
		return nil, nil, err
	}
	plan := model.Compile(slope)
	if plan.Fault != nil {
		return nil, nil, fmt.Errorf("%s: %w", path, plan.Fault)
	}
	return slope, plan, nil
}

func (o *subjectOptions) load(ctx context.Context, path string) (*subject, error) {
	slope, plan, err := o.find(ctx, path)
	if err != nil {
		return nil, err
	}
	given := map[int]float64{}
	for _, reading := range o.readings {
		if err := giveReading(given, plan, reading); err != nil {
			return nil, fmt.Errorf("--reading %s: %w", reading, err)
		}
	}
	verdict := monitor.Suppose(ctx, plan, &slope.Status, given, time.Now())
	return &subject{slope, verdict.Plan, verdict, plan}, ctx.Err()
}

func parseReading(given string) (sensor string, value float64, err error) {
	sensor, text, _ := strings.Cut(given, "=")
	if value, err = strconv.ParseFloat(strings.TrimSpace(text), 64); err != nil {
		return "", 0, fmt.Errorf("must be SENSOR=VALUE, such as %s=42.5", sensor)
	}
	return sensor, value, nil
}

func giveReading(given map[int]float64, plan *model.Plan, reading string) error {
	name, value, err := parseReading(reading)
	if err != nil {
		return err
	}
	i, err := plan.FindSensor(name)
	if err != nil {
		return err
	}
	sensor := plan.Sensors[i]
	if sensor.HeadPerUnit == 0 || sensor.OutOfService {
		return fmt.Errorf("%s is out of service or says nothing of water, so it changes no factor", name)
	}
	if before, twice := given[i]; twice && before != value {
		return fmt.Errorf("%s already has a reading, of %g %s", name, before, sensor.Unit)
	}
	sensor.Wire, sensor.Air, sensor.Scale, sensor.Offset = nil, nil, 1, 0 // a --reading is in the sensor's unit, never raw
	given[i] = value
	_, err = sensor.Read(sensors.Sample{Time: time.Now(), Value: value}, nil, time.Now())
	return err
}

package cli

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/assess"
	"github.com/slopewatch/slopewatch/internal/manifest"
	"github.com/slopewatch/slopewatch/internal/outlook"
	"github.com/slopewatch/slopewatch/internal/web/draw"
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
	plan    *assess.Plan
	verdict assess.Verdict
	// whole is the plan before its unread sensors were left out.
	whole *assess.Plan
}

func (s *subject) scene() draw.Scene { return draw.Scene{Plan: s.plan, Verdict: &s.verdict} }

func (s *subject) headroom(ctx context.Context) *v1alpha1.Headroom {
	return outlook.Headroom(ctx, s.whole, &s.verdict)
}

// livePrefix marks the name of a Slope on a server, as kubectl does.
const livePrefix = "slope/"

func (o *subjectOptions) find(ctx context.Context, path string) (*v1alpha1.Slope, *assess.Plan, error) {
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
	plan := assess.Compile(slope)
	return slope, plan, plan.Fault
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
	slope, plan, err := o.find(ctx, path)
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
	plan.Resume(&station, &slope.Status)
	facts := assess.Facts{Plan: plan, Readings: station.Take(), Previous: slope.Status, Now: now}
	if slope.Status.AssessedTime == nil || len(o.readings) > 0 { // a question of "what if"
		facts.Plan, facts.Previous = plan.Only(func(i int) bool { return facts.Readings.Sensors[i].Last != nil }), v1alpha1.SlopeStatus{}
	}
	return &subject{slope, facts.Plan, assess.Assess(ctx, facts), plan}, ctx.Err()
}

func parseReading(given string) (sensor string, value float64, err error) {
	sensor, text, _ := strings.Cut(given, "=")
	if value, err = strconv.ParseFloat(strings.TrimSpace(text), 64); err != nil {
		return "", 0, fmt.Errorf("must be SENSOR=VALUE, such as %s=42.5", sensor)
	}
	return sensor, value, nil
}

func giveReading(station *sensors.Station, plan *assess.Plan, given string, now time.Time) error {
	name, value, err := parseReading(given)
	if err != nil {
		return err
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

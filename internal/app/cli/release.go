package cli

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/assess"
)

type releaseOptions struct {
	cluster          clusterOptions
	by, note, sensor string
	output           format
}

func releaseCommand() *cobra.Command {
	var o releaseOptions
	cmd := &cobra.Command{
		Use:   "release NAME --by WHO --note WHY [--sensor S]",
		Short: "End a latched danger, or the doubt about a sensor, on your word",
		Long: `End a danger that stands only because the ground once ran, or because the sensor that showed it has
failed or been changed. With --sensor, believe that suspect sensor again, from its latest reading on.
A danger that believed readings still show does not end. The release is added to the Slope's
spec.releases, so it needs the right to patch the Slope.`,
		Example: "  slopewatch release road-cut --by 'duty engineer' --note 'Standpipe dipped by hand: dry.'\n" +
			"  slopewatch release road-cut --sensor pz-1 --by 'duty engineer' --note 'Transducer replaced.'",
		Args: needs(1, 1),
		RunE: o.run,
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&o.by, "by", "", "`name` of the person who says so")
	flags.StringVar(&o.note, "note", "", "their `reason`")
	flags.StringVar(&o.sensor, "sensor", "", "`name` of the sensor to believe again (default: release the danger)")
	o.cluster.addFlags(flags)
	o.output.addFlag(cmd)
	return cmd
}

func (o *releaseOptions) run(cmd *cobra.Command, args []string) error {
	if o.by, o.note = strings.TrimSpace(o.by), strings.TrimSpace(o.note); o.by == "" || o.note == "" {
		return errors.New("a release needs --by and --note: who says so, and why")
	}
	var before v1alpha1.SlopeStatus
	slope, err := giveWord(cmd.Context(), &o.cluster, args[0], "releases", func(slope *v1alpha1.Slope) ([]v1alpha1.Release, error) {
		before = *slope.Status.DeepCopy()
		return withWord(slope.Spec.Releases, v1alpha1.Release{By: o.by, Note: o.note, Time: metav1.Now(), Sensor: v1alpha1.SensorName(o.sensor)}), o.check(slope)
	})
	if err != nil {
		return err
	}
	if err := o.output.show(cmd.OutOrStdout(), statusOf(slope, time.Now())); err != nil {
		return err
	}
	if after := &slope.Status; o.sensor == "" && after.State == before.State && len(after.Latches) == len(before.Latches) {
		return fmt.Errorf("the release is recorded, but the slope is still %s: %s", after.State, plain(after.Message))
	}
	return nil
}

// check refuses a release that has nothing to end.
func (o *releaseOptions) check(slope *v1alpha1.Slope) error {
	status := &slope.Status
	inDanger := assess.InDanger(status)
	if o.sensor == "" {
		if i := slices.IndexFunc(status.Sensors, func(s v1alpha1.SensorStatus) bool { return s.Doubt != nil }); !inDanger && i >= 0 {
			return fmt.Errorf("%s is in no danger; to end the doubt about %s, add --sensor %[2]s", slope.Name, status.Sensors[i].Name)
		} else if !inDanger {
			return fmt.Errorf("%s is in no danger, so there is nothing to release", slope.Name)
		}
		return nil
	}
	sensor := assess.SensorNamed(status, o.sensor)
	if sensor.Doubt != nil || (inDanger && sensor.Health == v1alpha1.Stale) || slices.ContainsFunc(status.Latches, func(l v1alpha1.Latch) bool { return l.Sensor == o.sensor }) {
		return nil
	}
	if _, err := assess.Compile(slope).FindSensor(o.sensor); err != nil {
		return err
	}
	return fmt.Errorf("%s is not in doubt and holds no danger, so there is nothing to release", o.sensor)
}

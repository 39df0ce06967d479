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
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/monitor/snapshot"
	"github.com/slopewatch/slopewatch/internal/present/story"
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
An alarm that valid readings still show does not clear. If none clears, the command fails and says what each
needs. The release is added to the Slope's spec.releases, so it needs the right to patch the Slope.`,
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
	// A sensor that is valid again need clear no alarm: that is left to its readings.
	wasSuspect := model.SensorNamed(&before, o.sensor).Doubt != nil
	meantToClear := o.sensor == "" || hasAlarm(&before, o.sensor) && !wasSuspect
	if !meantToClear || releaseCleared(&before, &slope.Status) {
		return nil
	}
	return nothingCleared(&slope.Status)
}

// releaseCleared says that some alarm has cleared, or has eased from Critical to Warning.
func releaseCleared(before, after *v1alpha1.SlopeStatus) bool {
	if after.State.Rank() < before.State.Rank() {
		return true
	}
	if len(before.Alarms) == 0 { // the controller is of a release that lists no alarms
		return len(after.Latches) < len(before.Latches)
	}
	for _, was := range before.Alarms {
		stillActive := slices.ContainsFunc(after.Alarms, func(alarm v1alpha1.Alarm) bool {
			return alarm.Cause == was.Cause && alarm.Source == was.Source && alarm.State.Rank() >= was.State.Rank()
		})
		if !stillActive {
			return true
		}
	}
	return false
}

// nothingCleared says what each alarm needs in order to clear.
func nothingCleared(status *v1alpha1.SlopeStatus) error {
	if len(status.Alarms) == 0 {
		return fmt.Errorf("the release is recorded, but the slope is still %s: %s", status.State, plain(status.Message))
	}
	lines := []string{fmt.Sprintf("the release is recorded, but no alarm has cleared, and the slope is still %s", status.State)}
	for _, group := range story.Alarms(status) {
		lines = append(lines, plain(fmt.Sprintf("  to clear %s (%s): %s", group.Cause, group.Sources, strings.Join(group.ClearsWhen, "; "))))
	}
	return errors.New(strings.Join(lines, "\n"))
}

// check refuses a release that has nothing to end.
func (o *releaseOptions) check(slope *v1alpha1.Slope) error {
	status := &slope.Status
	inDanger := snapshot.InDanger(status)
	if o.sensor == "" {
		if i := slices.IndexFunc(status.Sensors, func(s v1alpha1.SensorStatus) bool { return s.Doubt != nil }); !inDanger && i >= 0 {
			return fmt.Errorf("%s is in no danger; to end the doubt about %s, add --sensor %[2]s", slope.Name, status.Sensors[i].Name)
		} else if !inDanger {
			return fmt.Errorf("%s is in no danger, so there is nothing to release", slope.Name)
		}
		return nil
	}
	sensor := model.SensorNamed(status, o.sensor)
	staleInDanger := inDanger && sensor.Health == v1alpha1.Stale
	latched := slices.ContainsFunc(status.Latches, func(l v1alpha1.Latch) bool { return l.Sensor == o.sensor })
	holdsAlarm := staleInDanger || latched || hasAlarm(status, o.sensor)
	if sensor.Doubt != nil || holdsAlarm {
		return nil
	}
	if _, err := model.Compile(slope).FindSensor(o.sensor); err != nil {
		return err
	}
	return fmt.Errorf("%s is not in doubt and holds no danger, so there is nothing to release", o.sensor)
}

// hasAlarm says that a sensor is the source of an active alarm. An analysis may have the same name.
func hasAlarm(status *v1alpha1.SlopeStatus, sensor string) bool {
	return slices.ContainsFunc(status.Alarms, func(alarm v1alpha1.Alarm) bool {
		return alarm.Source == sensor && alarm.Cause != v1alpha1.CauseFactorOfSafety
	})
}

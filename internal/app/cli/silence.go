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
)

type silenceOptions struct {
	cluster                  clusterOptions
	by, note, sensor, length string
	includeCritical, end     bool
	output                   format
}

func silenceCommand() *cobra.Command {
	var o silenceOptions
	cmd := &cobra.Command{
		Use:   "silence NAME --for 2h --by WHO [--sensor S]",
		Short: "Hold back a slope's alerts during work on site",
		Long: `Hold back alerts for a time. The state goes on being judged and shown, Critical still goes out, and
whatever stands when the silence ends is told then. It is added to the Slope's spec.silences.`,
		Example: "  slopewatch silence road-cut --for 8h --sensor pz-1 --by 'site agent' --note 'Drilling beside it.'\n  slopewatch silence road-cut --end",
		Args:    needs(1, 1),
		RunE:    o.run,
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&o.length, "for", "", "how long, as a `duration` such as 2h or 3d, up to 31d")
	flags.StringVar(&o.by, "by", "", "`name` of the person who asks for it")
	flags.StringVar(&o.note, "note", "", "their `reason`")
	flags.StringVar(&o.sensor, "sensor", "", "`name` of the one sensor whose alerts to hold back (default: all of the slope's)")
	flags.BoolVar(&o.includeCritical, "include-critical", false, "hold back Critical too")
	flags.BoolVar(&o.end, "end", false, "end the silences that are in force, or with --sensor that sensor's")
	o.cluster.addFlags(flags)
	o.output.addFlag(cmd)
	return cmd
}

const longestSilence = 31 * 24 * time.Hour

func (o *silenceOptions) run(cmd *cobra.Command, args []string) error {
	length, err := v1alpha1.Duration(o.length).Parse()
	switch o.by = strings.TrimSpace(o.by); {
	case o.end && o.length != "":
		return errors.New("give --for or --end, not both")
	case o.end:
	case o.by == "":
		return errors.New("a silence needs --by: who asks for it")
	case err != nil || length < time.Second || length > longestSilence:
		return fmt.Errorf("--for must be a time from 1s to 31d, such as 2h, not %q", o.length)
	}
	slope, err := giveWord(cmd.Context(), &o.cluster, args[0], "silences", func(slope *v1alpha1.Slope) ([]v1alpha1.Silence, error) { return o.change(slope, length) })
	if err != nil {
		return err
	}
	return o.output.show(cmd.OutOrStdout(), statusOf(slope, time.Now()))
}

func (o *silenceOptions) change(slope *v1alpha1.Slope, length time.Duration) ([]v1alpha1.Silence, error) {
	now := time.Now().Truncate(time.Second)
	list := slices.DeleteFunc(append([]v1alpha1.Silence{}, slope.Spec.Silences...), func(s v1alpha1.Silence) bool { return !s.Until.After(now) })
	if o.end {
		count := len(list)
		list = slices.DeleteFunc(list, func(s v1alpha1.Silence) bool {
			return !s.Time.After(now.Add(time.Minute)) && (o.sensor == "" || string(s.Sensor) == o.sensor)
		})
		if len(list) == count {
			return nil, fmt.Errorf("%s has no such silence in force", slope.Name)
		}
		return list, nil
	}
	if o.sensor != "" {
		if _, err := model.Compile(slope).FindSensor(o.sensor); err != nil {
			return nil, err
		}
	}
	return append(list, v1alpha1.Silence{
		By: o.by, Note: strings.TrimSpace(o.note), Time: metav1.NewTime(now), Until: metav1.NewTime(now.Add(length)), Sensor: v1alpha1.SensorName(o.sensor), IncludeCritical: o.includeCritical,
	}), nil
}

package cli

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
)

type acknowledgeOptions struct {
	cluster  clusterOptions
	by, note string
	output   format
}

func acknowledgeCommand() *cobra.Command {
	var o acknowledgeOptions
	cmd := &cobra.Command{
		Use:   "acknowledge NAME --by WHO [--note TEXT]",
		Short: "Say that you have a slope's alert in hand",
		Long: `Acknowledge every alarm that is active now, which stops its reminders and its escalation. The state stays.
A new cause of alarm, a worse state or the loss of a sensor needs an acknowledgement of its own.
It is added to the Slope's spec.acknowledgements, so it needs the right to patch the Slope.`,
		Example: "  slopewatch acknowledge road-cut --by 'duty engineer' --note 'Road closed. On my way.'",
		Args:    needs(1, 1),
		RunE:    o.run,
	}
	cmd.Flags().SortFlags = false
	cmd.Flags().StringVar(&o.by, "by", "", "`name` of the person who has it in hand")
	cmd.Flags().StringVar(&o.note, "note", "", "`text` that says what is being done")
	o.cluster.addFlags(cmd.Flags())
	o.output.addFlag(cmd)
	return cmd
}

func (o *acknowledgeOptions) run(cmd *cobra.Command, args []string) error {
	if o.by = strings.TrimSpace(o.by); o.by == "" {
		return errors.New("an acknowledgement needs --by: who has it in hand")
	}
	slope, err := giveWord(cmd.Context(), &o.cluster, args[0], "acknowledgements", func(slope *v1alpha1.Slope) ([]v1alpha1.Acknowledgement, error) {
		if slope.Status.Duty == nil {
			return nil, fmt.Errorf("no alert stands on %s, so there is nothing to acknowledge", slope.Name)
		}
		return withWord(slope.Spec.Acknowledgements, v1alpha1.Acknowledgement{By: o.by, Note: strings.TrimSpace(o.note), Time: metav1.Now(), Alert: slope.Status.Duty.Alert}), nil
	})
	if err != nil {
		return err
	}
	if err := o.output.show(cmd.OutOrStdout(), statusOf(slope, time.Now())); err != nil {
		return err
	}
	if d := slope.Status.Duty; d != nil && d.Acknowledged == nil {
		return errors.New("things have got worse meanwhile, and that new alert is not acknowledged")
	}
	return nil
}

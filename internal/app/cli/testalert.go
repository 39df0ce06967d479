package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/slopewatch/slopewatch/internal/app/service"
	"github.com/slopewatch/slopewatch/internal/notify/alerts"
)

func testAlertCommand() *cobra.Command {
	var options service.AlertOptions
	cmd := &cobra.Command{
		Use:     "test-alert [RECEIVER]...",
		Short:   "Send a test alert to every receiver, or to those named",
		Example: "  slopewatch test-alert --alerts-file alerts.yaml duty-phone",
		RunE: func(cmd *cobra.Command, names []string) error {
			config, err := options.Config()
			if err != nil {
				return err
			}
			receivers, err := receiversNamed(config.Receivers, names)
			if err != nil {
				return err
			}
			alert := alerts.About(alerts.Test, alerts.Critical, "Test", "this is a test; no slope is in danger", time.Now())
			failed := 0
			for _, receiver := range receivers {
				ctx, cancel := context.WithTimeout(cmd.Context(), 15*time.Second)
				outcome := "delivered"
				if err := receiver.Sender.Send(ctx, alert); err != nil {
					outcome, failed = "FAILED: "+err.Error(), failed+1
				}
				cancel()
				fmt.Fprintf(cmd.OutOrStdout(), "%s: %s\n", plain(receiver.Name), plain(outcome))
			}
			if failed > 0 {
				return fmt.Errorf("%d of %d receivers did not take the alert", failed, len(receivers))
			}
			return nil
		},
	}
	options.AddFlags(cmd.Flags())
	return cmd
}

func receiversNamed(all []alerts.Receiver, names []string) (chosen []alerts.Receiver, err error) {
	if len(all) == 0 {
		return nil, errors.New("there is no receiver; give --alerts-file or --webhook")
	}
	if len(names) == 0 {
		return all, nil
	}
	for _, name := range names {
		named := slices.DeleteFunc(slices.Clone(all), func(r alerts.Receiver) bool { return r.Name != name && !strings.HasPrefix(r.Name, name+"/") })
		if len(named) == 0 {
			return nil, fmt.Errorf("no receiver is named %q", name)
		}
		chosen = append(chosen, named...)
	}
	return chosen, nil
}

// Package cli holds the commands of `slopewatch`.
package cli

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/slopewatch/slopewatch/internal/app/version"
)

// Main runs the command line and returns the exit code.
func Main() int {
	args := os.Args[1:]
	if len(args) > 0 && args[0] == "kubectl" {
		return runKubectl(args[1:])
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the process at once
	return run(ctx, args, os.Stdout, os.Stderr)
}

func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	cobra.EnableCommandSorting = false
	root := &cobra.Command{
		Use:     "slopewatch",
		Short:   "Watch hillsides, and say when they become unsafe",
		Version: version.String(), SilenceUsage: true, SilenceErrors: true,
	}
	root.AddCommand(upCommand(), initCommand(), statusCommand(), acknowledgeCommand(), silenceCommand(), releaseCommand(),
		analyzeCommand(), reportCommand(), remedyCommand(), backCommand(), riskCommand(), drawdownCommand(), gridCommand(),
		forecastCommand(), replayCommand(), importCommand(), publishCommand(), testAlertCommand(), backupCommand(), restoreCommand(), kubectlCommand(), versionCommand())
	if filepath.Base(os.Args[0]) == "kubectl-slopewatch" {
		root.Annotations = map[string]string{cobra.CommandDisplayNameAnnotation: "kubectl slopewatch"}
	}
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)
	if err := root.ExecuteContext(ctx); err != nil {
		fmt.Fprintln(stderr, "slopewatch:", err)
		if strings.Contains(err.Error(), "connection refused") {
			fmt.Fprintln(stderr, "Nothing listens there. Is 'slopewatch up', or that server, running?")
		}
		return 1
	}
	return 0
}

func versionCommand() *cobra.Command {
	return &cobra.Command{
		Use: "version", Short: "Say which release this is", Args: needs(0, 0),
		Run: func(cmd *cobra.Command, _ []string) {
			fmt.Fprintln(cmd.OutOrStdout(), "slopewatch version", version.String())
		},
	}
}

// needs checks the count of arguments, and shows the usage line when it is wrong.
func needs(least, most int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) < least || len(args) > most {
			return fmt.Errorf("usage: %s", cmd.UseLine())
		}
		return nil
	}
}

// format is the value of --output.
type format string

func (f *format) String() string { return string(*f) }
func (*format) Type() string     { return "text|json" }

func (f *format) Set(value string) error {
	if value != "text" && value != "json" {
		return fmt.Errorf("must be text or json, not %q", value)
	}
	*f = format(value)
	return nil
}

func (f *format) addFlag(cmd *cobra.Command) {
	*f = "text"
	cmd.Flags().VarP(f, "output", "o", "how to print the result")
}

// printable is a command's result: its fields are the JSON, and print shows the same to a person.
type printable interface{ print(w io.Writer) }

func (f *format) show(w io.Writer, result printable) error {
	if *f != "json" {
		result.print(w)
		return nil
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(result)
}

package cli

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/slopewatch/slopewatch/internal/app/standalone"
	"github.com/slopewatch/slopewatch/internal/present/words"
)

func backupCommand() *cobra.Command {
	var dataDir, out string
	cmd := &cobra.Command{
		Use:     "backup --out FILE",
		Short:   "Copy the data folder of `up`, without stopping it",
		Example: "  slopewatch backup --data-dir /var/lib/slopewatch --out /mnt/backups/slopewatch.tar.gz",
		Args:    needs(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			if out == "" || out == "-" {
				return errors.New("give the file to write with --out")
			}
			label, err := standalone.Backup(cmd.Context(), dataDir, out)
			if err != nil {
				return fmt.Errorf("no backup was written: %w", err)
			}
			info, err := os.Stat(out)
			if err == nil {
				fmt.Fprintf(cmd.OutOrStdout(), "Wrote %s (%.1f MB), and read it back. It holds credentials, so guard it.\n", out, float64(info.Size())/1e6)
				printNotes(cmd.OutOrStdout(), label)
			}
			return err
		},
	}
	cmd.Flags().StringVar(&dataDir, "data-dir", defaultDataDir, "the data folder")
	cmd.Flags().StringVar(&out, "out", "", "the `file` to write; an earlier one is replaced only once the new one is whole")
	return cmd
}

func restoreCommand() *cobra.Command {
	var dataDir string
	cmd := &cobra.Command{
		Use:     "restore FILE",
		Short:   "Unpack a backup into a new data folder",
		Example: "  slopewatch restore /mnt/backups/slopewatch.tar.gz --data-dir /var/lib/slopewatch",
		Args:    needs(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			label, err := standalone.Restore(cmd.Context(), args[0], dataDir)
			if err != nil {
				return fmt.Errorf("nothing was restored: %w", err)
			}
			fmt.Fprintf(cmd.OutOrStdout(), "Restored the backup of %s into %s. Start `up` on it, and have the loggers send again what they have read since.\n", words.Clock(label.Time), dataDir)
			printNotes(cmd.OutOrStdout(), label)
			return nil
		},
	}
	cmd.Flags().StringVar(&dataDir, "data-dir", defaultDataDir, "the folder to fill, which must be new or empty")
	return cmd
}

func printNotes(w io.Writer, label standalone.Label) {
	for _, note := range label.Notes {
		fmt.Fprintf(w, "Note: %s.\n", plain(note))
	}
}

package cli

import (
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/slopewatch/slopewatch/internal/intake/logfile"
	"github.com/slopewatch/slopewatch/internal/intake/records"
	"github.com/slopewatch/slopewatch/internal/store/influx"
)

type importOptions struct {
	files        fileOptions
	store        storeOptions
	namespace    string
	dryRun, keep bool
	output       format
}

func importCommand() *cobra.Command {
	var o importOptions
	cmd := &cobra.Command{
		Use:   "import MANIFEST FILE... --column HEADER=SENSOR...",
		Short: "Store history and hand readings in InfluxDB",
		Long: "Store a file's readings beside the live ones. Running it again stores nothing twice. Old rows raise\n" +
			"no alert; the newest counts as the sensor's reading if it is newer than its staleAfter.\n\n" + filesHelp,
		Example: "  slopewatch import slope.yaml dips.xlsx --column 'Depth to water=sp-1' --time-zone Europe/London --dry-run",
		Args:    needs(2, 100),
		RunE:    o.run,
	}
	o.files.addFlags(cmd)
	flags := cmd.Flags()
	flags.BoolVar(&o.dryRun, "dry-run", false, "read and count, and store nothing")
	flags.BoolVar(&o.keep, "keep-stored", false, "leave a stored reading as it is where the file has another value for its time")
	flags.StringVarP(&o.namespace, "namespace", "n", "", "the Slope's namespace (default: the manifest's, or default)")
	o.store.addFlags(flags)
	o.output.addFlag(cmd)
	return cmd
}

func (o *importOptions) run(cmd *cobra.Command, args []string) error {
	_, plan, err := loadPlan(args[0])
	if err != nil {
		return err
	}
	if o.namespace != "" {
		plan.Namespace = o.namespace
	}
	set, err := o.files.open(plan, args[1:])
	if err != nil {
		return err
	}
	var store *influx.Client
	if !o.dryRun {
		if o.files.start == "" && set.Any(func(f *logfile.File) bool { return f.Elapsed }) {
			return errors.New("the file counts elapsed time; give --start with the time at which it began")
		}
		if store, err = o.store.connect(); err != nil {
			return err
		}
	}
	bar := newProgress(cmd.ErrOrStderr(), "Importing")
	set.Progress = bar.set
	clashes, err := set.Import(cmd.Context(), store, o.keep, time.Now())
	if bar.done(); err != nil {
		return err
	}
	result := importOutput{Tally: set.Tally, DryRun: o.dryRun, AssumedUTC: set.Tally.AssumedUTC()}
	if clashes.Count > 0 {
		result.Clashes = &clashes
	}
	return errors.Join(o.output.show(cmd.OutOrStdout(), result), set.Tally.Err())
}

type importOutput struct {
	records.Tally
	DryRun bool `json:"dryRun"`
	// AssumedUTC says that the times carried no zone, and none was given.
	AssumedUTC bool             `json:"assumedUTC"`
	Clashes    *records.Clashes `json:"clashes,omitempty"`
}

func (r importOutput) print(w io.Writer) {
	verb := "Stored"
	if r.DryRun {
		verb = "Would store"
	}
	fmt.Fprintf(w, "%s %d readings from %d rows.\n", verb, r.Readings, r.Rows)
	if r.AssumedUTC {
		fmt.Fprintln(w, "The times carry no zone and were taken as UTC; --time-zone changes that.")
	}
	if c := r.Clashes; c != nil && c.Kept {
		fmt.Fprintf(w, "%d of them differ from stored readings, which were kept in their place: %s.\n", c.Count, plain(c.First))
	} else if c != nil {
		fmt.Fprintf(w, "%d of them overwrote different stored readings, which --keep-stored would keep: %s.\n", c.Count, plain(c.First))
	}
	printTally(w, &r.Tally)
}

package cli

import (
	"cmp"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/app/manifest"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/study/grid"
)

type gridOptions struct {
	grid.Options
	out string
}

func gridCommand() *cobra.Command {
	var o gridOptions
	cmd := &cobra.Command{
		Use:   "grid MANIFEST FILE",
		Short: "Write a manifest with the pore pressures that another program worked out",
		Long: `Read x, the elevation and a head or a pore pressure from a CSV or xlsx file, and write the manifest again with
them as its water.grid. Columns and units are found from the headers.`,
		Example: "  slopewatch grid dam.yaml seepage.csv --out dam-with-grid.yaml",
		Args:    needs(2, 2),
		RunE:    o.run,
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&o.out, "out", "", "write to this new `file` in place of standard output")
	flags.StringSliceVar(&o.Columns, "columns", nil, "the `columns` of X,ELEVATION,VALUE, by header or number (default: found)")
	flags.StringVar(&o.Quantity, "quantity", "", "`what` the values are: TotalHead, PressureHead or PorePressure (default: as the header says)")
	flags.StringVar(&o.Unit, "unit", "", "the values' `unit` (default: as the file says, or the Slope's)")
	flags.BoolVar(&o.Negate, "negate", false, "the file counts compression as negative")
	flags.StringVar(&o.Decimal, "decimal", "", "the decimal `mark`, point or comma, for a table whose numbers do not show it")
	flags.StringVar(&o.Sheet, "sheet", "", "`name` of the workbook's sheet (default: the only one with a table)")
	return cmd
}

func (o *gridOptions) run(cmd *cobra.Command, args []string) error {
	slope, err := manifest.Load(args[0])
	if err != nil {
		return err
	}
	points, how, err := grid.Read(args[1], o.Options, slope.Spec.Units)
	if err != nil {
		return fmt.Errorf("%s: %w", args[1], err)
	}
	slope.Spec.Water = cmp.Or(slope.Spec.Water, &v1alpha1.Water{})
	slope.Spec.Water.Grid = points
	if err := model.Compile(slope).Fault; err != nil {
		return fmt.Errorf("that would be no valid Slope: %w", err)
	}
	text, err := manifest.Format(slope)
	if err != nil {
		return err
	}
	fmt.Fprintf(cmd.ErrOrStderr(), "Read %d points: %s.\n", len(points.Points), plain(how))
	if o.out == "" {
		_, err := cmd.OutOrStdout().Write(text)
		return err
	}
	return writeNew(o.out, text)
}

// writeNew refuses to write over a file.
func writeNew(path string, text []byte) error {
	if _, err := os.Stat(path); err == nil {
		return fmt.Errorf("%s exists, and is left as it is", path)
	}
	return writeText(path, string(text))
}

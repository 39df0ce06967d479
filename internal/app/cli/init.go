package cli

import (
	"bytes"
	"cmp"
	_ "embed"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"text/template"

	"github.com/spf13/cobra"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/app/manifest"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/study/ground"
	"github.com/slopewatch/slopewatch/sensors"
	"github.com/slopewatch/slopewatch/solver"
)

//go:embed init.yaml
var firstSlope string

type initOptions struct {
	height, angle, scale           float64
	unitWeight, cohesion, friction float64
	groundFile, units, out         string
	survey                         ground.Options
}

func initCommand() *cobra.Command {
	var o initOptions
	cmd := &cobra.Command{
		Use:   "init [NAME] (--height H --angle DEGREES | --ground FILE)",
		Short: "Write a commented first Slope",
		Example: "  slopewatch init my-cut --height 8 --angle 27 --cohesion 5 --friction-angle 30 --out my-cut.yaml\n" +
			"  slopewatch init km-12 --ground section.dxf --layer GROUND",
		Args: needs(0, 1),
		RunE: func(cmd *cobra.Command, args []string) error { return o.run(cmd, append(args, "my-slope")[0]) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.Float64Var(&o.height, "height", 0, "height of a plain slope, in m or ft")
	flags.Float64Var(&o.angle, "angle", 0, "its angle, in degrees from the horizontal")
	flags.StringVar(&o.groundFile, "ground", "", "CSV, xlsx or DXF `file` of a surveyed ground line")
	flags.StringVar(&o.units, "units", "", "the `system` of units, SI or Imperial (default: Imperial if the file says feet, else SI)")
	flags.Float64Var(&o.unitWeight, "unit-weight", 0, "of the soil, in kN/m³ or pcf (default 19 or 120)")
	flags.Float64Var(&o.cohesion, "cohesion", 0, "of the soil, in kPa or psf (default: a weak placeholder)")
	flags.Float64Var(&o.friction, "friction-angle", 0, "of the soil, in degrees (default: a weak placeholder)")
	flags.StringVar(&o.out, "out", "", "write to this new `file` in place of standard output")
	flags.StringSliceVar(&o.survey.Columns, "columns", nil, "a table's `columns` of DISTANCE,ELEVATION or EASTING,NORTHING,ELEVATION, by header or number (default: found)")
	flags.StringVar(&o.survey.Decimal, "decimal", "", "the decimal `mark`, point or comma, for a table whose numbers do not show it")
	flags.StringVar(&o.survey.Sheet, "sheet", "", "`name` of the workbook's sheet (default: the one with most numbers)")
	flags.StringVar(&o.survey.Layer, "layer", "", "`name` of the drawing's layer that holds the ground line")
	flags.Float64Var(&o.scale, "scale", 1, "multiply the file's numbers by this, such as 0.001 for mm")
	return cmd
}

// draft fills the template. Every field is YAML as it stands.
type draft struct {
	Name, Ground, Tip, Size        string
	Units                          v1alpha1.Units
	UnitWeight, Cohesion, Friction float64
	Guessed                        bool
}

func (o *initOptions) run(cmd *cobra.Command, name string) error {
	o.survey.Scaled = cmd.Flags().Changed("scale")
	survey, err := o.readGround()
	if err != nil {
		return err
	}
	d := draft{Name: name, Units: v1alpha1.SI, UnitWeight: cmp.Or(o.unitWeight, 19), Cohesion: o.cohesion, Friction: o.friction}
	if strings.EqualFold(o.units, "Imperial") || (o.units == "" && survey.Unit == "ft") {
		d.Units, d.UnitWeight = v1alpha1.Imperial, cmp.Or(o.unitWeight, 120)
	} else if o.units != "" && !strings.EqualFold(o.units, "SI") {
		return fmt.Errorf("--units must be SI or Imperial, not %q", o.units)
	}
	if d.Guessed = !cmd.Flags().Changed("cohesion") && !cmd.Flags().Changed("friction-angle"); d.Guessed {
		d.Cohesion, d.Friction = map[v1alpha1.Units]float64{v1alpha1.SI: 2, v1alpha1.Imperial: 40}[d.Units], 25
	}
	d.describe(survey.Line)
	var text bytes.Buffer
	if err := template.Must(template.New("").Parse(firstSlope)).Execute(&text, d); err != nil {
		return err
	}
	slope, err := manifest.Read(bytes.NewReader(text.Bytes()))
	if err == nil {
		err = model.Compile(slope).Fault
	}
	if err != nil {
		return fmt.Errorf("that would be no valid Slope: %w", err)
	}
	return o.write(cmd.OutOrStdout(), text.Bytes(), d)
}

func (o *initOptions) write(out io.Writer, text []byte, d draft) error {
	if o.out == "" {
		_, err := out.Write(text)
		return err
	}
	if err := writeNew(o.out, text); err != nil {
		return err
	}
	fmt.Fprintf(out, "Wrote %s: a section %s. Check its soil, water and sensor, then run:\n\n  %s analyze %s\n", o.out, d.Size, shellWord(os.Args[0]), shellWord(o.out))
	return nil
}

func (o *initOptions) readGround() (survey ground.Survey, err error) {
	switch {
	case o.groundFile != "" && (o.height != 0 || o.angle != 0):
		return survey, errors.New("give --ground, or --height and --angle, not both")
	case o.groundFile == "" && !(o.height > 0 && o.angle > 0 && o.angle <= 90):
		return survey, errors.New("give --height, more than 0, and --angle, from over 0 to 90 degrees; or give --ground FILE")
	case o.groundFile == "":
		// Three heights each way leave the search room for a deep circle.
		toe := 3 * o.height
		crest := toe + o.height/math.Tan(o.angle*math.Pi/180)
		return ground.Survey{Line: solver.Line{{}, {X: toe}, {X: crest, Y: o.height}, {X: crest + toe, Y: o.height}}}, nil
	case !(o.scale > 0):
		return survey, errors.New("--scale must be more than 0")
	}
	if survey, err = ground.Read(o.groundFile, o.survey); err != nil {
		return survey, err
	}
	// Many drawings in metres say millimetres, the default of CAD programs. None of those is this long.
	if width := survey.Line[len(survey.Line)-1].X - survey.Line[0].X; survey.Unit == "mm" && width > 3000 && o.scale == 1 {
		return survey, fmt.Errorf("%s is %.0f units long, and says that they are mm; give --scale 0.001", o.groundFile, width)
	}
	scale := o.scale
	if wanted := map[string]string{"si": "m", "imperial": "ft"}[strings.ToLower(o.units)]; wanted != "" && (survey.Unit == "m" || survey.Unit == "ft") && !o.survey.Scaled {
		scale, _ = sensors.Convert(1, survey.Unit, wanted)
	}
	for i, p := range survey.Line {
		survey.Line[i] = solver.Point{X: p.X * scale, Y: p.Y * scale}
	}
	return survey, nil
}

// describe writes the ground, and puts a piezometer's tip under the middle of the slope's height.
func (d *draft) describe(line solver.Line) {
	number := func(v float64) string { return strconv.FormatFloat(cmp.Or(math.Round(v*1000)/1000, 0), 'f', -1, 64) }
	point := func(p solver.Point) string { return "[" + number(p.X) + ", " + number(p.Y) + "]" }
	for i, p := range line {
		if i > 0 && i%5 == 0 {
			d.Ground += ",\n      "
		} else if i > 0 {
			d.Ground += ", "
		}
		d.Ground += point(p)
	}
	byHeight := func(a, b solver.Point) int { return cmp.Compare(a.Y, b.Y) }
	low, high, width := slices.MinFunc(line, byHeight).Y, slices.MaxFunc(line, byHeight).Y, line[len(line)-1].X-line[0].X
	middle := (low + high) / 2
	tip := solver.Point{X: line[0].X + width/2, Y: low - cmp.Or(high-low, width/4)/10}
	for i := 1; i < len(line); i++ {
		if p, q := line[i-1], line[i]; (p.Y < middle) != (q.Y < middle) {
			tip.X = p.X + (q.X-p.X)*(middle-p.Y)/(q.Y-p.Y)
			break
		}
	}
	d.Tip, d.Size = point(tip), fmt.Sprintf("%s %s long and %s %[2]s high", number(width), d.Units.Length(), number(high-low))
}

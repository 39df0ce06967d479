package cli

import (
	"fmt"
	"io"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/app/manifest"
	"github.com/slopewatch/slopewatch/internal/present/story"
	"github.com/slopewatch/slopewatch/internal/study/remedy"
)

// remedyOptions are shared by `remedy` and `report`.
type remedyOptions struct {
	remedy.Request
	measures, combine []string
	costs             map[string]string
	wallAt            float64
}

func (o *remedyOptions) addFlags(flags *pflag.FlagSet) {
	flags.Float64Var(&o.Target, "target", 0, "`factor` to reach; an analysis with a warning threshold of its own must reach that (default 1.5)")
	flags.StringSliceVar(&o.measures, "measure", nil, fmt.Sprintf("size only these `measures`, of %v", remedy.Measures))
	flags.StringSliceVar(&o.combine, "combine", nil, "build `MEASURE[=FACTOR],...` one after another, each up to its factor or an even share")
	flags.StringToStringVar(&o.costs, "cost", nil, fmt.Sprintf("rank the options by `ITEM=PRICE,...`, for the items %v", remedy.Items))
	flags.Lookup("cost").DefValue = ""
	flags.BoolVar(&o.InWater, "in-water", false, "let work go into standing water")
	flags.Float64Var(&o.wallAt, "wall-at", 0, "`x` of the wall (default: low on the face)")
	flags.Float64Var(&o.FillWeight, "fill-unit-weight", 0, "of a berm (default 19 kN/m³ or 120 pcf)")
	flags.Float64Var(&o.FillFriction, "fill-friction-angle", 0, "of a berm (default 32)")
	flags.Float64Var(&o.RockWeight, "rock-unit-weight", 0, "of a buttress (default 20 kN/m³ or 125 pcf)")
	flags.Float64Var(&o.RockFriction, "rock-friction-angle", 0, "of a buttress (default 40)")
	flags.Float64Var(&o.LightFillWeight, "light-fill-unit-weight", 0, "of light fill (default 6 kN/m³ or 40 pcf)")
	flags.Float64Var(&o.PileDiameter, "pile-diameter", 0, "of a pile (default 0.9 m or 3 ft)")
	flags.Float64Var(&o.PileShear, "pile-shear", 0, "shear stress allowed in a pile (default 1000 kPa or 21000 psf)")
	flags.Float64Var(&o.AnchorCapacity, "anchor-capacity", 0, "working load of an anchor (default 500 kN or 110000 lb)")
}

func (o *remedyOptions) parse(flags *pflag.FlagSet) error {
	if flags.Changed("target") && !(o.Target > 0) {
		return fmt.Errorf("--target must be more than 0, not %g", o.Target)
	}
	if flags.Changed("wall-at") {
		o.WallAt = &o.wallAt
	}
	for _, name := range o.measures {
		measure, err := remedy.ParseMeasure(name)
		if o.Measures = append(o.Measures, measure); err != nil {
			return fmt.Errorf("--measure: %w", err)
		}
	}
	for _, text := range o.combine {
		name, number, sized := strings.Cut(text, "=")
		measure, err := remedy.ParseMeasure(name)
		factor, _ := strconv.ParseFloat(number, 64)
		if err == nil && sized && !(factor > 0 && factor <= 100) {
			err = fmt.Errorf("%q is no factor of safety", number)
		}
		if o.Combine = append(o.Combine, remedy.Step{Measure: measure, Factor: factor}); err != nil {
			return fmt.Errorf("--combine: %w", err)
		}
	}
	o.Costs = map[remedy.Item]float64{}
	for item, text := range o.costs {
		if i := slices.IndexFunc(remedy.Items, func(known remedy.Item) bool { return strings.EqualFold(string(known), item) }); i >= 0 {
			item = string(remedy.Items[i])
		}
		var err error
		if o.Costs[remedy.Item(item)], err = strconv.ParseFloat(text, 64); err != nil {
			return fmt.Errorf("--cost %s: %q is not a number", item, text)
		}
	}
	return nil
}

func (o *remedyOptions) find(cmd *cobra.Command, s *subject) (*remedy.Result, error) {
	if err := o.parse(cmd.Flags()); err != nil {
		return nil, err
	}
	bar := newProgress(cmd.ErrOrStderr(), "Sizing remedies")
	defer bar.done()
	o.Progress = bar.set
	return remedy.Find(cmd.Context(), s.slope, s.plan, &s.verdict, o.Request)
}

func remedyCommand() *cobra.Command {
	var subject subjectOptions
	var o remedyOptions
	var output format
	var folder string
	cmd := &cobra.Command{
		Use:   "remedy MANIFEST|slope/NAME",
		Short: "Find the least of each kind of work that makes a slope safe",
		Example: "  slopewatch remedy slope.yaml --reading pz-1=55 --cost cut=12,fill=25,rock=60 --out-dir options\n" +
			"  slopewatch remedy slope/road-cut --combine Bench=1.2,Berm=1.35,Piles",
		Args: needs(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			s, err := subject.load(cmd.Context(), args[0])
			if err != nil {
				return err
			}
			result, err := o.find(cmd, s)
			if err == nil && folder != "" {
				err = writeManifests(folder, result)
			}
			if err != nil {
				return err
			}
			return output.show(cmd.OutOrStdout(), remedyOutput{s.slope.Name, s.plan.Spec.Units, result})
		},
	}
	o.addFlags(cmd.Flags())
	cmd.Flags().StringVar(&folder, "out-dir", "", "write each option's manifest to this `folder`")
	subject.addFlags(cmd)
	output.addFlag(cmd)
	return cmd
}

func writeManifests(folder string, result *remedy.Result) error {
	if err := os.MkdirAll(folder, 0o750); err != nil {
		return err
	}
	for _, option := range result.Options {
		text, err := manifest.Format(option.Manifest)
		if err == nil && len(option.Quantities) > 0 {
			path := filepath.Join(folder, option.Manifest.Name+"-"+strings.ToLower(string(option.Measure))+".yaml")
			err = writeText(path, fmt.Sprintf("# %s: %s.\n%s", option.Measure, plain(option.Description), text))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

type remedyOutput struct {
	Slope string         `json:"slope"`
	Units v1alpha1.Units `json:"units"`
	*remedy.Result
}

func (r remedyOutput) print(w io.Writer) {
	fmt.Fprintf(w, "%s  %s.\n", r.Slope, plain(r.Message))
	for _, note := range r.Notes {
		fmt.Fprintf(w, "%s.\n", plain(note))
	}
	var rows [][]string
	var notes []story.Line
	for _, o := range r.Options {
		volume, cost := o.Amounts()
		rows = append(rows, []string{string(o.Measure), fmt.Sprintf("%.3f", o.FactorOfSafety), fmt.Sprintf("%+.2f", o.Gain), o.Standing(), volume, cost, o.Description})
		for _, note := range o.Notes {
			notes = append(notes, story.Line{Label: string(o.Measure), Text: note + "."})
		}
		for _, sensor := range slices.Sorted(maps.Keys(o.Readings)) {
			if i := r.Plan.SensorIndex(sensor); i >= 0 && math.Abs(o.Readings[sensor]-r.Verdict.Values[i]) > 0.005 {
				notes = append(notes, story.Line{Label: string(o.Measure), Text: fmt.Sprintf("%s then reads %g.", sensor, o.Readings[sensor])})
			}
		}
	}
	printTable(w, []string{"MEASURE", "FACTOR", "GAIN", "RESULT", fmt.Sprintf("%s³/%[1]s", r.Units.Length()), "COST", "WORK"}, rows)
	if notes != nil {
		fmt.Fprintln(w)
		printLines(w, notes)
	}
}

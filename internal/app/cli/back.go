package cli

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/present/words"
	"github.com/slopewatch/slopewatch/internal/study/remedy"
)

type backOptions struct {
	subjectOptions
	material, analysis, solve string
	output                    format
}

func backCommand() *cobra.Command {
	var o backOptions
	cmd := &cobra.Command{
		Use:   "back-analyze MANIFEST|slope/NAME",
		Short: "Find the strength at which a slide that moved has a factor of 1",
		Long: `Find the strength of one material that gives a factor of safety of 1. Give the
known surface as an analysis, and the water when it moved with --reading. It prints a patch, and
changes nothing.`,
		Example: "  slopewatch back-analyze slide.yaml --material clay --solve frictionAngle --reading pz-1=55",
		Args:    needs(1, 1),
		RunE:    o.run,
	}
	cmd.Flags().StringVar(&o.material, "material", "", "`name` of the material (default: the only soil)")
	cmd.Flags().StringVar(&o.solve, "solve", "", "the `field` to find, such as cohesion, frictionAngle or strength.shansep.ratio (default: the chief one of the material's strength)")
	cmd.Flags().StringVar(&o.analysis, "analysis", "", "`name` of the analysis (default: the first with a given surface, or the first)")
	o.addFlags(cmd)
	o.output.addFlag(cmd)
	return cmd
}

// choose finds a name among those of a flag.
func choose(flag, name string, names []string) (int, error) {
	if i := slices.Index(names, name); i >= 0 {
		return i, nil
	}
	return 0, fmt.Errorf("--%s must be one of %q", flag, names)
}

func (o *backOptions) run(cmd *cobra.Command, args []string) error {
	s, err := o.load(cmd.Context(), args[0])
	if err != nil {
		return err
	}
	spec := &s.plan.Spec
	var materials, soils, analyses []string
	for _, m := range spec.Materials {
		if materials = append(materials, m.Name); !m.Bedrock {
			soils = append(soils, m.Name)
		}
	}
	for _, a := range spec.Analyses {
		analyses = append(analyses, a.Name)
	}
	if o.material == "" && len(soils) == 1 {
		o.material = soils[0]
	}
	if o.analysis == "" {
		o.analysis = analyses[max(0, slices.IndexFunc(spec.Analyses, func(a v1alpha1.Analysis) bool { return a.Surface.Search == nil && a.Design == nil }))]
	}
	material, err := choose("material", o.material, materials)
	if err != nil {
		return err
	}
	analysis, err := choose("analysis", o.analysis, analyses)
	if err != nil {
		return err
	}
	solvable := remedy.Solvable(&spec.Materials[material], &spec.Analyses[analysis])
	o.solve = cmp.Or(o.solve, solvable[0])
	if _, err := choose("solve", o.solve, solvable); err != nil {
		return err
	}
	bar := newProgress(cmd.ErrOrStderr(), "Solving")
	result, err := remedy.BackAnalyze(cmd.Context(), s.plan, &s.verdict, analysis, material, o.solve, bar.set)
	if bar.done(); err != nil {
		return err
	}
	return o.output.show(cmd.OutOrStdout(), backOutput{s.slope.Name, spec.Units, result, s.slope.Namespace})
}

type backOutput struct {
	Slope string         `json:"slope"`
	Units v1alpha1.Units `json:"units"`
	*remedy.Backed
	namespace string
}

func (b backOutput) print(w io.Writer) {
	found := fmt.Sprintf("a cohesion of %s %s and a friction angle of %.2f°", words.Figure(b.Cohesion), b.Units.Pressure(), b.FrictionAngle)
	if b.Solved == remedy.TableScale {
		found = fmt.Sprintf("%g times the shear strengths of its table", *b.Value)
	} else if b.Value != nil {
		found = fmt.Sprintf("a %s of %g", b.Solved, *b.Value)
	}
	fmt.Fprintf(w, "%s  %s gives 1 when %s has %s.\n", b.Slope, plain(b.Analysis), plain(b.Material), found)
	if b.Searched {
		fmt.Fprintln(w, "The analysis is a search, so the critical surface stands in for the one that moved.")
	}
	var rows [][]string
	most := 1e-9
	for _, s := range b.Curve {
		most = max(most, s.Cohesion)
		rows = append(rows, []string{fmt.Sprintf("%.1f°", s.FrictionAngle), words.Figure(s.Cohesion), strings.Repeat("█", int(30*s.Cohesion/most+0.5))})
	}
	printTable(w, []string{"FRICTION", "COHESION (" + b.Units.Pressure() + ")", ""}, rows)
	patch, _ := json.Marshal(b.Patch) // names and finite numbers
	where := ""
	if b.namespace != "" {
		where = " -n " + shellWord(b.namespace)
	}
	fmt.Fprintf(w, "\nNothing has been changed. To apply it, set %s in the manifest, or run:\n\n  slopewatch kubectl patch slope %s%s --type json -p %s\n", b.Solved, b.Slope, where, shellWord(string(patch)))
}

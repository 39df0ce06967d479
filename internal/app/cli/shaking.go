package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/pflag"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/present/story"
	"github.com/slopewatch/slopewatch/internal/present/words"
	"github.com/slopewatch/slopewatch/internal/study/newmark"
	"github.com/slopewatch/slopewatch/sensors"
)

// shakingOptions give the earthquake whose displacements are wanted, if any.
type shakingOptions struct{ newmark.Shaking }

func (o *shakingOptions) addFlags(flags *pflag.FlagSet) {
	flags.Float64Var(&o.Peak, "pga", 0, "the peak ground acceleration, in `g`, of an earthquake whose displacement is wanted")
	flags.Float64Var(&o.Magnitude, "magnitude", 0, "its moment magnitude, which adds Bray and Travasarou's model")
	flags.Float64Var(&o.Period, "period", 0, "the sliding mass's own period, in `seconds` (default: it is rigid)")
	flags.Float64Var(&o.Spectral, "spectral-acceleration", 0, "the spectral acceleration at 1.5 times the period, in `g`")
}

func (o *shakingOptions) check() error {
	switch {
	case o.Shaking == newmark.Shaking{}:
	case !(o.Peak > 0 && o.Peak <= 3):
		return errors.New("--pga is in g, and must be more than 0 and at most 3")
	case o.Magnitude != 0 && !(o.Magnitude >= 4 && o.Magnitude <= 9.5):
		return errors.New("--magnitude must be from 4 to 9.5")
	case !(o.Period >= 0 && o.Period <= 2):
		return errors.New("--period must be from 0 to 2 seconds")
	case o.Period >= newmark.Rigid && !(o.Spectral > 0 && o.Spectral <= 5 && o.Magnitude > 0):
		return errors.New("--period needs --magnitude, and --spectral-acceleration of up to 5 g")
	case o.Period < newmark.Rigid && o.Spectral != 0:
		return errors.New("--spectral-acceleration needs a --period of at least 0.05 seconds; a rigid mass takes --pga")
	}
	return nil
}

// displacement is a slip in the Slope's unit of displacement.
type displacement struct {
	Model             string   `json:"model"`
	Unit              string   `json:"unit"`
	Low               float64  `json:"low"`
	Median            float64  `json:"median"`
	High              float64  `json:"high"`
	ProbabilityOfNone *float64 `json:"probabilityOfNone,omitempty"`
}

// displacements takes a yield coefficient, which may be nil.
func (o *shakingOptions) displacements(a *v1alpha1.Analysis, yield *float64, units v1alpha1.Units) (list []displacement, lines []story.Line) {
	switch {
	case o.Peak == 0 || yield == nil:
		return nil, nil
	case a.Design != nil:
		return nil, []story.Line{{Label: "Slip", Text: "is not estimated from factored strengths"}}
	case *yield == 0:
		return nil, []story.Line{{Label: "Slip", Text: "has no limit, since the slope fails at rest"}}
	}
	slips := []newmark.Slip{newmark.Jibson(*yield, o.Shaking)}
	if o.Magnitude > 0 {
		slips = append(slips, newmark.BrayTravasarou(*yield, o.Shaking))
	}
	unit := units.Displacement()
	size, _ := sensors.Convert(1, "m", unit)
	for _, s := range slips {
		d := displacement{s.Model, unit, words.Significant(size * s.Low), words.Significant(size * s.Median), words.Significant(size * s.High), s.None}
		text := fmt.Sprintf("%s to %s %s, about a median of %s", words.Figure(d.Low), words.Figure(d.High), unit, words.Figure(d.Median))
		switch {
		case s.None != nil:
			text += fmt.Sprintf(", if it slips, which has a chance of %.0f%% (Bray and Travasarou 2007)", 100*(1-*s.None))
		case s.Median == 0:
			text = "none, since the peak is under the yield coefficient (Jibson 2007, for a rigid mass)"
		default:
			text += " (Jibson 2007, for a rigid mass)"
		}
		if *yield < 0.02 {
			text += "; the yield coefficient is under those that the model was fitted to, so it may be far more"
		}
		list, lines = append(list, d), append(lines, story.Line{Label: "Slip", Text: text})
	}
	return list, lines
}

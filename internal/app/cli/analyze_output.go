package cli

import (
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/monitor/stability"
	"github.com/slopewatch/slopewatch/internal/present/story"
)

// analysisOutput is what `analyze` prints.
type analysisOutput struct {
	Slope             string                  `json:"slope"`
	Units             v1alpha1.Units          `json:"units"`
	State             v1alpha1.State          `json:"state"`
	FactorOfSafety    *float64                `json:"factorOfSafety,omitempty"`
	GoverningAnalysis string                  `json:"governingAnalysis"`
	Message           string                  `json:"message"`
	Analyses          []outcomeOutput         `json:"analyses"`
	Headroom          *v1alpha1.Headroom      `json:"headroom,omitempty"`
	Seepage           *v1alpha1.SeepageStatus `json:"seepage,omitempty"`
	// Misfits are the heads by which piezometers read higher than the seepage or the grid.
	Misfits map[string]float64 `json:"misfits,omitempty"`
	// Unread names the sensors of water that were given no reading.
	Unread []string `json:"unread,omitempty"`
}

type outcomeOutput struct {
	v1alpha1.AnalysisStatus
	Seconds       float64        `json:"seconds"`
	SurfacesTried int            `json:"surfacesTried,omitempty"`
	Surface       *surfaceOutput `json:"surface,omitempty"`
	// Stages are the three factors of a drawdown.
	Stages []float64 `json:"stages,omitempty"`
	// Unseen are the ranges of x over which no piezometer reads the surface.
	Unseen []v1alpha1.Range `json:"unseen,omitempty"`
	methodOutput

	lines []story.Line
}

type surfaceOutput struct {
	Toe        v1alpha1.Point   `json:"toe"`
	Head       v1alpha1.Point   `json:"head"`
	Cracked    bool             `json:"cracked,omitempty"`
	Circle     *v1alpha1.Circle `json:"circle,omitempty"`
	Area       float64          `json:"area"`
	Depth      float64          `json:"depth"`
	Length     float64          `json:"length"`
	DepthRatio float64          `json:"depthRatio"`
	Polyline   []v1alpha1.Point `json:"polyline"`
}

func describeAnalysis(s *subject) *analysisOutput {
	status := &s.verdict.Status
	out := &analysisOutput{
		Slope: s.plan.Name, Units: s.plan.Spec.Units, State: status.State, GoverningAnalysis: status.GoverningAnalysis, Message: status.Message,
		Seepage: status.Seepage, Misfits: map[string]float64{},
	}
	for _, sensor := range status.Sensors {
		if sensor.Misfit != nil {
			out.Misfits[sensor.Name] = *sensor.Misfit
		}
	}
	for i := range s.verdict.Outcomes {
		outcome := &s.verdict.Outcomes[i]
		out.Analyses = append(out.Analyses, describeOutcome(outcome, status.Analyses[i], out.Units))
	}
	out.FactorOfSafety = out.Analyses[s.verdict.Governing].FactorOfSafety
	for i, sensor := range s.plan.Sensors {
		if sensor.HeadPerUnit != 0 && math.IsNaN(s.verdict.Values[i]) {
			out.Unread = append(out.Unread, sensor.Name)
		}
	}
	return out
}

func describeOutcome(o *stability.Outcome, status v1alpha1.AnalysisStatus, units v1alpha1.Units) outcomeOutput {
	r := &o.Result
	out := outcomeOutput{AnalysisStatus: status, SurfacesTried: r.SurfacesTried, lines: append(story.Describe(o, units), story.DescribeOdds(status.Probability)...)}
	if o.Err != nil {
		return out
	}
	out.FactorOfSafety = new(o.Factor())
	if status.LowerShape != "" {
		out.lines = append(out.lines, story.Line{Label: "Warning", Text: status.LowerShape})
	}
	for _, stage := range r.Stages {
		out.Stages = append(out.Stages, min(stage, v1alpha1.MaxFactorOfSafety))
	}
	for _, part := range o.Unseen {
		out.Unseen = append(out.Unseen, v1alpha1.Range{part.From, part.To})
	}
	if len(r.Surface) > 0 {
		out.Surface = &surfaceOutput{
			Toe: model.FromPoint(r.Toe), Head: model.FromPoint(r.Head), Cracked: r.Cracked, Polyline: model.FromLine(r.Surface),
			Area: r.Area, Depth: r.Depth, Length: r.Length, DepthRatio: r.DepthRatio(),
		}
	}
	if r.Circle != nil {
		out.Surface.Circle = new(model.FromCircle(*r.Circle))
	}
	out.methodOutput = describeMethod(r)
	return out
}

func (a *analysisOutput) print(w io.Writer) {
	fmt.Fprintf(w, "%s  %s  %s\n", a.Slope, paint(w, a.State, 0), plain(a.Message))
	if len(a.Unread) > 0 {
		fmt.Fprintf(w, "No --reading for %s, so the water there is as declared.\n", strings.Join(a.Unread, ", "))
	}
	var rows [][]string
	for _, o := range a.Analyses {
		tried := "-"
		if o.SurfacesTried > 0 {
			tried = fmt.Sprint(o.SurfacesTried)
		}
		rows = append(rows, []string{o.Name, string(o.Method), story.Factor(o.FactorOfSafety), string(o.State), tried, fmt.Sprintf("%.2f ms", 1000*o.Seconds)})
	}
	printTable(w, []string{"ANALYSIS", "METHOD", "FACTOR", "STATE", "SURFACES", "TIME"}, rows)
	for _, o := range a.Analyses {
		fmt.Fprintf(w, "\n%s\n", plain(o.Name))
		printLines(w, o.lines)
	}
	if a.Seepage != nil {
		fmt.Fprintf(w, "\nSeepage: %s.\n", story.Seepage(a.Seepage, a.Units))
	}
	for _, name := range slices.Sorted(maps.Keys(a.Misfits)) {
		fmt.Fprintf(w, "%s: %s.\n", name, story.Misfit(a.Misfits[name], a.Units))
	}
	if h := a.Headroom; h != nil {
		fmt.Fprintf(w, "\nHeadroom: %s.\n", h.Message)
		rows = nil
		for _, t := range h.Triggers {
			if t.Warning != nil || t.Critical != nil {
				rows = append(rows, []string{t.Sensor, story.Quantity(t.Warning, t.Unit), story.Quantity(t.Critical, t.Unit)})
			}
		}
		printTable(w, []string{"SENSOR", "WARNING AT", "CRITICAL AT"}, rows)
	}
}

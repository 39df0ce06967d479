package outlook

import (
	"context"
	"fmt"
	"slices"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/monitor/stability"
	"github.com/slopewatch/slopewatch/solver"
)

// muchLower is more than the methods differ by on one surface.
const muchLower = 0.9

// circlesOnly says that layers or bedding could guide a slide, and that no search would follow it.
func circlesOnly(p *model.Plan) bool {
	bedded := slices.ContainsFunc(p.Spec.Materials, func(m v1alpha1.Material) bool { return m.Strength != nil && m.Strength.Bedding != nil })
	return (bedded || len(p.Spec.Section.Layers) > 1) && !slices.ContainsFunc(p.Spec.Analyses, func(a v1alpha1.Analysis) bool {
		return a.Surface.Search != nil && (a.Surface.Search.Shape == "NonCircular" || a.Method == "Wedge")
	})
}

// LowerShapes says, for each search of circles, whether a surface of another shape within the same
// limits is much lower. It has one entry for each analysis, or none.
func LowerShapes(ctx context.Context, p *model.Plan, e *stability.Evaluation) []string {
	if !circlesOnly(p) {
		return nil
	}
	notes := make([]string, len(e.Outcomes))
	for i, o := range e.Outcomes {
		search, ok := o.Analysis.Surface.(solver.Search)
		if !ok || o.Err != nil || o.Result.Circle == nil || o.Result.Body != nil {
			continue
		}
		search.Shape = solver.NonCircular
		o.Analysis.Method, o.Analysis.Surface = solver.Spencer, search
		r, err := e.Model.Analyze(ctx, o.Analysis)
		if err == nil && r.Factor < muchLower*o.Factor() {
			notes[i] = fmt.Sprintf("%s tries only circles, and a non-circular surface from x = %.1f to %.1f has %.2f by Spencer's method; add an analysis with shape: NonCircular",
				o.Spec.Name, r.Toe.X, r.Head.X, r.Factor)
		}
	}
	return notes
}

package web

import (
	"cmp"
	"context"
	"fmt"
	"html/template"
	"net/http"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/monitor/stability"
	"github.com/slopewatch/slopewatch/internal/present/story"
	"github.com/slopewatch/slopewatch/internal/present/web/draw"
)

type slopePage struct {
	frame
	story.Story
	Period  period
	Presets []preset
	Query   template.URL
	// Figures are drawn twice, for a wide screen and a narrow one.
	Figures  []figure
	Analyses []analysis
	History  history
	Coming   []draw.Chart
	// Undrawn says why there is no cross-section.
	Undrawn string
}

type figure struct{ Wide, Narrow draw.SVG }

// analysis is one outcome, ready to be shown.
type analysis struct {
	*stability.Outcome
	Lines []story.Line
}

func analysesOf(scene draw.Scene) (list []analysis) {
	for i := range scene.Verdict.Outcomes {
		o := &scene.Verdict.Outcomes[i]
		list = append(list, analysis{o, story.Describe(o, scene.Plan.Spec.Units)})
		if statuses := scene.Verdict.Status.Analyses; i < len(statuses) && statuses[i].Name == o.Spec.Name {
			list[i].Lines = append(list[i].Lines, story.DescribeOdds(statuses[i].Probability)...)
		}
	}
	return list
}

// pageTimeout is how long the drawing or the history may hold up the verdict above them.
const pageTimeout = 6 * time.Second

func (s *server) slopePage(w http.ResponseWriter, r *http.Request, slope *v1alpha1.Slope, p period) {
	ctx, cancel := context.WithTimeout(r.Context(), pageTimeout)
	defer cancel()
	told, _ := localStory(slope, s.Now())
	page := slopePage{Story: told, Period: p, Presets: presets, Query: template.URL(p.Query().Encode())} //nolint:gosec // it is encoded
	page.frame = s.frame(fmt.Sprintf("%s: %s", page.State, slope.Name), "../../", slope)
	plan := model.CompileLike(slope, cmp.Or(s.lastScene(slope), &stability.Assessment{}).Plan)
	fetched := make(chan history, 1)
	go func() { fetched <- historyOf(ctx, s.Store, plan, &slope.Status, p) }()
	switch scene, err := s.scene(ctx, plan, slope); {
	case err != nil:
		page.Undrawn = "The analyses take too long to be drawn here; slopewatch report draws them."
	case scene.Verdict.Model == nil:
		page.Undrawn = "The section cannot be drawn until the spec is mended."
	default:
		page.Analyses = analysesOf(scene)
		narrow := scene.Drawings(380)
		for i, wide := range scene.Drawings(980) {
			page.Figures = append(page.Figures, figure{wide, narrow[i]})
		}
	}
	page.Coming = forecastCharts(ctx, s.Store, plan, &slope.Status, p.Zone, s.Now())
	page.History = <-fetched
	render(w, http.StatusOK, "slope.html", page)
}

// scene runs the analyses again, because keeping every slope's surfaces would cost far more memory
// than the few that people look at.
func (s *server) scene(ctx context.Context, plan *model.Plan, slope *v1alpha1.Slope) (draw.Scene, error) {
	select {
	case s.solving <- struct{}{}:
		defer func() { <-s.solving }()
	case <-ctx.Done():
		return draw.Scene{}, ctx.Err()
	}
	verdict := stability.Revisit(ctx, plan, &slope.Status, s.lastScene(slope))
	if ctx.Err() == nil {
		s.scenes.Add(sceneKey(slope), &verdict)
	}
	return draw.Scene{Plan: plan, Verdict: &verdict}, ctx.Err()
}

func sceneKey(slope *v1alpha1.Slope) string {
	return fmt.Sprint(slope.Namespace, "/", slope.Name, "/", slope.UID, "/", slope.Generation)
}

// lastScene returns nil if none is kept.
func (s *server) lastScene(slope *v1alpha1.Slope) *stability.Assessment {
	last, _ := s.scenes.Get(sceneKey(slope))
	known, _ := last.(*stability.Assessment)
	return known
}

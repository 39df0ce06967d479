package web

import (
	"cmp"
	"html/template"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/story"
	"github.com/slopewatch/slopewatch/internal/web/draw"
	"github.com/slopewatch/slopewatch/internal/words"
)

var helpers = template.FuncMap{
	"svg":      func(drawing draw.SVG) template.HTML { return template.HTML(drawing) }, //nolint:gosec // draw escapes users' text
	"state":    func(s v1alpha1.State) v1alpha1.State { return cmp.Or(s, v1alpha1.Unknown) },
	"sign":     func(s v1alpha1.State) string { return [...]string{"●", "?", "▲", "■"}[s.Rank()] },
	"clock":    func(t time.Time) string { return t.UTC().Format("2006-01-02 15:04:05 MST") },
	"factor":   story.Factor,
	"delivery": story.Delivery,
	"figure":   words.Figure,
	"sentence": story.Sentence,
	"ago":      story.Ago,
	"newestFirst": func(alerts []v1alpha1.Alert) []v1alpha1.Alert {
		alerts = slices.Clone(alerts)
		slices.Reverse(alerts)
		return alerts
	},
}

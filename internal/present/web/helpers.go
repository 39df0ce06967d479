package web

import (
	"cmp"
	"html/template"
	"slices"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/present/story"
	"github.com/slopewatch/slopewatch/internal/present/web/draw"
	"github.com/slopewatch/slopewatch/internal/present/words"
)

var helpers = template.FuncMap{
	"strength":      story.Strength,
	"materialNotes": story.MaterialNotes,
	"svg":           func(drawing draw.SVG) template.HTML { return template.HTML(drawing) }, //nolint:gosec // draw escapes users' text
	"state":         func(s v1alpha1.State) v1alpha1.State { return cmp.Or(s, v1alpha1.Unknown) },
	"sign":          func(s v1alpha1.State) string { return [...]string{"●", "?", "▲", "■"}[s.Rank()] },
	"factor":        story.Factor,
	"delivery":      story.Delivery,
	"figure":        words.Figure,
	"sentence":      story.Sentence,
	"length":        story.Length,
	"ago":           story.Ago,
	"newestFirst": func(alerts []v1alpha1.Alert) []v1alpha1.Alert {
		alerts = slices.Clone(alerts)
		slices.Reverse(alerts)
		return alerts
	},
}

// styleOf joins style sheets, for a page that refers to no other file.
func styleOf(names ...string) (all template.CSS) {
	for _, name := range names {
		style, _ := files.ReadFile("static/" + name) // it is embedded
		all += template.CSS(style)                   //nolint:gosec // it is our own file
	}
	return all
}

package web

import (
	"fmt"
	"html/template"
	"io"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/app/manifest"
	"github.com/slopewatch/slopewatch/internal/app/version"
	"github.com/slopewatch/slopewatch/internal/present/story"
	"github.com/slopewatch/slopewatch/internal/present/web/draw"
	"github.com/slopewatch/slopewatch/internal/study/remedy"
)

// Report is one page for the project file.
type Report struct {
	// Slope's status is the verdict of the scene.
	Slope *v1alpha1.Slope
	Scene draw.Scene
	Time  time.Time
	// Risks adds lines to each analysis. Remedies may be nil.
	Risks    [][]story.Line
	Remedies *remedy.Result
}

type reportPage struct {
	Report
	Story    story.Story
	Zone     zone
	Spec     *v1alpha1.SlopeSpec
	Version  string
	Style    template.CSS
	Drawings []draw.SVG
	Analyses []analysis
	Severity string
	Manifest string
	Options  []option
}

// option is a remedy, drawn before and after.
type option struct {
	*remedy.Option
	Volume, Cost  string
	Before, After draw.SVG
}

func optionsOf(result *remedy.Result) (list []option) {
	for i := 0; result != nil && i < len(result.Options); i++ {
		o := option{Option: &result.Options[i]}
		if o.Volume, o.Cost = o.Amounts(); len(o.Quantities) > 0 {
			before := draw.Scene{Plan: result.Plan, Verdict: result.Verdict, Beside: o.Plan.Slope.Section.Ground}
			after := draw.Scene{Plan: o.Plan, Verdict: o.Verdict, Before: result.Plan.Slope.Section.Ground}
			o.Before, o.After = before.Section(reportWidth/2), after.Section(reportWidth/2)
		}
		list = append(list, o)
	}
	return list
}

const reportWidth = 860

// Write writes the page, which refers to no other file.
func (r Report) Write(w io.Writer) error {
	r.Scene.Slices = true
	told, z := localStory(r.Slope, r.Time)
	page := reportPage{
		Report: r, Story: told, Zone: z, Style: styleOf("base.css", "report.css"), Spec: &r.Scene.Plan.Spec, Version: version.String(), Drawings: r.Scene.Drawings(reportWidth),
		Analyses: analysesOf(r.Scene), Severity: regionalSeverity(r.Scene.Plan.Spec.Site.PhysiographicSection),
	}
	// A filed page is read long after, and a sensor that was given no reading is not out of service.
	for i, status := range r.Slope.Status.Sensors {
		if sensor := &page.Story.Sensors[i]; status.Time != nil {
			sensor.Age = status.Time.In(z.Location).Format("2006-01-02 15:04 MST")
		} else {
			sensor.Health = "no reading"
		}
	}
	page.Options = optionsOf(r.Remedies)
	for i, lines := range r.Risks {
		page.Analyses[i].Lines = append(page.Analyses[i].Lines, lines...)
	}
	text, err := manifest.Format(r.Slope)
	if err != nil {
		return fmt.Errorf("the manifest cannot be written: %w", err)
	}
	page.Manifest = string(text)
	return templates.ExecuteTemplate(w, "report.html", page)
}

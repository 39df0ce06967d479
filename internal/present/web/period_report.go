package web

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"html/template"
	"io"
	"net/url"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/app/version"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/present/story"
	"github.com/slopewatch/slopewatch/internal/store/influx"
)

// PeriodReport is the record of some days, for a client.
type PeriodReport struct {
	Slope *v1alpha1.Slope
	// From and To are dates in the site's zone. To may be empty, for today.
	From, To string
	Time     time.Time
}

type periodPage struct {
	Story   story.Story
	Period  period
	Made    time.Time
	Version string
	Style   template.CSS
	// Unfinished says that the period was not over.
	Unfinished bool
	States     []share
	Lowest     *influx.Verdict
	Sensors    []availability
	History    history
	Journal    []entry
}

// share is the part of a period for which a state stood.
type share struct {
	State v1alpha1.State
	Time  time.Duration
	Share string
}

func percent(part, whole time.Duration) string {
	text := fmt.Sprintf("%.1f%%", 100*part.Seconds()/whole.Seconds())
	switch {
	case text == "0.0%" && part > 0:
		return "under 0.1%"
	case text == "100.0%" && whole-part > time.Second:
		return "over 99.9%"
	}
	return text
}

// Write writes the page, which refers to no other file.
func (r PeriodReport) Write(ctx context.Context, store *influx.Client, w io.Writer) error {
	told, z := localStory(r.Slope, r.Time)
	p, err := periodOf(url.Values{"from": {r.From}, "to": {cmp.Or(r.To, r.Time.In(z.Location).Format(time.DateOnly))}}, z, r.Time, r.Time)
	if err != nil {
		return err
	} else if p.From.After(r.Time) {
		return errors.New("that period has not begun")
	}
	page := periodPage{Story: told, Made: r.Time, Version: version.String(), Style: styleOf("base.css", "charts.css", "report.css"), Unfinished: p.To.After(r.Time)}
	asked := p.Span // a person's word is dated at the end of its second, which may be yet to come
	if page.Unfinished {
		p.To = r.Time
	}
	plan, slope := model.Compile(r.Slope), influx.Slope{Namespace: r.Slope.Namespace, Name: r.Slope.Name}
	if page.Period, page.History = p, historyOf(ctx, store, plan, &v1alpha1.SlopeStatus{}, p); page.History.Err != nil {
		return page.History.Err
	}
	journal, err := store.Journal(ctx, slope, asked, 0)
	if page.Journal = entriesOf(journal, z); err != nil {
		return err
	}
	if err := page.addStates(ctx, store, plan); err != nil {
		return err
	}
	for i := range plan.Sensors {
		a, err := availabilityOf(ctx, store, slope, &plan.Sensors[i], p)
		if page.Sensors = append(page.Sensors, a); err != nil {
			return err
		}
	}
	return templates.ExecuteTemplate(w, "period.html", page)
}

// addStates counts as Unknown the time with no verdict, and that for which a Stable outlasted its readings, as while no controller ran.
func (page *periodPage) addStates(ctx context.Context, store *influx.Client, plan *model.Plan) error {
	p, slope := page.Period, influx.Slope{Namespace: plan.Namespace, Name: plan.Name}
	verdicts, err := store.LastVerdict(ctx, slope, influx.Span{From: p.From.AddDate(-10, 0, 0), To: p.From})
	if err != nil {
		return err
	}
	within, err := store.Verdicts(ctx, slope, p.Span)
	verdicts = append(verdicts, within...)
	var fresh time.Duration
	for _, sensor := range plan.Sensors {
		fresh = min(cmp.Or(fresh, sensor.StaleAfter), sensor.StaleAfter)
	}
	var times [4]time.Duration
	for i, v := range verdicts {
		end, state := p.To, v1alpha1.State(v.State)
		if i+1 < len(verdicts) {
			end = verdicts[i+1].Time
		}
		if state == v1alpha1.Stable && fresh > 0 && end.Sub(v.Time) > fresh {
			end = v.Time.Add(fresh)
		}
		stood := max(0, min(end.Sub(v.Time), end.Sub(p.From)))
		if times[state.Rank()] += stood; v.Factor != nil && end.After(p.From) && (page.Lowest == nil || *v.Factor < *page.Lowest.Factor) {
			page.Lowest = &verdicts[i]
		}
	}
	whole := p.To.Sub(p.From)
	times[v1alpha1.Unknown.Rank()] = whole - times[v1alpha1.Stable.Rank()] - times[v1alpha1.Warning.Rank()] - times[v1alpha1.Critical.Rank()]
	for _, state := range []v1alpha1.State{v1alpha1.Critical, v1alpha1.Warning, v1alpha1.Unknown, v1alpha1.Stable} {
		page.States = append(page.States, share{state, times[state.Rank()].Round(time.Second), percent(times[state.Rank()], whole)})
	}
	return err
}

package web

import (
	"cmp"
	"net/http"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/present/spreadsheet"
	"github.com/slopewatch/slopewatch/internal/present/web/draw"
	"github.com/slopewatch/slopewatch/internal/store/influx"
)

// shownEntries is how many of the journal's a slope's page has.
const shownEntries = 100

// entry is one of the journal's, ready to be shown.
type entry struct {
	Time, Kind, By, Text string
	State                v1alpha1.State
}

func entriesOf(journal []influx.Entry, z zone) (list []entry) {
	for _, e := range journal {
		list = append(list, entry{z.Clock(e.Time), string(e.Kind), e.By, z.Retime(e.Text), v1alpha1.State(e.State)})
	}
	return list
}

// marksOf leaves out the alerts and their delivery, which fall where the states do.
func marksOf(journal []influx.Entry, z zone) (marks []draw.Mark) {
	for _, e := range journal {
		if e.Kind == influx.StateEntry {
			marks = append(marks, draw.Mark{Time: e.Time, State: v1alpha1.State(e.State), Text: z.Clock(e.Time) + ": " + e.State})
		} else if e.Kind != influx.AlertEntry && e.Kind != influx.DeliveryEntry {
			marks = append(marks, draw.Mark{Time: e.Time, Text: z.Clock(e.Time) + ", " + cmp.Or(e.By, string(e.Kind)) + ": " + z.Retime(e.Text)})
		}
	}
	return marks[max(0, len(marks)-shownEntries):]
}

// annotate gives every chart the journal's marks.
func (h *history) annotate(journal []influx.Entry, z zone) {
	marks := marksOf(journal, z)
	for _, charts := range [][]draw.Chart{h.Factors, h.Water, h.Movement} {
		for i := range charts {
			charts[i].Title, charts[i].Marks = z.Retime(charts[i].Title), marks
		}
	}
	h.Journal = entriesOf(journal[max(0, len(journal)-shownEntries):], z)
	h.MoreJournal = len(journal) > shownEntries
	slices.Reverse(h.Journal)
}

func (s *server) journalCSV(w http.ResponseWriter, r *http.Request, slope *v1alpha1.Slope, p period) {
	if p.Preset != "" { // a person's word is dated at the end of its second
		p.To = p.To.Add(time.Second)
	}
	download(w, slope.Name+"-journal.csv", []string{"time", "kind", "state", "by", "text", "alert"}, p, func(sheet *spreadsheet.Writer, span influx.Span) error {
		entries, err := s.Store.Journal(r.Context(), influx.Slope{Namespace: slope.Namespace, Name: slope.Name}, span, 0)
		for _, e := range entries {
			sheet.Row([]string{e.Time.Format("2006-01-02T15:04:05.000Z07:00"), string(e.Kind), e.State, e.By, e.Text, e.Alert})
		}
		return err
	})
}

package web

import (
	"errors"
	"html/template"
	"net/http"
	"strings"
	"time"
	"unicode/utf8"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/notify/alerts"
	"github.com/slopewatch/slopewatch/internal/notify/duty"
	"github.com/slopewatch/slopewatch/internal/present/story"
)

// Desk takes acknowledgements.
type Desk interface {
	// Awaiting returns the Slope whose standing alert a link names, or nil.
	Awaiting(alerts.Ticket) *v1alpha1.Slope
	// Acknowledge reports false if that alert no longer waits for a person.
	Acknowledge(*v1alpha1.Slope, v1alpha1.Acknowledgement) bool
}

// LinkConfig is what the pages of the alerts' links need.
type LinkConfig struct {
	Links    func() alerts.Links
	Desk     Desk
	StandsBy func() bool
	Now      func() time.Time
}

// LinkHandler serves /ack/, whose pages need no other, so that a proxy can leave it alone open. Only a
// form with a name in it acknowledges, since mail scanners visit every link.
func LinkHandler(config LinkConfig) http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /ack/{token...}", config.serve)
	mux.HandleFunc("POST /ack/{token...}", config.serve)
	return guarded(mux, "default-src 'none'; style-src 'unsafe-inline'")
}

type linkPage struct {
	Style        template.CSS
	Title, Fault string
	Story        *story.Story
	// Open says that the form is shown, with what was typed.
	Open     bool
	By, Note string
	// LaterWaits says that the link's alert is acknowledged, and that a later one is not.
	LaterWaits bool
}

func (c LinkConfig) serve(w http.ResponseWriter, r *http.Request) {
	page := linkPage{Style: styleOf("base.css", "dashboard.css"), Title: "Not acknowledged"}
	r.Body = http.MaxBytesReader(w, r.Body, 16<<10)
	status, slope := c.answer(r, &page)
	if slope != nil {
		told, _ := localStory(slope, c.Now())
		page.Story = &told
	}
	answered := status == http.StatusOK && !page.Open || status == http.StatusConflict
	page.LaterWaits = answered && slope != nil && slope.Status.Duty.Acknowledged == nil
	render(w, status, "link.html", page)
}

func (c LinkConfig) answer(r *http.Request, page *linkPage) (status int, slope *v1alpha1.Slope) {
	ticket, err := c.Links().Check(r.PathValue("token"), c.Now())
	if err != nil {
		page.Fault = err.Error()
		return map[bool]int{true: http.StatusGone, false: http.StatusForbidden}[errors.Is(err, alerts.ErrLinkExpired)], nil
	}
	slope = c.Desk.Awaiting(ticket)
	switch {
	case c.StandsBy():
		page.Fault = "this replica is on standby; try again"
		return http.StatusServiceUnavailable, nil
	case slope == nil:
		page.Fault = "this link is for an alert that no longer stands. That need not be good news: things may have got worse, so look for a later alert"
		return http.StatusGone, nil
	}
	alert, _ := duty.Answerable(&slope.Status, ticket.Is)
	if !duty.Unanswered(&slope.Status, alert) {
		page.Title, page.Fault = "Already acknowledged", "this link has been used, or the alert was acknowledged another way"
		return http.StatusConflict, slope
	}
	if page.Title, page.Open = "Acknowledge this alert", true; r.Method != http.MethodPost {
		return http.StatusOK, slope
	}
	page.By, page.Note = strings.Join(strings.Fields(r.PostFormValue("by")), " "), strings.Join(strings.Fields(r.PostFormValue("note")), " ")
	if page.By == "" || utf8.RuneCountInString(page.By) > 200 || utf8.RuneCountInString(page.Note) > 1000 || !utf8.ValidString(page.By+page.Note) {
		page.Fault = "a name is needed, of up to 200 letters, and a note may have 1,000"
		return http.StatusBadRequest, slope
	}
	taken := c.Desk.Acknowledge(slope, v1alpha1.Acknowledgement{By: page.By, Note: page.Note, Time: metav1.NewTime(c.Now()), Alert: alert})
	if page.Title, page.Open = "Acknowledged", false; !taken {
		page.Title, page.Fault = "Not acknowledged", "this alert has just been acknowledged by another, or been followed by a later one"
		return http.StatusConflict, c.Desk.Awaiting(ticket)
	}
	return http.StatusOK, c.Desk.Awaiting(ticket)
}

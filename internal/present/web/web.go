// Package web serves the read-only dashboard and the alerts' links, and writes the reports. Pages are made on the server
// and need nothing from the internet.
package web

import (
	"bytes"
	"embed"
	"fmt"
	"html/template"
	"net/http"
	"slices"
	"strings"
	"time"

	"k8s.io/utils/lru"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/notify/duty"
	"github.com/slopewatch/slopewatch/internal/present/story"
	"github.com/slopewatch/slopewatch/internal/store/influx"
)

//go:embed static templates
var files embed.FS

var templates = template.Must(template.New("").Funcs(helpers).ParseFS(files, "templates/*.html"))

// Fleet gives the verdicts in force. The Slopes that it returns are only read.
type Fleet interface {
	Slopes() []*v1alpha1.Slope
	// Slope returns nil for one that is not watched.
	Slope(namespace, name string) *v1alpha1.Slope
}

// Config is what the dashboard shows.
type Config struct {
	Fleet Fleet
	Store *influx.Client
	// Trouble says why readings are not being taken, or returns nil.
	Trouble func() error
	Now     func() time.Time
	Tiles   Tiles
}

type server struct {
	Config
	// solving lets one page at a time run analyses, so that visitors cannot slow the verdicts.
	solving chan struct{}
	scenes  *lru.Cache
	sparks  sparks
}

// Handler serves the pages. Their links are relative, so a proxy may mount them under any path.
func Handler(config Config) http.Handler {
	s := &server{Config: config, solving: make(chan struct{}, 1), scenes: lru.New(16), sparks: sparks{kept: lru.New(20 * slopesPerPage)}}
	mux := http.NewServeMux()
	mux.HandleFunc("GET /{$}", s.fleetPage)
	mux.HandleFunc("GET /slopes/{namespace}/{name}", s.withSlope(s.slopePage))
	mux.HandleFunc("GET /slopes/{namespace}/{name}/readings.csv", s.withSlope(s.readingsCSV))
	mux.HandleFunc("GET /slopes/{namespace}/{name}/verdicts.csv", s.withSlope(s.verdictsCSV))
	mux.HandleFunc("GET /slopes/{namespace}/{name}/refused.csv", s.withSlope(s.refusedCSV))
	mux.HandleFunc("GET /slopes/{namespace}/{name}/journal.csv", s.withSlope(s.journalCSV))
	mux.HandleFunc("GET /map", s.mapPage)
	mux.Handle("GET /static/", http.FileServerFS(files))
	return guarded(mux, "default-src 'self'; img-src 'self' "+config.Tiles.origin())
}

func guarded(mux *http.ServeMux, sources string) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", strings.TrimSpace(sources)+"; base-uri 'none'; form-action 'self'")
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Referrer-Policy", "no-referrer")
		w.Header().Set("Cache-Control", "no-store") // an old page would be an old verdict
		mux.ServeHTTP(w, r)
	})
}

// frame is what every page has.
type frame struct {
	Title string
	// Root leads from the page to the fleet's.
	Root    string
	Now     time.Time
	Trouble error
	Zone    zone
	// Silenced are the silences of the page's slopes.
	Silenced []string
}

// frame takes the zone and the silences of some slopes.
func (s *server) frame(title, root string, slopes ...*v1alpha1.Slope) frame {
	const shown = 3
	f, more := frame{Title: title, Root: root, Now: s.Now(), Trouble: s.Trouble(), Zone: sharedZone(slopes)}, 0
	for _, slope := range slopes {
		for _, silence := range duty.Silences(slope, f.Now) {
			f.Silenced = append(f.Silenced, slope.Name+": "+f.Zone.Retime(story.DescribeSilence(silence)))
		}
	}
	if slices.Sort(f.Silenced); len(slopes) > 1 && len(f.Silenced) > shown {
		f.Silenced, more = f.Silenced[:shown], len(f.Silenced)-shown
		f.Silenced = append(f.Silenced, fmt.Sprintf("%d more silences are in force", more))
	}
	return f
}

// problem is a page that says what went wrong.
type problem struct {
	frame
	Message string
}

func (s *server) withSlope(serve func(http.ResponseWriter, *http.Request, *v1alpha1.Slope, period)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		slope := s.Fleet.Slope(r.PathValue("namespace"), r.PathValue("name"))
		if slope == nil {
			render(w, http.StatusNotFound, "problem.html", problem{s.frame("Not watched", "../../"), "No slope named " + r.PathValue("name") + " is watched here."})
			return
		}
		z, _ := zoneOf(slope) // the page says so
		p, err := periodOf(r.URL.Query(), z, slope.CreationTimestamp.Time, s.Now())
		if err != nil {
			render(w, http.StatusBadRequest, "problem.html", problem{s.frame("No such range of time", "../../", slope), err.Error()})
			return
		}
		serve(w, r, slope, p)
	}
}

func render[T any](w http.ResponseWriter, status int, name string, page T) {
	var body bytes.Buffer
	if err := templates.ExecuteTemplate(&body, name, page); err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.WriteHeader(status)
	_, _ = body.WriteTo(w) // the visitor has left
}

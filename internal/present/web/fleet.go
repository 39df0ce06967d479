package web

import (
	"cmp"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/present/story"
	"github.com/slopewatch/slopewatch/internal/present/web/draw"
)

const slopesPerPage = 50

type fleetPage struct {
	frame
	Filter string
	// Tallies count the whole fleet, whatever the filter, so that no filter hides a danger.
	Tallies []tally
	State   v1alpha1.State
	Slopes  []fleetRow
	// Other leads from the list to the map, or back.
	Other               string
	Maps                *figure
	Unplaced            int
	Credit              string
	Total, Matched      int
	Page, Pages         int
	All, Previous, Next string
}

type fleetRow struct {
	story.Story
	Spark draw.SVG
}

type tally struct {
	State v1alpha1.State
	Count int
	Link  string
}

// link returns the address of the page with the same filter.
func (p *fleetPage) link(state v1alpha1.State, number int) string {
	return "?" + url.Values{"q": {p.Filter}, "state": {string(state)}, "page": {strconv.Itoa(number)}}.Encode()
}

// choose returns the slopes that a request asks for, the worst first, and what the list and the map share.
func (s *server) choose(query url.Values) (*fleetPage, []*v1alpha1.Slope) {
	slopes := s.Fleet.Slopes()
	page := &fleetPage{frame: s.frame("Slopes", "./", slopes...), Filter: query.Get("q"), State: v1alpha1.State(query.Get("state")), Total: len(slopes)}
	var counts [4]int
	for _, slope := range slopes {
		counts[slope.Status.State.Rank()]++
	}
	for _, state := range []v1alpha1.State{v1alpha1.Critical, v1alpha1.Warning, v1alpha1.Unknown, v1alpha1.Stable} {
		count := counts[state.Rank()]
		if page.Tallies = append(page.Tallies, tally{state, count, page.link(state, 1)}); count > 0 && state != v1alpha1.Stable && page.Title == "Slopes" {
			page.Title = strconv.Itoa(count) + " " + string(state)
		}
	}
	words := strings.Fields(strings.ToLower(page.Filter))
	slopes = slices.DeleteFunc(slopes, func(slope *v1alpha1.Slope) bool {
		return (page.State != "" && slope.Status.State.Rank() != page.State.Rank()) || !matches(slope, words)
	})
	slices.SortFunc(slopes, story.WorstFirst)
	page.Matched, page.All = len(slopes), page.link("", 1)
	return page, slopes
}

func (s *server) fleetPage(w http.ResponseWriter, r *http.Request) {
	page, slopes := s.choose(r.URL.Query())
	asked, _ := strconv.Atoi(r.URL.Query().Get("page"))
	page.Pages, page.Other = max(1, (len(slopes)+slopesPerPage-1)/slopesPerPage), "map"+page.link(page.State, 1)
	page.Page = min(max(asked, 1), page.Pages)
	if page.Page > 1 {
		page.Previous = page.link(page.State, page.Page-1)
	}
	if page.Page < page.Pages {
		page.Next = page.link(page.State, page.Page+1)
	}
	slopes = slopes[(page.Page-1)*slopesPerPage : min(len(slopes), page.Page*slopesPerPage)]
	for i, spark := range s.sparksOf(slopes) {
		told, _ := localStory(slopes[i], page.Now)
		page.Slopes = append(page.Slopes, fleetRow{told, spark})
	}
	render(w, http.StatusOK, "fleet.html", page)
}

// matches looks for every word in a slope's name, asset and labels.
func matches(slope *v1alpha1.Slope, words []string) bool {
	if len(words) == 0 {
		return true
	}
	text := slope.Namespace + "/" + slope.Name + " " + cmp.Or(slope.Spec.Site, &v1alpha1.Site{}).Asset
	for name, value := range slope.Labels {
		text += " " + name + "=" + value
	}
	text = strings.ToLower(text)
	return !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(text, word) })
}

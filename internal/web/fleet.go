package web

import (
	"cmp"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/story"
)

const slopesPerPage = 50

type fleetPage struct {
	frame
	Filter string
	// Tallies count the whole fleet, whatever the filter, so that no filter hides a danger.
	Tallies             []tally
	State               v1alpha1.State
	Slopes              []story.Story
	Total, Matched      int
	Page, Pages         int
	All, Previous, Next string
}

type tally struct {
	State v1alpha1.State
	Count int
	Link  string
}

func (s *server) fleetPage(w http.ResponseWriter, r *http.Request) {
	query, slopes := r.URL.Query(), s.Fleet.Slopes()
	page := fleetPage{frame: s.frame("Slopes", "./"), Filter: query.Get("q"), State: v1alpha1.State(query.Get("state")), Total: len(slopes)}
	link := func(state v1alpha1.State, number int) string {
		return "?" + url.Values{"q": {page.Filter}, "state": {string(state)}, "page": {strconv.Itoa(number)}}.Encode()
	}
	var counts [4]int
	for _, slope := range slopes {
		counts[slope.Status.State.Rank()]++
	}
	for _, state := range []v1alpha1.State{v1alpha1.Critical, v1alpha1.Warning, v1alpha1.Unknown, v1alpha1.Stable} {
		count := counts[state.Rank()]
		if page.Tallies = append(page.Tallies, tally{state, count, link(state, 1)}); count > 0 && state != v1alpha1.Stable && page.Title == "Slopes" {
			page.Title = strconv.Itoa(count) + " " + string(state)
		}
	}
	words := strings.Fields(strings.ToLower(page.Filter))
	slopes = slices.DeleteFunc(slopes, func(slope *v1alpha1.Slope) bool {
		return (page.State != "" && slope.Status.State.Rank() != page.State.Rank()) || !matches(slope, words)
	})
	slices.SortFunc(slopes, story.WorstFirst)

	asked, _ := strconv.Atoi(query.Get("page"))
	page.Matched, page.Pages, page.All = len(slopes), max(1, (len(slopes)+slopesPerPage-1)/slopesPerPage), link("", 1)
	page.Page = min(max(asked, 1), page.Pages)
	if page.Page > 1 {
		page.Previous = link(page.State, page.Page-1)
	}
	if page.Page < page.Pages {
		page.Next = link(page.State, page.Page+1)
	}
	for _, slope := range slopes[(page.Page-1)*slopesPerPage : min(len(slopes), page.Page*slopesPerPage)] {
		page.Slopes = append(page.Slopes, story.Of(slope, page.Now))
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

package web

import (
	"cmp"
	"errors"
	"net/http"
	"net/url"
	"strings"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/present/web/draw"
)

// Tiles is a server of the map's background, which visitors' browsers ask. Its zero value is none.
type Tiles struct{ URL, Credit string }

func (t Tiles) origin() string {
	if u, err := url.Parse(t.URL); err == nil && u.Host != "" && (u.Scheme == "http" || u.Scheme == "https") {
		return u.Scheme + "://" + u.Host
	}
	return ""
}

// Check says what is wrong with the address.
func (t Tiles) Check() error {
	if t.URL != "" && (t.origin() == "" || !strings.Contains(t.URL, "{z}") || !strings.Contains(t.URL, "{x}") || !strings.Contains(t.URL, "{y}")) {
		return errors.New("must be such as https://tiles.example.com/{z}/{x}/{y}.png")
	}
	return nil
}

func (s *server) mapPage(w http.ResponseWriter, r *http.Request) {
	page, slopes := s.choose(r.URL.Query())
	m := draw.Map{Tiles: s.Tiles.URL}
	for _, slope := range slopes {
		if site := slope.Spec.Site; site == nil || site.Latitude == nil || site.Longitude == nil {
			page.Unplaced++
		} else {
			m.Places = append(m.Places, draw.Place{
				Name: slope.Name, Link: "slopes/" + slope.Namespace + "/" + slope.Name, State: cmp.Or(slope.Status.State, v1alpha1.Unknown), Latitude: *site.Latitude, Longitude: *site.Longitude,
			})
		}
	}
	if page.Other, page.Credit = "./"+page.link(page.State, 1), s.Tiles.Credit; m.Places != nil {
		page.Maps = &figure{m.SVG(1000, 560), m.SVG(360, 440)}
	}
	render(w, http.StatusOK, "map.html", page)
}

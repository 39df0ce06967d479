// Package weather gets forecasts of rain from public services, or from a site's own.
//
// Each service is a file that builds its request and reads its reply. client.go shares and caches the replies,
// and keeps the services' limits. A value that a reply lacks is left out, and is never zero rain.
package weather

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/tidwall/gjson"

	"github.com/slopewatch/slopewatch/internal/present/words"
)

// Spell is the precipitation after one time and up to another, snow included.
type Spell struct {
	From    time.Time `json:"from"`
	To      time.Time `json:"to"`
	MM      float64   `json:"mm"`
	Celsius *float64  `json:"celsius,omitempty"`
}

// Forecast has spells in order, which do not overlap. There may be gaps between them.
type Forecast struct {
	// Source is the credit that the service's licence asks for.
	Source string
	Issued time.Time
	Spells []Spell
}

// Oldest is the age past which a forecast is not used. Every service issues several in that time.
const Oldest = 18 * time.Hour

// Check says why a forecast cannot be used now, or returns nil.
func (f *Forecast) Check(now time.Time) error {
	switch {
	case now.Sub(f.Issued) > Oldest:
		return fmt.Errorf("the weather forecast of %s is out of date", words.Clock(f.Issued))
	case f.Issued.Sub(now) > time.Hour:
		return fmt.Errorf("the weather forecast is dated %s, which is yet to come", words.Clock(f.Issued))
	}
	return nil
}

// After returns the forecast with an earlier one's spells of the last days before it, since a gauge may report
// less often than a service forgets. earlier may be nil.
func (f *Forecast) After(earlier *Forecast) *Forecast {
	if earlier == nil {
		return f
	}
	out, first := *f, f.Spells[0].From
	kept := slices.DeleteFunc(slices.Clone(earlier.Spells), func(s Spell) bool {
		return s.To.After(first) || s.To.After(f.Issued.Add(time.Hour)) || first.Sub(s.To) > 72*time.Hour
	})
	out.Spells = slices.Concat(kept, f.Spells)
	return &out
}

// mostSpells is more than 16 days by the quarter of an hour.
const mostSpells = 2000

func (f *Forecast) finish() (*Forecast, error) {
	slices.SortStableFunc(f.Spells, func(a, b Spell) int { return a.From.Compare(b.From) })
	switch {
	case len(f.Spells) == 0:
		return nil, errors.New("it gives no amounts of precipitation")
	case len(f.Spells) > mostSpells:
		return nil, fmt.Errorf("it has more than %d spells", mostSpells)
	}
	for i, s := range f.Spells {
		switch length := s.To.Sub(s.From); {
		case length <= 0 || length > 7*24*time.Hour:
			return nil, fmt.Errorf("the spell from %s to %s is not between a moment and a week long", words.Clock(s.From), words.Clock(s.To))
		case !(s.MM >= 0 && s.MM <= Heaviest(length)):
			return nil, fmt.Errorf("%g mm by %s is no possible amount", s.MM, words.Clock(s.To))
		case i > 0 && s.From.Before(f.Spells[i-1].To):
			return nil, fmt.Errorf("two spells overlap at %s", words.Clock(s.From))
		case s.Celsius != nil && !(*s.Celsius > -90 && *s.Celsius < 60):
			f.Spells[i].Celsius = nil
		}
	}
	return f, nil
}

// Read takes a reply of any of the services, or a site's own message. now dates one that has no time of issue.
func Read(body []byte, now time.Time) (*Forecast, error) {
	if !gjson.ValidBytes(body) {
		return nil, errors.New("it is not JSON, or is cut short")
	}
	switch reply := gjson.ParseBytes(body); {
	case reply.Get("hourly").Exists():
		return readOpenMeteo(reply, now)
	case reply.Get("properties.timeseries").Exists():
		return readMETNorway(reply)
	case reply.Get("properties.updateTime").Exists():
		return readNWS(reply)
	}
	return ReadOwn(body)
}

// ReadOwn takes a site's own message.
func ReadOwn(body []byte) (*Forecast, error) {
	var message struct {
		Issued time.Time `json:"issued"`
		Source string    `json:"source"`
		Rain   []struct {
			Spell
			MM *float64 `json:"mm"`
		} `json:"rain"`
	}
	if err := json.Unmarshal(body, &message); err != nil {
		return nil, fmt.Errorf(`it is not {"issued": TIME, "rain": [{"from": TIME, "to": TIME, "mm": NUMBER}]}: %.200w`, err)
	} else if message.Issued.IsZero() {
		return nil, errors.New(`it has no "issued" time, so its age cannot be told`)
	}
	f := &Forecast{Source: fmt.Sprintf("%.100s", cmp.Or(message.Source, "the site's own service")), Issued: message.Issued}
	for _, s := range message.Rain {
		if s.MM != nil {
			f.Spells = append(f.Spells, Spell{s.From, s.To, *s.MM, s.Celsius})
		}
	}
	return f.finish()
}

func number(v gjson.Result) *float64 {
	if v.Type != gjson.Number {
		return nil
	}
	return &v.Num
}

// millimetres returns the size of a unit as the services spell it.
func millimetres(unit string) (float64, error) {
	if size, known := map[string]float64{"mm": 1, "wmoUnit:mm": 1, "inch": 25.4}[unit]; known {
		return size, nil
	}
	return 0, fmt.Errorf("it gives precipitation in %.40q, not in mm or inches", unit)
}

func celsius(v gjson.Result, unit string) *float64 {
	switch degrees := number(v); {
	case degrees == nil:
	case unit == "°C" || unit == "celsius" || unit == "wmoUnit:degC":
		return degrees
	case unit == "°F":
		return new((*degrees - 32) / 1.8)
	}
	return nil
}

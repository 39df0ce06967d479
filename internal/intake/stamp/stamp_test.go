package stamp

import (
	"errors"
	"testing"
	"time"
)

var spellings = []string{
	"2026-03-14T15:04:00Z", "2026-03-14 16:04:00+01:00", "2026-03-14T10:04-0500", "2026/3/14 15:04", "14.03.2026 15:04", "14.03.26 15.04.00",
	"3/14/2026 3:04 PM", "03/14/26 03:04:00 p.m.", "14-Mar-2026 15:04", "14 mars 2026 15h04", "March 14th, 2026 at 3:04pm", "Sat Mar 14 15:04:00 2026",
	"2026-03-14 10:04 EST", "Sat Mar 14 16:04:00 CET 2026", "Sat, 14 Mar 2026 15:04:00 GMT", "20260314T150400Z", "202603141504", "2026年3月14日 15:04", "14. März 2026, 15:04 Uhr", "2026-03-14 15:04:00,000",
}

func read(text string, zone *time.Location) (time.Time, error) {
	s, ok := Parse(text)
	if !ok {
		return time.Time{}, errors.New("not a date")
	}
	return s.Time(Unsettled, zone)
}

func TestSpellings(t *testing.T) {
	for _, text := range spellings {
		if got, err := read(text, time.UTC); err != nil || !got.Equal(time.Date(2026, 3, 14, 15, 4, 0, 0, time.UTC)) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
}

func TestWhatIsNotOneInstantIsRefused(t *testing.T) {
	oslo, err := Zone("Europe/Oslo")
	if err != nil {
		t.Fatal(err)
	}
	for text, want := range map[string]error{
		"01/02/2024": ErrAmbiguous, "2025-10-26 02:30": errRepeated, "2026-03-29 02:30": errSkipped, "2026-02-30": errNoSuchDay,
		"2026-03-14 25:00": nil, "2026-03-14 10:00 CST": ErrWhichZone, "26/03/01": ErrAmbiguous, "12.5": nil, "": nil,
	} {
		if got, err := read(text, oslo); err == nil || (want != nil && !errors.Is(err, want)) {
			t.Errorf("%q: got %v, %v; want %v", text, got, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range spellings {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got, err := read(text, time.UTC)
		if err != nil || got.Year() < 1900 || got.Year() >= 2200 {
			return
		}
		if again, err := read(got.Format(time.RFC3339Nano), time.UTC); err != nil || !again.Equal(got) {
			t.Fatalf("%q is %v, which reads back as %v, %v", text, got, again, err)
		}
	})
}

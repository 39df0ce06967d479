package influx

import (
	"context"
	"slices"
	"time"

	"github.com/influxdata/influxdb-client-go/v2/api/write"
)

// Entry is one line of a slope's journal. Its JSON is stored in the spool.
type Entry struct {
	// Time and Kind are its identity, so that one which is written again is there once.
	Time time.Time `json:"time"`
	Kind EntryKind `json:"kind"`
	// State is the slope's then, Alert the ID of the one that it is about, and By a person, a tool or a receiver.
	State string `json:"state,omitempty"`
	Alert string `json:"alert,omitempty"`
	By    string `json:"by,omitempty"`
	Text  string `json:"text"`
}

// EntryKind is what an entry records.
type EntryKind string

// The kinds of entry.
const (
	EditEntry            EntryKind = "edit"
	ReleaseEntry         EntryKind = "release"
	SilenceEntry         EntryKind = "silence"
	StateEntry           EntryKind = "state"
	AlertEntry           EntryKind = "alert"
	DeliveryEntry        EntryKind = "delivery"
	AcknowledgementEntry EntryKind = "acknowledgement"
)

const journalMeasurement = "journal"

func (r Record) entryPoint() *write.Point {
	e := r.Entry
	return r.Slope.point(journalMeasurement).AddTag("kind", string(e.Kind)).SetTime(e.Time).
		AddField("state", e.State).AddField("alert", e.Alert).AddField("by", e.By).AddField("text", e.Text)
}

// Journal returns a slope's entries, oldest first. With newest set, it returns only that many.
func (c *Client) Journal(ctx context.Context, slope Slope, span Span, newest int) (entries []Entry, err error) {
	rows, err := c.queryBetween(ctx, slope.from("*", journalMeasurement), lastRows(newest), span, newest)
	for _, r := range rows {
		entries = append(entries, Entry{r.at(), EntryKind(r.text("kind")), r.text("state"), r.text("alert"), r.text("by"), r.text("text")})
	}
	slices.SortStableFunc(entries, func(a, b Entry) int { return a.Time.Compare(b.Time) })
	if newest > 0 {
		entries = entries[max(0, len(entries)-newest):]
	}
	return entries, err
}

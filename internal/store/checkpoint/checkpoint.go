// Package checkpoint writes and reads status.memory: all that the monitor of one slope needs to
// judge its next reading after a restart. It does no I/O.
//
// The stored types are this package's own, so the program's types can change while they do not. A
// stored field never changes its meaning. Every released format can be read:
//
//   - Version 2 is "2:", followed by a [document] as JSON, deflated and in base64.
//   - Version 1.1 is plain JSON. It has a state for each of Warning and Critical, and no alarms.
//   - Version 1 had no memory, so the rest of the status stands in for it. So it does for a memory
//     that is damaged, or from a later version.
package checkpoint

import (
	"bytes"
	"compress/flate"
	"encoding/base64"
	"encoding/json"
	"io"
	"strings"
	"sync"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/monitor/snapshot"
	"github.com/slopewatch/slopewatch/internal/monitor/timeline"
)

// Checkpoint is a slope's state, and what people have been told of it.
type Checkpoint struct {
	Saved timeline.Saved
	// Announced has the same alarms as Saved.
	Announced snapshot.Announcements
}

const (
	prefix = "2:"
	// mostInflated bounds a document, in bytes. No slope's comes near it.
	mostInflated = 64 << 20
)

// deflaters are kept, since each takes about a megabyte to make.
var deflaters = sync.Pool{New: func() any {
	deflater, _ := flate.NewWriter(nil, flate.BestSpeed) // the level is valid
	return deflater
}}

// Encode returns a checkpoint as status.memory. It returns "" if there is a number that JSON cannot
// hold. Only a spec that makes no sense has one, and the rest of the status then stands in.
func Encode(c *Checkpoint) string {
	var deflated bytes.Buffer
	deflater, _ := deflaters.Get().(*flate.Writer)
	defer deflaters.Put(deflater)
	deflater.Reset(&deflated)
	if json.NewEncoder(deflater).Encode(documentOf(c)) != nil || deflater.Close() != nil {
		return ""
	}
	return prefix + base64.StdEncoding.EncodeToString(deflated.Bytes())
}

// Decode returns the checkpoint of a status, which may be zero. plan is the slope's present one.
func Decode(status *v1alpha1.SlopeStatus, plan *model.Plan) Checkpoint {
	if doc, isVersion2 := readDocument(status.Memory); isVersion2 {
		return doc.checkpoint()
	}
	var old memoryV1
	if json.Unmarshal([]byte(status.Memory), &old) != nil {
		old = memoryFromStatus(status, plan)
	}
	return old.checkpoint(status, plan)
}

func readDocument(memory string) (doc document, isVersion2 bool) {
	encoded, hasPrefix := strings.CutPrefix(memory, prefix)
	if !hasPrefix {
		return doc, false
	}
	inflated := flate.NewReader(base64.NewDecoder(base64.StdEncoding, strings.NewReader(encoded)))
	err := json.NewDecoder(io.LimitReader(inflated, mostInflated)).Decode(&doc)
	return doc, err == nil && len(doc.Definitions) > 0
}

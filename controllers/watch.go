package controllers

import (
	"sync"
	"time"

	"k8s.io/apimachinery/pkg/types"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/assess"
)

// watch is what the reconciler keeps of one Slope. Each part after the first group belongs to the
// file that declares its type.
type watch struct {
	key      types.NamespacedName
	uid      types.UID
	timeline *assess.Timeline

	// mu guards all that follows.
	mu sync.Mutex
	// slope shares its contents with the cache, so it is only read. Its status is left out.
	slope *v1alpha1.Slope
	plan  *assess.Plan
	// status is the verdict in force. It is never changed in place.
	status v1alpha1.SlopeStatus

	turn
	writing
	looking
	forecasting
	routing
	fetching
	journalling
	// reminded is when people were last told that it is Critical.
	reminded time.Time
}

// view returns the Slope with the verdict in force. It shares its contents, so it is only read.
func (w *watch) view() *v1alpha1.Slope {
	w.mu.Lock()
	defer w.mu.Unlock()
	slope := *w.slope
	slope.Status = w.status
	return &slope
}

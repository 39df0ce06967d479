package controllers

import (
	"sync"
	"time"

	"k8s.io/apimachinery/pkg/types"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
)

// watch is what the reconciler keeps of one Slope. Each part after the first group belongs to the
// file that declares its type.
type watch struct {
	key     types.NamespacedName
	uid     types.UID
	monitor *monitor.Monitor

	// mu guards all that follows.
	mu sync.Mutex
	// slope shares its contents with the cache, so it is only read. Its status is left out.
	slope *v1alpha1.Slope
	plan  *model.Plan
	// status is the verdict in force. It is never changed in place.
	status v1alpha1.SlopeStatus
	// checkpoint gives its memory, or is nil while it still has the memory that it was read with.
	// It changes only while telling is held too.
	checkpoint func() string

	// busy says that it is being assessed.
	busy bool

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

// withMemory returns a status as it is stored. checkpoint may be nil.
func withMemory(status *v1alpha1.SlopeStatus, checkpoint func() string) *v1alpha1.SlopeStatus {
	stored := *status
	if checkpoint != nil {
		stored.Memory = checkpoint()
	}
	return &stored
}

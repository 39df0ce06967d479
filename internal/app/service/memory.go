package service

import (
	"context"
	"os"
	"runtime/debug"
	"runtime/metrics"
	"time"

	"k8s.io/apimachinery/pkg/util/wait"
)

// Go lets its heap double between collections. A large fleet's is nearly all long-lived, so it may grow by
// spareBytes, or by leastSpare percent if that is more.
const spareBytes, leastSpare = 100 << 20, 35

// paceCollector does nothing where GOGC is set.
func paceCollector(ctx context.Context) {
	if os.Getenv("GOGC") != "" {
		return
	}
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	wait.Until(func() {
		metrics.Read(live)
		debug.SetGCPercent(int(max(leastSpare, min(100, 100*spareBytes/float64(live[0].Value.Uint64()+1)))))
	}, time.Second, ctx.Done())
}

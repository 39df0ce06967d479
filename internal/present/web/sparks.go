package web

import (
	"context"
	"slices"
	"sync/atomic"
	"time"

	"k8s.io/utils/lru"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/present/web/draw"
	"github.com/slopewatch/slopewatch/internal/store/influx"
)

// sparks keeps the last day's factors of the slopes that people look at. They are fetched behind the page,
// which never waits for InfluxDB, and show at its next refresh.
type sparks struct {
	kept     *lru.Cache
	fetching atomic.Bool
}

type spark struct {
	samples []draw.Sample
	fetched time.Time
}

func sparkSpan(slope *v1alpha1.Slope, now time.Time) time.Duration {
	return min(day, max(time.Minute, now.Sub(slope.CreationTimestamp.Time)))
}

func (s *server) sparksOf(slopes []*v1alpha1.Slope) (drawings []draw.SVG) {
	var stale []*v1alpha1.Slope
	now := s.Now()
	for _, slope := range slopes {
		kept, _ := s.sparks.kept.Get(influx.Slope{Namespace: slope.Namespace, Name: slope.Name})
		last, _ := kept.(spark)
		span := sparkSpan(slope, now)
		if now.Sub(last.fetched) > span/100 {
			stale = append(stale, slope)
		}
		chart := draw.Chart{From: now.Add(-span), To: now, Samples: slices.Clip(last.samples)}
		if factor := slope.Status.FactorOfSafety; factor != nil && len(last.samples) > 0 {
			chart.Samples = append(chart.Samples, draw.Sample{Time: now, Low: *factor, High: *factor})
		}
		drawings = append(drawings, chart.Spark())
	}
	if stale != nil && s.sparks.fetching.CompareAndSwap(false, true) {
		go s.fetchSparks(stale)
	}
	return drawings
}

func (s *server) fetchSparks(slopes []*v1alpha1.Slope) {
	defer s.sparks.fetching.Store(false)
	ctx, cancel := context.WithTimeout(context.Background(), pageTimeout)
	defer cancel()
	for _, slope := range slopes {
		key, now := influx.Slope{Namespace: slope.Namespace, Name: slope.Name}, s.Now()
		samples, err := s.Store.GoverningOutline(ctx, key, influx.Span{From: now.Add(-sparkSpan(slope, now)), To: now})
		if err != nil {
			return
		}
		s.sparks.kept.Add(key, spark{peaks(samples, ""), now})
	}
}

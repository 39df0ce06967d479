package solver

import (
	"fmt"
	"math"
	"testing"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
)

// bareKernel is the floor under any general solver: Bishop on one circle of acads-1a, with that
// ground and its one dry soil written in, flat arrays, no trigonometry and two Newton steps.
func bareKernel(cx, cy, radius, toe, head float64) float64 {
	const n, weight, cohesion, tanPhi = 50, 20.0, 3.0, 0.35608
	var resist, sinTan, cos [n]float64
	width, inverse := (head-toe)/n, 1/radius
	drive, ordinary := 0.0, 0.0
	for i := range n {
		x := toe + (float64(i)+0.5)*width
		sin := (x - cx) * inverse
		cos[i] = math.Sqrt(1 - sin*sin)
		w := weight * width * (geom.Clamp(25+(x-30)/2, 25, 35) - cy + radius*cos[i])
		resist[i], sinTan[i] = cohesion*width+w*tanPhi, sin*tanPhi
		drive += w * sin
		ordinary += resist[i]
	}
	factor := ordinary / drive
	for range 2 {
		sum, slope := 0.0, 0.0
		for i := range n {
			m := 1 / (factor*cos[i] + sinTan[i])
			sum += resist[i] * m
			slope += resist[i] * m * m * cos[i]
		}
		factor += (sum - drive) / slope
	}
	return factor
}

func TestTheBaselineKernelIsAFairOne(t *testing.T) {
	r := solve(t, acads1a(), Analysis{})
	near(t, "the kernel", bareKernel(r.Circle.Center.X, r.Circle.Center.Y, r.Circle.Radius, r.Toe.X, r.Head.X), r.Factor, 0.001)
}

func BenchmarkBareKernel(b *testing.B) {
	r := solve(b, acads1a(), Analysis{})
	total := 0.0
	for b.Loop() {
		total += bareKernel(r.Circle.Center.X, r.Circle.Center.Y, r.Circle.Radius, r.Toe.X, r.Head.X)
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N), "ns/surface")
}

// benchmarkSearch times all that a reading costs: compiling the section, and the whole search.
func benchmarkSearch(b *testing.B, slope Slope, a Analysis) {
	b.ReportAllocs()
	var r Result
	for b.Loop() {
		r = solve(b, slope, a)
	}
	b.ReportMetric(float64(r.SurfacesTried), "surfaces")
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*r.SurfacesTried), "ns/surface")
}

func BenchmarkSearch(b *testing.B) {
	b.Run("acads-1a/Bishop", func(b *testing.B) { benchmarkSearch(b, acads1a(), Analysis{}) })
	b.Run("acads-1a/Spencer", func(b *testing.B) { benchmarkSearch(b, acads1a(), Analysis{Method: Spencer}) })
	b.Run("acads-3a/Spencer/NonCircular", func(b *testing.B) {
		benchmarkSearch(b, acads3a(), Analysis{Method: Spencer, Surface: Search{Shape: NonCircular}})
	})
	b.Run("acads-3a/Wedge", func(b *testing.B) { benchmarkSearch(b, acads3a(), Analysis{Method: Wedge}) })
}

// surveyed is acads-1a with a ground line of that many points, none in line with its neighbours.
func surveyed(points int) Slope {
	s := acads1a()
	smooth := s.Section.Ground
	s.Section.Ground = nil
	for i := range points {
		x := 20 + 50*float64(i)/float64(points-1)
		s.Section.Ground = append(s.Section.Ground, Point{x, smooth.At(x) + 0.1*math.Sin(1.3*x) + 0.02*math.Sin(float64(i*i))})
	}
	return s
}

func BenchmarkSurveyedGround(b *testing.B) {
	for _, points := range []int{200, 2000} {
		b.Run(fmt.Sprint(points), func(b *testing.B) { benchmarkSearch(b, surveyed(points), Analysis{}) })
	}
}

package testkit

import (
	"math"
	"math/rand/v2"
	"time"
)

// Day is a simulated reading of rain, in mm, and of the head over a tip, in metres.
type Day struct {
	Time       time.Time
	Rain, Head float64
}

// Hillside simulates so many daily readings, the last at a time and after some dry days. Its ground is not of the
// kind that a forecast assumes: rain soaks in better in winter, and high water drains by its square.
func Hillside(seed uint64, count int, end time.Time) (days []Day) {
	random, head, wet := rand.New(rand.NewPCG(seed, 3)), 0.3, false
	for i := range count {
		d := Day{Time: end.Add(time.Duration(i+1-count) * 24 * time.Hour)}
		if wet = random.Float64() < map[bool]float64{true: 0.5, false: 0.2}[wet] && i < count-10; wet {
			d.Rain = math.Round(min(90, 13*random.ExpFloat64()))
		}
		head += 0.022*d.Rain*(1+0.2*math.Cos(2*math.Pi*float64(count-i)/365)) - 0.09*head - 0.03*head*head + 0.01*random.NormFloat64()
		d.Head = math.Round(1000*(0.5+head+0.003*random.NormFloat64())) / 1000
		days = append(days, d)
	}
	return days
}

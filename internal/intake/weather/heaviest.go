package weather

import (
	"math"
	"time"
)

// Heaviest is the most rain, in mm, that has ever fallen in a time: 422·hours^0.475 (Jennings 1950).
func Heaviest(in time.Duration) float64 { return 422 * math.Pow(max(in, time.Minute).Hours(), 0.475) }

// Package words writes numbers, times and names as people read them.
package words

import (
	"fmt"
	"math"
	"strings"
	"time"
)

// Figure writes a number to at least three significant digits, with no exponent.
func Figure(v float64) string {
	decimals := 0
	if size := math.Abs(v); size > 0 && size < 100 {
		decimals = min(6, 2-int(math.Floor(math.Log10(size))))
	}
	return fmt.Sprintf("%.*f", decimals, v)
}

// Significant rounds to four digits, so that noise in the last ones is no change of status.
func Significant(v float64) float64 {
	if v == 0 {
		return 0
	}
	scale := math.Pow(10, max(0, 3-math.Floor(math.Log10(math.Abs(v)))))
	return math.Round(v*scale) / scale
}

// Of turns a name such as "VerySlow" into "very slow".
func Of(name string) string {
	var out strings.Builder
	for i, r := range name {
		if i > 0 && r >= 'A' && r <= 'Z' {
			out.WriteByte(' ')
		}
		out.WriteRune(r)
	}
	return strings.ToLower(out.String())
}

// Clock writes a time to the minute, in UTC.
func Clock(t time.Time) string { return t.UTC().Format("2006-01-02 15:04 MST") }

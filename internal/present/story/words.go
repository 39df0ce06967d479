package story

import (
	"fmt"
	"strings"
	"time"
)

// Factor writes a factor of safety, or a dash for none.
func Factor(factor *float64) string {
	if factor == nil {
		return "-"
	}
	return fmt.Sprintf("%.3f", *factor)
}

// Quantity writes a value with its unit, or nothing for none.
func Quantity(value *float64, unit string) string {
	if value == nil {
		return ""
	}
	return fmt.Sprintf("%.6g %s", *value, unit)
}

// Sentence gives a message its full stop, and a capital unless it begins with a name.
func Sentence(text string) string {
	first, _, _ := strings.Cut(text, " ")
	switch first {
	case "factor", "the", "there", "no", "nothing", "analysis", "monitoring", "every", "range", "from", "alerts", "this", "a":
		text = strings.ToUpper(text[:1]) + text[1:]
	}
	return strings.TrimSuffix(text, ".") + "."
}

// Ago says how long before now a time was.
func Ago(t, now time.Time) string { return Length(max(0, now.Sub(t))) + " ago" }

// Length writes a duration roundly.
func Length(d time.Duration) string {
	switch {
	case d < 100*time.Second:
		return fmt.Sprintf("%.0f s", d.Seconds())
	case d < 100*time.Minute:
		return fmt.Sprintf("%.0f min", d.Minutes())
	case d < 48*time.Hour:
		return fmt.Sprintf("%.0f h", d.Hours())
	}
	return fmt.Sprintf("%.0f days", d.Hours()/24)
}

package draw

import (
	"strings"
	"testing"
	"time"
)

func TestARecordThatCrossesZeroIsDrawnWhole(t *testing.T) {
	from := time.Date(2026, 3, 1, 0, 0, 0, 0, time.UTC)
	chart := Chart{From: from, To: from.Add(time.Hour), Samples: []Sample{{from, -10, -10}, {from.Add(time.Minute), 40, 40}}}
	if drawn := string(chart.SVG()); !strings.Contains(drawn, `text-anchor="end">40<`) {
		t.Errorf("its axis does not reach 40: %s", drawn)
	}
}

package instrument

import (
	"fmt"
	"math"

	"github.com/slopewatch/slopewatch/internal/present/words"
	"github.com/slopewatch/slopewatch/sensors"
)

// In kPa: weather moves the air by less than gust + storm × √days, the eye of a hurricane aside, and
// seldom leaves it further than season from where it was.
const gust, storm, season = 1.0, 12.0, 3.0

// JudgeAir takes the next reading of a barometer. A wrong one moves every head that it corrects.
func (t *Track) JudgeAir(r *sensors.Reading) (believed bool) {
	if t.begin(r) {
		return false
	}
	if t.Good == nil {
		return t.believe(r)
	}
	change, _ := sensors.Convert(math.Abs(r.Value-t.Good.Value), r.Unit, "kPa")
	if change > gust+storm*math.Sqrt(r.Time.Sub(t.Good.Time).Hours()/24) || t.Doubt != nil && change > season {
		return t.doubt(r, Doubt{Reason: Leap, Message: fmt.Sprintf("it went from %s to %s at %s, faster than any weather", show(t.Good), show(r), words.Clock(r.Time))})
	}
	return t.believe(r)
}

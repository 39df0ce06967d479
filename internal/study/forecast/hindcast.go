package forecast

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/internal/study/recharge"
	"github.com/slopewatch/slopewatch/sensors"
)

// Issued is one reading that would have been forecast.
type Issued struct {
	Sensor string    `json:"sensor"`
	Issued time.Time `json:"issued"`
	Time   time.Time `json:"time"`
	Point
	// From is the reading at the time of issue, Read the one that came or NaN, and Rain the mm between them.
	From, Read, Rain float64 `json:"-"`
}

// Lead returns how many days ahead it looked.
func (i *Issued) Lead() int { return int(math.Round(i.Time.Sub(i.Issued).Hours() / 24)) }

// Trial is how one piezometer's forecasts would have fared.
type Trial struct {
	Name string `json:"name"`
	// Days counts those with a reading, and Forecast those of them that had a forecast.
	Days     int `json:"days"`
	Forecast int `json:"forecast"`
	// Causes say why the others had none.
	Causes []Cause `json:"causes,omitempty"`
	Scores []Score `json:"scores,omitempty"`
}

// Cause is one reason for no forecast, in the words of its first day.
type Cause struct {
	First   time.Time `json:"first"`
	Days    int       `json:"days"`
	Message string    `json:"message"`
}

// Score is of the forecasts at one lead whose outcomes were read.
type Score struct {
	Lead     int `json:"leadDays"`
	Outcomes int `json:"outcomes"`
	// Skill is 1 less the mean square error ÷ that of "no change".
	Skill float64 `json:"skill"`
	// Held is the share of outcomes within the band, and HeldInStorms that of the tenth with the most rain.
	Held         float64 `json:"held"`
	HeldInStorms float64 `json:"heldInStorms"`
}

// Hindcast issues, at the end of each day from a time on, what would have been forecast then. The rain that
// fell stands in for the weather forecast, and nothing else from after a time of issue is used.
func (r *Record) Hindcast(ctx context.Context, from time.Time) (issued []Issued, trials []Trial, err error) {
	issued = []Issued{}
	for i, l := range r.levels {
		if l == nil || r.plan.Sensors[i].Kind != sensors.Piezometer {
			continue
		}
		first, trial := len(issued), Trial{Name: r.plan.Sensors[i].Name}
		days := r.days(i, r.ends(i, max(r.rain.last.Unix(), r.Newest(i).Unix())))
		start, _ := slices.BinarySearchFunc(days, from, func(d recharge.Day, at time.Time) int { return d.End.Compare(at) })
		well := recharge.Well{Tip: l.Tip}
		err := well.Hindcast(ctx, days, start, func(today int, learner *recharge.Learner, cause error) {
			if !math.IsNaN(days[today].Head) {
				issued = append(issued, r.issueOn(i, days[today:], learner, cause, &trial)...)
			}
		})
		if err != nil {
			return nil, nil, err
		}
		if trial.Days == 0 {
			trial.note(from, "it has no believed reading, with rain before it, from that time on")
		}
		for _, lead := range []int{1, 3, Days} {
			if score := scoreOf(issued[first:], lead); score.Outcomes > 0 {
				trial.Scores = append(trial.Scores, score)
			}
		}
		trials = append(trials, trial)
	}
	return issued, trials, nil
}

// issueOn forecasts from the first of some days.
func (r *Record) issueOn(i int, days []recharge.Day, learner *recharge.Learner, cause error, trial *Trial) (issued []Issued) {
	today, ahead := &days[0], []recharge.Day(nil)
	// Later days end as later readings fall, which is not yet known. So they are cut anew, 24 hours each.
	for rain := rainfall(r.fallsSince(today.End.Unix())); len(ahead) < Days; {
		d := recharge.Day{End: today.End.Add(time.Duration(len(ahead)+1) * day)}
		d.Rain, _, d.Unsure = rain.between(d.End.Unix()-daySeconds, d.End.Unix())
		ahead = append(ahead, d)
	}
	ahead = recharge.RainOnly(ahead, Days)
	if trial.Days++; cause == nil {
		cause = learner.Doubt()
	}
	if cause != nil {
		trial.note(today.End, cause.Error())
		return nil
	} else if len(ahead) == 0 {
		trial.note(today.End, "the next day's rain is not known")
		return nil
	}
	trial.Forecast++
	total := 0.0
	for k, e := range learner.Issue(ahead) {
		read := math.NaN()
		if total += ahead[k].Rain; k+1 < len(days) {
			read = r.value(i, days[k+1].Head)
		}
		issued = append(issued, Issued{trial.Name, today.End, ahead[k].End, r.point(i, e), r.value(i, today.Head), read, total})
	}
	return issued
}

// note takes causes that differ only in their figures for one.
func (t *Trial) note(at time.Time, message string) {
	const alike = 24
	i := slices.IndexFunc(t.Causes, func(c Cause) bool {
		return c.Message[:min(alike, len(c.Message))] == message[:min(alike, len(message))]
	})
	if i < 0 {
		i, t.Causes = len(t.Causes), append(t.Causes, Cause{First: at.UTC(), Message: message})
	}
	t.Causes[i].Days++
}

func scoreOf(issued []Issued, lead int) Score {
	issued = slices.DeleteFunc(slices.Clone(issued), func(i Issued) bool { return i.Lead() != lead || math.IsNaN(i.Read) })
	slices.SortStableFunc(issued, func(a, b Issued) int { return cmp.Compare(b.Rain, a.Rain) })
	s, storms, missed, moved := Score{Lead: lead, Outcomes: len(issued)}, (len(issued)+9)/10, 0.0, 1e-12
	for k, i := range issued {
		held := one(i.Read >= i.Low && i.Read <= i.High)
		missed, moved = missed+(i.Read-i.Value)*(i.Read-i.Value), moved+(i.Read-i.From)*(i.Read-i.From)
		s.Held, s.HeldInStorms = s.Held+held/float64(len(issued)), s.HeldInStorms+held*one(k < storms)/float64(storms)
	}
	s.Skill = 1 - missed/moved
	return s
}

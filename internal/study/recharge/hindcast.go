package recharge

import (
	"context"
	"time"
)

// Well is one piezometer's model, kept up with its record.
type Well struct {
	// Tip is the head at which it is dry.
	Tip    float64
	model  *Model
	fitted time.Time
}

// refitAfter is how long a model serves. The blend learns every day.
const refitAfter = 182 * 24 * time.Hour

func (w *Well) due(days []Day) bool {
	return w.model == nil || days[len(days)-1].End.Sub(w.fitted).Abs() >= refitAfter
}

// Learn follows a record to its end, and first calibrates on it if that is due.
func (w *Well) Learn(ctx context.Context, days []Day) (*Learner, error) {
	return w.learn(ctx, days, len(days))
}

// learn stops after so many days, and uses only the rain of the rest.
func (w *Well) learn(ctx context.Context, days []Day, passed int) (*Learner, error) {
	if passed == 0 || w.due(days[:passed]) {
		model, err := fit(ctx, days[:passed], w.model)
		if err != nil {
			return nil, err
		}
		model.tip, w.model, w.fitted = w.Tip, model, days[passed-1].End
	}
	return w.model.follow(days, passed), nil
}

// Hindcast visits each day from one on with what was known by its end: a learner, or why there is none.
func (w *Well) Hindcast(ctx context.Context, days []Day, from int, visit func(day int, l *Learner, err error)) error {
	var l *Learner
	var err error
	for day := from; day < len(days) && ctx.Err() == nil; day++ {
		if l != nil && !w.due(days[:day+1]) {
			l.take(days[day])
			l.rehearse(days[day+1:])
		} else if l != nil || (day-from)%7 == 0 {
			l, err = w.learn(ctx, days, day+1)
		}
		visit(day, l, err)
	}
	return ctx.Err()
}

package controllers

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/types"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/intake/weather"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/notify/alerts"
	"github.com/slopewatch/slopewatch/internal/study/forecast"
)

// Forecasts are made off the way to an alert.
const (
	// A slope's forecast is made again after forecastShare for each slope of the fleet, from a minute up to an hour.
	forecastShare   = 3 * time.Second
	forecastTimeout = 10 * time.Minute
)

// forecasts is what all watches share.
type forecasts struct {
	computing sync.Mutex
	own       ownWeather
}

// forecasting is a watch's part. Its history belongs to the worker that has its turn.
type forecasting struct {
	// forecastPlan is the last that a forecast was booked for.
	forecastPlan *model.Plan
	history      rainHistory
	reimported   bool
}

// bookForecast needs the watch locked. An edit takes away a forecast that it may have made wrong.
func (r *Reconciler) bookForecast(w *watch) {
	if w.forecastPlan == w.plan || w.status.ObservedGeneration != w.plan.Generation {
		return
	}
	if old := w.status.Forecast; old != nil {
		w.status.Forecast = forecast.None(errors.New("it is being made"), r.config.Clock.Now())
		w.status.Forecast.Advisory = old.Advisory
	}
	if w.forecastPlan = w.plan; forecast.Possible(w.plan) || w.plan.Spec.Forecast != nil || w.status.Forecast != nil {
		r.queue.Add(forecastingRain, w.key, 0, 0)
	}
}

func (r *Reconciler) refreshForecast(ctx context.Context, key types.NamespacedName, _ func()) {
	w := r.lookUp(key)
	if w == nil {
		return
	}
	w.mu.Lock()
	plan := w.plan
	if w.reimported {
		w.history, w.reimported = rainHistory{}, false
	}
	w.mu.Unlock()
	r.forecasts.own.want(w.key, forecast.RulesOf(plan).Topic)
	patience, cancel := context.WithTimeout(ctx, forecastTimeout)
	defer cancel()
	f, took := r.forecastOf(patience, w, plan)
	if ctx.Err() != nil {
		return
	} else if patience.Err() != nil {
		f = forecast.None(fmt.Errorf("it took more than %s", forecastTimeout), r.config.Clock.Now())
	}
	if f != nil && r.advise(w, plan, f) {
		r.queue.Add(forecastingRain, w.key, 0, min(time.Hour, max(time.Minute, 20*took, time.Duration(r.size())*forecastShare)))
	}
}

// forecastOf also returns how long it computed. It returns nil if an edit has overtaken the plan.
func (r *Reconciler) forecastOf(ctx context.Context, w *watch, plan *model.Plan) (*v1alpha1.RainForecast, time.Duration) {
	now := r.config.Clock.Now()
	if !forecast.Possible(plan) {
		w.history = rainHistory{}
		return forecast.None(cmp.Or(plan.Fault, plan.ForecastFault(), forecast.ErrNoSensors), now), 0
	}
	if err := r.readRainHistory(ctx, w, plan, now); err != nil {
		return forecast.None(fmt.Errorf("the stored readings cannot be read: %.200w", err), now), 0
	}
	rain, missing := r.weatherFor(ctx, plan, now)
	r.forecasts.computing.Lock()
	defer r.forecasts.computing.Unlock()
	r.giveWay(ctx)
	start, status := time.Now(), w.view().Status
	if status.ObservedGeneration != plan.Generation {
		return nil, 0
	}
	present := w.history.record.At(ctx, &status, r.config.Clock.Now())
	present.Deaf(func(sensor, message string) {
		w.monitor.Unresponsive(sensor, message, r.config.Clock.Now())
		r.enqueue(w.key, 0)
	})
	if missing != nil {
		return present.Look(ctx, nil, missing), time.Since(start)
	}
	f := present.Look(ctx, &forecast.Scenario{Spells: rain.Spells, Uncertain: true}, nil)
	f.Source = rain.Source
	return f, time.Since(start)
}

func (r *Reconciler) weatherFor(ctx context.Context, plan *model.Plan, now time.Time) (*weather.Forecast, error) {
	switch rules, site := forecast.RulesOf(plan), plan.Spec.Site; {
	case rules.Topic != "":
		return r.forecasts.own.get(rules.Topic, now)
	case rules.Service != "":
		return r.config.Weather.Get(ctx, weather.Service(rules.Service), *site.Latitude, *site.Longitude, now)
	}
	return nil, errors.New("no weather service is set")
}

// advise puts a forecast in force, and raises or withdraws its advisory. It says whether another will be needed.
func (r *Reconciler) advise(w *watch, plan *model.Plan, f *v1alpha1.RainForecast) (again bool) {
	w.telling.Lock()
	defer w.telling.Unlock()
	slope := w.view()
	if w.gone || slope.Status.ObservedGeneration != plan.Generation {
		return false
	}
	standing := advisoryOf(&slope.Status)
	told := forecast.Advise(plan, f, standing, slope.Status.State)
	if slope.Status.Forecast = f; !forecast.Possible(plan) && plan.Spec.Forecast == nil && f.Advisory == nil {
		slope.Status.Forecast = nil
	}
	if told != nil {
		alert := alerts.Advisory(slope, *told, cmp.Or(f.Advisory, standing).State)
		slope.Status.AssessedTime = new(metav1.NewMicroTime(r.config.Clock.Now()))
		r.config.Alerts.Raise(string(w.uid), withMemory(&slope.Status, w.checkpoint), alert)
		r.note(slope, alert)
	}
	r.publish(w, &slope.Status)
	return forecast.Possible(plan) || f.Advisory != nil
}

func advisoryOf(status *v1alpha1.SlopeStatus) *v1alpha1.Advisory {
	return cmp.Or(status.Forecast, &v1alpha1.RainForecast{}).Advisory
}

// standingAdvisory returns a slope's advisory as it was told.
func standingAdvisory(slope *v1alpha1.Slope, a *v1alpha1.Advisory) alerts.Alert {
	return alerts.Advisory(slope, v1alpha1.Alert{
		ID: a.ID, Time: a.Time, Subject: v1alpha1.Forecasts, Reason: string(a.State) + "Forecast", State: slope.Status.State, Message: a.Message,
	}, a.State)
}

package simulator

import (
	"fmt"
	"strings"
)

func (r *run) traceEvent(e event) {
	if r.trace == nil {
		return
	}
	text := e.describe()
	for _, d := range e.deliveries {
		const mostChannels = 3
		text += fmt.Sprintf("; %s of tick %d: %.6g", d.instrument.Name, d.tick, d.values[:min(len(d.values), mostChannels)])
	}
	fmt.Fprintf(r.trace, "%s: %s\n", r.clock(r.now), text)
}

func (r *run) traceObservation() {
	if r.trace == nil {
		return
	}
	latest := r.latest()
	var details []string
	for _, a := range latest.status.Alarms {
		details = append(details, alarm{cause: a.Cause, source: a.Source, state: a.State}.String())
	}
	for _, sensor := range latest.status.Sensors {
		if isUnsound(sensor) {
			details = append(details, fmt.Sprintf("%s is %s", sensor.Name, sensor.Health))
		}
	}
	fmt.Fprintf(r.trace, "    %s: %s [%s] %s\n", r.clock(r.now), latest.status.State, strings.Join(details, ", "), latest.status.Message)
	for _, alert := range latest.sent {
		fmt.Fprintf(r.trace, "        alert %s %s: %s\n", alert.Reason, alert.Cause, alert.Message)
	}
}

package simulator

import (
	"fmt"
	"io"
	"runtime/debug"
	"slices"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
)

// Violation is a law that a run broke.
type Violation struct {
	// Clause is the law's number and the part of it, such as "1/margin-and-hold".
	Clause string
	At     time.Time
	Detail string
}

// Result is what came of one scenario.
type Result struct {
	// Violations has the first of each clause.
	Violations []Violation
	// SensorYears is the simulated time times the number of instruments, without the twin's.
	SensorYears float64
	// Raised and Cleared count the alarms, which shows that the laws had something to judge.
	Raised  int
	Cleared int
}

// Broke returns the violation of a clause, if there is one.
func (r Result) Broke(clause string) (Violation, bool) {
	index := slices.IndexFunc(r.Violations, func(v Violation) bool { return v.Clause == clause })
	if index < 0 {
		return Violation{}, false
	}
	return r.Violations[index], true
}

// Check runs a scenario and its twin, and holds both to the laws. It writes each step to trace, unless that is nil.
func Check(s *Scenario, trace io.Writer) (result Result) {
	defer func() {
		cause := recover()
		if cause != nil {
			result.Violations = append(result.Violations, Violation{Clause: "0/panic", At: origin, Detail: fmt.Sprintf("%v\n%s", cause, debug.Stack())})
		}
	}()
	main := newJudge(s, &result, trace)
	twinScenario := s.twin()
	if len(twinScenario.Incidents) < len(s.Incidents) {
		if trace != nil {
			fmt.Fprintln(trace, "The twin is not traced. To see it, remove the incidents that it does not have.")
		}
		main.twin = newJudge(twinScenario, &result, nil)
		main.twin.factors = main.factors
		main.twin.label = "in the twin, "
		main.twin.playAll()
	}
	main.playAll()
	main.law6SameMovementSameAlarm()
	const year = 365.25 * float64(day)
	result.SensorYears = float64(len(s.Instruments)) * float64(main.now.Sub(origin)) / year
	return result
}

// judge holds one run to the laws, as it goes.
type judge struct {
	*run
	result *Result
	label  string
	// twin has been played to its end. It is nil for a run that is its own twin.
	twin *judge

	active  []raising
	notices map[notice]noticeState
	// worstNotified is the worst state that an alert has told of, present or past.
	worstNotified v1alpha1.State
	// undisturbed are the runs that leave out the disturbances from some event on.
	undisturbed map[int]*run
	// histories counts those that have been worked out.
	histories int
	// wasBehind says that some reading was overdue at the last observation.
	wasBehind bool
	rounds    int
}

func newJudge(s *Scenario, result *Result, trace io.Writer) *judge {
	j := &judge{
		run:           newRun(scriptOf(s)),
		result:        result,
		notices:       map[notice]noticeState{},
		worstNotified: v1alpha1.Stable,
		undisturbed:   map[int]*run{},
	}
	j.judge = j
	j.trace = trace
	return j
}

// step applies the laws to the latest observation.
func (j *judge) step() {
	before := len(j.active)
	cleared := j.followAlarms()
	j.result.Cleared += len(cleared)
	j.result.Raised += len(j.active) - before + len(cleared)
	for _, a := range cleared {
		if j.isClearedByPeople(a) {
			continue
		}
		if j.law2EditsAndRestartsClearNothing(a) {
			j.law1NoAlarmClearsWithoutEvidence(a)
		}
	}
	j.law3LiveIsNoBetterThanHistory(len(cleared) > 0)
	j.law3PastAlertsAgreeWithHistory()
	j.law4EveryNewCauseNotifies()
	j.law5DangerIsNeverStable()
	j.law7QuietWorldRaisesNoCritical()
}

// takeStock applies the laws that need all readings to have arrived.
func (j *judge) takeStock(kind eventKind) {
	if kind == endOfTrouble {
		j.law3HistoryEqualsTheTwins()
		j.law4PastDangerNotifies()
		return
	}
	j.rounds++
	j.law8RecoveryEndsInStable()
}

// violate records the first violation of each clause.
func (j *judge) violate(clause, detail string) {
	_, known := j.result.Broke(clause)
	if known {
		return
	}
	j.result.Violations = append(j.result.Violations, Violation{Clause: clause, At: j.now, Detail: j.label + detail})
	if j.trace != nil {
		fmt.Fprintf(j.trace, "            !!! law %s: %s\n", clause, detail)
	}
}

// previous is the observation before the latest. It exists whenever an alarm has cleared.
func (j *judge) previous() *observation { return &j.observations[len(j.observations)-2] }

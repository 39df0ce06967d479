package simulator

import (
	"flag"
	"fmt"
	"maps"
	"os"
	"runtime"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"pgregory.net/rapid"
)

var (
	seedCount = flag.Int("seeds", 200, "how many seeds to run")
	firstSeed = flag.Int("first", 1, "the first seed")
	survey    = flag.Bool("survey", false, "go on after a failure, and count the failures of each clause")
	brief     = flag.Bool("brief", false, "name the first failure, and tell no story")
	stories   = flag.Int("stories", 0, "in a survey, tell the stories of this many seeds for each clause")
	onlySeed  = flag.Int("seed", 0, "run this seed alone")
	clause    = flag.String("clause", "", "count only the clauses that begin like this, such as 1/ or 5/water")
	traced    = flag.Bool("trace", false, "with -seed, print each step")
	pruned    = flag.Bool("pruned", false, "with -trace, trace the shortest story in place of the whole run")
)

func TestSimulation(t *testing.T) {
	// The runs make much garbage and keep little, so fewer collections save a fifth of the time.
	defer debug.SetGCPercent(debug.SetGCPercent(1000))
	seeds := *seedCount
	switch {
	case *onlySeed > 0:
		runOneSeed(t, *onlySeed)
		return
	case testing.Short():
		seeds = min(seeds, 20)
	}
	began := time.Now()
	total := runSeeds(*firstSeed, seeds)
	fmt.Printf("%d runs, %.0f simulated sensor-years, %d alarms raised and %d cleared, in %s\n",
		total.runs, total.sensorYears, total.raised, total.cleared, time.Since(began).Round(time.Second))
	if len(total.failures) == 0 {
		return
	}
	if *survey {
		total.printSurvey()
		t.Fatalf("%d clauses were broken", len(total.failures))
	}
	seed, broken := total.firstFailure()
	if *brief {
		t.Fatalf("seed %d breaks law %s", seed, broken)
	}
	t.Fatalf("seed %d breaks law %s\n%s\nTo see each step: go test ./internal/simulator -run Simulation -v -seed %d -trace",
		seed, broken, tell(shrink(t, seed, broken), broken), seed)
}

// tally sums up many runs.
type tally struct {
	runs, raised, cleared int
	sensorYears           float64
	// failures has the seeds that broke each clause.
	failures map[string][]int
}

func chosen(result Result) []Violation {
	return slices.DeleteFunc(result.Violations, func(v Violation) bool { return !strings.HasPrefix(v.Clause, *clause) })
}

// runSeeds takes seeds in order, on every core. It finishes each that it has begun, so the lowest seed
// that fails is always found.
func runSeeds(first, count int) tally {
	total := tally{failures: map[string][]int{}}
	var mu sync.Mutex
	var begun atomic.Int64
	var stop atomic.Bool
	var workers sync.WaitGroup
	for range runtime.GOMAXPROCS(0) {
		workers.Go(func() {
			for !stop.Load() {
				seed := first + int(begun.Add(1)) - 1
				if seed >= first+count {
					return
				}
				result := Check(ScenarioOf(seed), nil)
				mu.Lock()
				total.add(seed, result)
				stop.Store(len(total.failures) > 0 && !*survey)
				mu.Unlock()
			}
		})
	}
	workers.Wait()
	return total
}

func (t *tally) add(seed int, result Result) {
	t.runs++
	t.raised += result.Raised
	t.cleared += result.Cleared
	t.sensorYears += result.SensorYears
	for _, v := range chosen(result) {
		t.failures[v.Clause] = append(t.failures[v.Clause], seed)
		slices.Sort(t.failures[v.Clause])
	}
}

func (t *tally) clauses() []string { return slices.Sorted(maps.Keys(t.failures)) }

func (t *tally) firstFailure() (seed int, broken string) {
	broken = slices.MinFunc(t.clauses(), func(a, b string) int { return t.failures[a][0] - t.failures[b][0] })
	return t.failures[broken][0], broken
}

func (t *tally) printSurvey() {
	const examples = 12
	for _, broken := range t.clauses() {
		seeds := t.failures[broken]
		fmt.Printf("%-30s %5d runs, such as %v\n", broken, len(seeds), seeds[:min(len(seeds), examples)])
	}
	for _, broken := range t.clauses() {
		seeds := t.failures[broken]
		for _, seed := range seeds[:min(len(seeds), *stories)] {
			fmt.Printf("\nSeed %d. %s", seed, tell(ScenarioOf(seed), broken))
		}
	}
}

// tell prunes a scenario that breaks a clause, and returns its story.
func tell(s *Scenario, broken string) string {
	s = Prune(s, broken)
	violation, _ := Check(s, nil).Broke(broken)
	return Story(s, violation)
}

func runOneSeed(t *testing.T, seed int) {
	s := ScenarioOf(seed)
	violations := chosen(Check(s, nil))
	switch {
	case *traced && *pruned && len(violations) > 0:
		Check(Prune(s, violations[0].Clause), os.Stdout)
	case *traced:
		fmt.Print(s.setting())
		Check(s, os.Stdout)
	}
	for _, v := range violations {
		t.Errorf("seed %d breaks law %s\n%s", seed, v.Clause, tell(s, v.Clause))
	}
}

// shrink has rapid simplify a seed's scenario, values included, for as long as -rapid.shrinktime allows.
func shrink(t *testing.T, seed int, broken string) *Scenario {
	for name, value := range map[string]string{"rapid.seed": strconv.Itoa(seed), "rapid.checks": "5", "rapid.nofailfile": "true"} {
		err := flag.Set(name, value)
		if err != nil {
			t.Fatal(err)
		}
	}
	simplest := ScenarioOf(seed)
	// rapid ends by running the simplest failure once more.
	rapid.Check(quietTest{T: t}, func(attempt *rapid.T) {
		s := scenarios.Draw(attempt, "scenario")
		_, isBroken := Check(s, nil).Broke(broken)
		if isBroken {
			simplest = s
			attempt.FailNow()
		}
	})
	return simplest
}

// quietTest keeps rapid from reporting the failure, which reads better as a story.
type quietTest struct{ *testing.T }

func (quietTest) Logf(string, ...any)   {}
func (quietTest) Errorf(string, ...any) {}
func (quietTest) Failed() bool          { return false }

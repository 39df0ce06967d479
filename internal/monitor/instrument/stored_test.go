package instrument

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"hash/crc32"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/slopewatch/slopewatch/internal/monitor/movement"
	"github.com/slopewatch/slopewatch/sensors"
)

// checkpoint is what a restart keeps of an instrument.
type checkpoint struct {
	Track    Track
	Findings Displacement
	Record   []byte
}

// save leaves out the profiles of the track's readings.
func (g *rig) save(budget int) []byte {
	saved := checkpoint{Track: g.track, Findings: g.Displacement, Record: g.MarshalRecord(budget)}
	for _, r := range []**sensors.Reading{&saved.Track.Good, &saved.Track.Latest} {
		if *r != nil {
			*r = new(**r)
			(*r).Profile = nil
		}
	}
	text, err := json.Marshal(saved)
	if err != nil {
		g.t.Fatal(err)
	}
	return text
}

func (g *rig) load(text []byte) {
	var saved checkpoint
	if err := json.Unmarshal(text, &saved); err != nil {
		g.t.Fatal(err)
	}
	g.track = saved.Track
	g.Displacement = saved.Findings
	if err := g.UnmarshalRecord(saved.Record); err != nil {
		g.t.Fatal(err)
	}
}

func (g *rig) restart(budget int) { g.load(g.save(budget)) }

// eventful returns a source of readings from ground that creeps, runs, turns and leaps, by an
// instrument that has outliers, hangs, reads 0, loses depths and sends bursts.
func eventful(g *rig, random *rand.Rand) func() *sensors.Reading {
	interval := readEvery[random.IntN(len(readEvery))].Hours() / 24
	undated := random.IntN(4) == 0
	var day, velocity, growth, heading float64
	var moved planar
	var hung int
	var last sensors.Sample
	return func() *sensors.Reading {
		step := interval * (0.9 + 0.2*random.Float64())
		if undated && random.IntN(3) == 0 {
			step = 0.01 / 86400
		}
		day += step
		switch random.IntN(150) {
		case 0, 1:
			velocity, growth = 0, 0
		case 2, 3, 4:
			velocity = math.Pow(100, random.Float64()) / 10 / interval
			growth = 0.1 * float64(random.IntN(2))
		case 5:
			heading = 360 * random.Float64()
		case 6:
			moved = moved.plus(towards(heading, 200*random.Float64()))
		case 7:
			hung = random.IntN(30)
		}
		velocity = min(velocity*(1+growth), 30/interval)
		moved = moved.plus(towards(heading, velocity*step))
		sample := g.sampleAt(moved)
		switch fault := random.IntN(100); {
		case hung > 0 && day > step:
			hung--
			sample = last
		case fault == 0:
			sample = g.sampleAt(moved.plus(towards(360*random.Float64(), 80)))
		case fault == 1:
			sample.Value = 0
			clear(sample.Axes)
			clear(sample.Tilts)
		case fault == 2 && sample.Profile != nil:
			sample.Profile = sample.Profile[:5+random.IntN(4)]
		case fault == 3:
			sample.TiltsB = nil
		}
		last = sample
		sample.Undated = undated
		return g.reading(day, sample)
	}
}

func TestARestoredRecordJudgesAsIfItHadNeverStopped(t *testing.T) {
	for _, kind := range allKinds {
		for seed := range uint64(8) {
			random := rand.New(rand.NewPCG(seed, 7))
			steady, restarted := newRig(t, kind, 0.3*float64(seed%3)), newRig(t, kind, 0)
			next := eventful(steady, random)
			for i := range 600 {
				r := next()
				wasValid := steady.judge(r)
				isValid := restarted.judge(r)
				want, got := steady.save(math.MaxInt), restarted.save(math.MaxInt)
				if wasValid != isValid || !bytes.Equal(got, want) {
					t.Fatalf("%s, seed %d, reading %d:\n got %.1500s\nwant %.1500s", kind.name, seed, i, got, want)
				}
				if i < 10 || random.IntN(3) == 0 {
					restarted.load(got)
				}
			}
		}
	}
}

func TestACloneSharesNothingThatChanges(t *testing.T) {
	for _, kind := range allKinds {
		g := newRig(t, kind, 0.3)
		next := eventful(g, rand.New(rand.NewPCG(1, 7)))
		for range 10 {
			clone := g.Clone()
			before := clone.MarshalRecord(math.MaxInt)
			for range 50 {
				g.judge(next())
			}
			if !bytes.Equal(clone.MarshalRecord(math.MaxInt), before) {
				t.Fatalf("%s: the clone has changed", kind.name)
			}
		}
	}
}

func TestAThinnedRecordFitsAndShowsALargeMovementAtOnce(t *testing.T) {
	for _, c := range []struct {
		kind             simulatedKind
		readings, budget int
	}{
		{kind: simulatedExtensometer(), readings: 20_000, budget: 1000},
		{kind: simulatedPoint(), readings: 20_000, budget: 1000},
		{kind: simulatedChain(200), readings: 2000, budget: 8000},
		{kind: simulatedProfile("profile", "mm", 1, 1, 350), readings: 1000, budget: 8000},
		{kind: simulatedProbe("probe", true, 350), readings: 500, budget: 8000},
		{kind: simulatedProbe("probe with a tight budget", true, 350), readings: 500, budget: 3500},
	} {
		t.Run(c.kind.name, func(t *testing.T) {
			creep := func(day float64) planar { return planar{day, day / 2} }
			end := float64(c.readings) / 24
			g := newRig(t, c.kind, 0.1).watch(0, end, time.Hour, creep)
			size := len(g.MarshalRecord(c.budget))
			t.Logf("%d readings take %d bytes, and %d within the budget", c.readings, len(g.MarshalRecord(math.MaxInt)), size)
			if size == 0 || size > c.budget {
				t.Fatalf("it takes %d bytes", size)
			}
			velocity := g.Motion.Velocity
			for day := end; day < end+3; day += 0.25 {
				g.restart(c.budget)
				g.watch(day, day+0.24, time.Hour, creep)
			}
			if g.began != [3]float64{} || math.Abs(g.Motion.Velocity/velocity-1) > 0.3 {
				t.Errorf("creep gives levels on days %g, and %.2f mm a day", g.began, g.Motion.Velocity/perDay)
			}
			for _, want := range []movement.Level{movement.Warning, movement.Critical} {
				g.restart(c.budget)
				day := end + 3 + float64(want)/24
				g.send(day, g.sampleAt(creep(day).plus(planar{300, 0})))
				if g.Episode.Level() != want {
					t.Errorf("a collapse gives level %d, want %d", g.Episode.Level(), want)
				}
			}
		})
	}
}

func TestWithNoRecordTheFindingsStand(t *testing.T) {
	moved := func(day float64) planar { return planar{8 * day, 0} }
	for _, kind := range allKinds {
		g := newRig(t, kind, 0.1).watch(0, 20, 24*time.Hour, moved)
		g.restart(0)
		g.watch(20, 22, 24*time.Hour, moved)
		if g.Readings() != 2 || g.suspect || math.Abs(g.Motion.Velocity/perDay-8) > 1 {
			t.Errorf("%s: %+v, %+v", kind.name, g.Motion, g.track.Doubt)
		}
	}
}

func TestADamagedRecordIsAnError(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, kind := range allKinds {
		g := newRig(t, kind, 0.1).watch(0, 5, time.Hour, stillGround)
		data := g.MarshalRecord(math.MaxInt)
		for range 300 {
			damaged := bytes.Clone(data)
			damaged[random.IntN(len(data))] ^= byte(1 + random.IntN(255))
			var d Displacement
			if d.UnmarshalRecord(damaged) == nil || d.UnmarshalRecord(data[:1+random.IntN(len(data)-1)]) == nil || d.Readings() > 0 {
				t.Fatalf("%s: damage is not found", kind.name)
			}

			// Damage that the checksum misses may be read, but must not panic.
			body := damaged[:len(damaged)-crc32.Size]
			if d.UnmarshalRecord(binary.LittleEndian.AppendUint32(body, crc32.ChecksumIEEE(body))) == nil {
				track := g.track
				d.Judge(&track, &g.sensor, defaultRules, g.reading(6, g.sampleAt(planar{})))
			}
		}
	}
}

// The files were written by the first release that had the format, after 100 hours at 20 mm a day.
// They must never be written again: a new version of the format gets new files.
func TestRecordsOfVersion1AreStillRead(t *testing.T) {
	moved := func(day float64) planar { return planar{20 * day, 0} }
	for _, kind := range []simulatedKind{simulatedExtensometer(), simulatedPoint(), simulatedChain(casingDepths)} {
		path := filepath.Join("testdata", "record-1-"+strings.ReplaceAll(kind.name, " ", "-")+".bin")
		g := newRig(t, kind, 0.1)
		data, err := os.ReadFile(path)
		if err == nil {
			err = g.UnmarshalRecord(data)
		}
		if err != nil {
			t.Fatal(err)
		}
		g.send(100.0/24, g.sampleAt(moved(100.0/24)))
		if g.Readings() != 101 || math.Abs(g.Motion.Velocity/perDay-20) > 1 {
			t.Errorf("%s has %d readings, and %+v", kind.name, g.Readings(), g.Motion)
		}
	}
}

func TestAnEventfulRecordAlwaysFitsItsBudget(t *testing.T) {
	for _, c := range []struct {
		kind   simulatedKind
		budget int
	}{
		{kind: simulatedExtensometer(), budget: 1000},
		{kind: simulatedPoint(), budget: 1000},
		{kind: simulatedProbe("probe", true, 350), budget: 8000},
	} {
		for seed := range uint64(3) {
			g := newRig(t, c.kind, 0.5)
			next := eventful(g, rand.New(rand.NewPCG(seed, 7)))
			for i := range 1200 {
				g.judge(next())
				if i%20 == 0 && g.MarshalRecord(c.budget) == nil {
					t.Fatalf("%s, seed %d: reading %d does not fit", c.kind.name, seed, i)
				}
			}
		}
	}
}

package solver

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"
)

// drawing makes simulated sections of the kinds that engineers meet.
type drawing struct {
	*rand.Rand
	Slope
}

func (d *drawing) between(low, high float64) float64 { return low + (high-low)*d.Float64() }

func (d *drawing) soil(name string, cohesion, friction [2]float64) {
	d.Materials = append(d.Materials, Material{Name: name, UnitWeight: d.between(17, 21), Cohesion: d.between(cohesion[0], cohesion[1]), FrictionAngle: d.between(friction[0], friction[1])})
}

func (d *drawing) layer(material string, below Line) {
	if d.Section.Layers == nil {
		d.Section.Layers = []Layer{{Material: d.Materials[0].Name}}
	}
	d.Section.Layers = append(d.Section.Layers, Layer{Material: material, Below: below})
}

// extend carries the ground on by a run and a rise.
func (d *drawing) extend(run, rise float64) Point {
	if d.Section.Ground == nil {
		d.Section.Ground = Line{{0, 50}}
	}
	last := d.Section.Ground.last()
	d.Section.Ground = append(d.Section.Ground, Point{last.X + run, last.Y + rise})
	return d.Section.Ground.last()
}

// face draws one slope of stiff soil between flats.
func (d *drawing) face(leastRun, mostRun float64) (toe, crest Point, height float64) {
	height = d.between(6, 20)
	d.soil("soil", [2]float64{5, 25}, [2]float64{24, 35})
	toe, crest = d.extend(2*height, 0), d.extend(height*d.between(leastRun, mostRun), height)
	d.extend(4*height, d.between(0, 1))
	d.Section.Bottom = toe.Y - 1.5*height
	return toe, crest, height
}

func (d *drawing) table(toe, crest Point) {
	top := toe.Y + d.between(0, 0.6)*(crest.Y-toe.Y)
	d.Water.Table = Line{{0, toe.Y - 0.3}, {toe.X, toe.Y - 0.3}, {crest.X, top}}
}

func (d *drawing) seam(folds float64) {
	toe, crest, height := d.face(1.2, 2.5)
	d.soil("seam", [2]float64{0, 5}, [2]float64{9, 18})
	dip, at, wave, phase := d.between(-0.05, 0.25), toe.Y+height*d.between(-0.4, 0.3), height*d.between(2, 5), d.between(0, 6)
	var line Line
	for i := range 25 {
		x := d.Section.Ground.last().X * float64(i) / 24
		line = append(line, Point{x, at + dip*(x-toe.X) + folds*height*math.Sin(2*math.Pi*x/wave+phase)})
	}
	d.layer("seam", line)
	d.layer("soil", raised(line, -d.between(0.1, 0.8)))
	d.table(toe, crest)
}

var kinds = []struct {
	name string
	draw func(*drawing)
}{
	{"benched cut", func(d *drawing) {
		d.soil("soil", [2]float64{5, 20}, [2]float64{25, 34})
		d.soil("rock", [2]float64{20, 60}, [2]float64{30, 38})
		toe, crest := d.extend(25, 0), Point{}
		for range 2 + d.IntN(4) {
			height := d.between(4, 9)
			crest = d.extend(height*d.between(0.6, 1.6), height)
			d.extend(d.between(3, 7), 0)
		}
		d.extend(50, 2)
		d.layer("rock", Line{{0, d.between(toe.Y, crest.Y) - 5}, {crest.X, d.between(toe.Y, crest.Y)}})
		d.Section.Bottom = 30
		d.table(toe, crest)
	}},
	{"fill on soft clay", func(d *drawing) {
		d.soil("fill", [2]float64{0, 8}, [2]float64{30, 38})
		d.soil("clay", [2]float64{12, 35}, [2]float64{})
		d.soil("sand", [2]float64{}, [2]float64{33, 38})
		height := d.between(3, 8)
		d.extend(35, 0)
		d.extend(height*d.between(2, 3), height)
		d.extend(d.between(10, 30), 0)
		d.extend(height*d.between(2, 3), -height)
		end := d.extend(35, 0)
		d.layer("clay", Line{{0, 50}, {end.X, 50}})
		d.layer("sand", Line{{0, 50 - d.between(2, 12)}, {end.X, 50 - d.between(2, 12)}})
		d.Section.Bottom = 30
	}},
	{"hillside with a small cut", func(d *drawing) {
		d.soil("colluvium", [2]float64{4, 12}, [2]float64{29, 37})
		d.soil("rock", [2]float64{40, 70}, [2]float64{38, 38})
		d.Materials[1].Bedrock = d.IntN(2) == 0
		pieces, gradient, length := 10+d.IntN(50), d.between(0.2, 0.45), d.between(300, 800)
		road, natural := 2+d.IntN(pieces-4), Line{{0, 50}}
		for i := range pieces {
			if i == road {
				width := d.between(6, 9)
				d.extend(width, 0)
				d.extend(d.between(1, 2), (width+1.5)*gradient)
			}
			natural = append(natural, d.extend(length/float64(pieces), length/float64(pieces)*(gradient+d.between(-0.04, 0.04))))
		}
		depth := d.between(5, 9)
		d.layer("rock", raised(natural, -depth))
		d.Water.Table, d.Section.Bottom = raised(natural, -depth*d.between(0.75, 1)), 10
	}},
	{"inclined seam", func(d *drawing) { d.seam(0) }},
	{"folded seam", func(d *drawing) { d.seam(d.between(0.04, 0.15)) }},
	{"lenses", func(d *drawing) {
		toe, crest, height := d.face(1.5, 2.5)
		d.Section.Layers = []Layer{{Material: "soil"}}
		for i := range 1 + d.IntN(3) {
			name := fmt.Sprint("lens ", i)
			if d.IntN(2) == 0 {
				d.soil(name, [2]float64{12, 35}, [2]float64{})
			} else {
				d.soil(name, [2]float64{}, [2]float64{9, 16})
			}
			middle := Point{d.between(toe.X, crest.X+height/2), toe.Y + height*d.between(-0.3, 0.6)}
			half, thick, dip := height*d.between(0.4, 1.4), d.between(0.3, 0.8), d.between(-0.15, 0.15)
			lens := Layer{Material: name}
			for k := range 8 {
				sin, cos := math.Sincos(float64(k) * math.Pi / 4)
				lens.Polygon = append(lens.Polygon, Point{middle.X + half*cos, middle.Y + thick*sin + dip*half*cos})
			}
			d.Section.Layers = append(d.Section.Layers, lens)
		}
		d.table(toe, crest)
	}},
	{"canal", func(d *drawing) {
		d.soil("bank", [2]float64{3, 12}, [2]float64{24, 32})
		d.soil("base", [2]float64{3, 20}, [2]float64{18, 30})
		height, depth := d.between(3, 9), d.between(2, 4)
		toe := d.extend(20, 0)
		d.extend(height*d.between(1.5, 2.5), height)
		from := d.extend(4, 0)
		d.extend(1.5*depth, -depth)
		d.extend(6, 0)
		hill := d.between(depth+2, 15)
		to := d.extend(hill*d.between(1.5, 2.5), hill)
		d.extend(30, 3)
		d.layer("base", Line{{0, 49}, {to.X, 52}})
		d.Water.Pools = []Pool{{from.X, to.X, from.Y - d.between(0.5, depth)}}
		d.Water.Table, d.Water.Soaked, d.Section.Bottom = Line{{0, toe.Y - 1}, {to.X, toe.Y + 1}}, d.Water.Pools, 35
	}},
	{"artesian ground", func(d *drawing) {
		toe, crest, height := d.face(2, 4)
		d.soil("sand", [2]float64{}, [2]float64{34, 38})
		roof := height * d.between(0.3, 0.8)
		d.layer("sand", Line{{0, toe.Y - roof}, {crest.X, toe.Y - roof*d.between(0.7, 1.2)}})
		d.table(toe, crest)
		over := roof * d.between(0.1, 0.5)
		d.Water.Aquifers = []Aquifer{{"sand", []string{"sand"}, Line{{toe.X, toe.Y + over}, {crest.X, toe.Y + over + height/2}}}}
	}},
	{"supports", func(d *drawing) {
		toe, crest, height := d.face(0.1, 0.8)
		rows, kind := math.Ceil(height/3), d.IntN(3)
		for i := 0.5; i < rows; i++ {
			head := toward(toe, crest, i/rows)
			end := Point{head.X + 0.9*height + 5, head.Y - (0.9*height+5)/4}
			if kind == 0 {
				d.Nails = append(d.Nails, Nail{head, end, 30, Support{250, 1.5, Passive}})
			} else {
				d.Anchors = append(d.Anchors, Anchor{head, end, 5, Support{25 * height, 2.5, Active}})
			}
		}
		if kind == 2 {
			d.Piles = []Pile{{toe.X - 1, height / 2, Support{300, 2, Passive}}}
		}
	}},
	{"loads", func(d *drawing) {
		toe, crest, height := d.face(1, 2.5)
		d.soil("clay", [2]float64{3 * height, 6 * height}, [2]float64{})
		d.layer("clay", Line{{0, toe.Y + height*d.between(-0.5, 0.6)}, {crest.X, toe.Y + height*d.between(-0.5, 0.6)}})
		from, load := crest.X+d.between(0.5, height), d.between(20, 200)
		d.Surcharges = []Surcharge{{from, from + d.between(2, 10), load, load}}
	}},
}

func drawSection(seed int) (string, Slope) {
	kind, d := kinds[seed%len(kinds)], drawing{Rand: rand.New(rand.NewPCG(uint64(seed), 12))}
	kind.draw(&d)
	return fmt.Sprintf("%s %d", kind.name, seed), d.Slope
}

// defaultAnalyses are those of a Slope that names none.
func defaultAnalyses(s Slope) []Analysis {
	all := []Analysis{{Method: Bishop, Surface: Search{}}, {Method: Spencer, Surface: Search{Shape: NonCircular}}}
	return all[:min(2, max(1, len(s.Section.Layers)))]
}

// narrowest returns the least factor of many searches, each with its ends held near two places: about the
// surface that was found, about the sharpest corner, and anywhere.
func narrowest(t *testing.T, s Slope, a Analysis, found Result) float64 {
	m, ground, random, least := compile(t, s), s.Section.Ground, rand.New(rand.NewPCG(1, 2)), math.Inf(1)
	steepest, width := 1, ground.last().X
	steepness := func(i int) float64 { return math.Abs(ground[i].Y-ground[i-1].Y) / (ground[i].X - ground[i-1].X) }
	for i := 1; i < len(ground); i++ {
		if steepness(i) > steepness(steepest) {
			steepest = i
		}
	}
	for i := range 24 {
		toe, head := found.Toe.X, found.Head.X
		if k := []int{0, steepest, 1 + random.IntN(len(ground)-1), 1 + random.IntN(len(ground)-1)}[i%4]; k > 0 {
			far := min(len(ground)-1, k+random.IntN(1+i%4))
			if toe, head = ground[k-1].X, ground[far].X; ground[far].Y < ground[k-1].Y {
				toe, head = head, toe
			}
		}
		size := math.Abs(head-toe) + 1
		about := func(x float64) *Range {
			x = min(max(x+size*0.5*random.NormFloat64(), 0), width)
			half := size * (0.1 + 0.5*random.Float64())
			return &Range{x - half, x + half}
		}
		search := a.Surface.(Search)
		search.Toe, search.Head = about(toe), about(head)
		if r, err := m.Analyze(t.Context(), Analysis{Method: a.Method, Surface: search}); err == nil {
			least = min(least, r.Factor)
		}
	}
	return least
}

var sections = flag.Int("sections", 10, "how many simulated sections TestNoNarrowerSearchFindsMuchLess tries")

func TestNoNarrowerSearchFindsMuchLess(t *testing.T) {
	var mu sync.Mutex
	var excesses []float64
	t.Run("on", func(t *testing.T) {
		for seed := range *sections {
			name, s := drawSection(seed)
			t.Run(name, func(t *testing.T) {
				t.Parallel()
				for _, a := range defaultAnalyses(s) {
					r := solve(t, s, a)
					excess := r.Factor/narrowest(t, s, a, r) - 1
					if excess > 0.05 {
						t.Errorf("%s gives %.3f, which is %.1f%% too high; %v", a.Method, r.Factor, 100*excess, r.Warnings)
					}
					mu.Lock()
					excesses = append(excesses, excess)
					mu.Unlock()
				}
			})
		}
	})
	worst := slices.Max(append(excesses, 0))
	over := len(slices.DeleteFunc(slices.Clone(excesses), func(excess float64) bool { return excess <= 0.01 }))
	if t.Logf("%d of %d searches are over 1%% too high, and the worst by %.1f%%", over, len(excesses), 100*worst); over > (len(excesses)+99)/100 {
		t.Error("that is more than 1 in 100")
	}
}

package geom

import (
	"cmp"
	"math"
	"slices"
)

// Triangulation is Delaunay's, of scattered points, for interpolating between them.
type Triangulation struct {
	points    []Point
	triangles [][3]int32
	// buckets list the triangles that reach into each of side × side boxes.
	buckets      [][]int32
	side         int
	corner, size Point
	// slack is how far outside the hull a place may lie, by rounding.
	slack float64
}

// Triangulate takes distinct points. It returns nil if they lie on one line.
func Triangulate(points []Point) *Triangulation {
	t := &Triangulation{points: points}
	if t.sweep(); len(t.triangles) == 0 {
		return nil
	}
	t.flip()
	t.index()
	return t
}

func (t *Triangulation) turn(a, b, c int32) float64 {
	return t.points[b].Plus(t.points[a], -1).Cross(t.points[c].Plus(t.points[a], -1))
}

// sweep fills the hull from left to right with anticlockwise triangles.
func (t *Triangulation) sweep() {
	order := make([]int32, len(t.points))
	for i := range order {
		order[i] = int32(i)
	}
	slices.SortFunc(order, func(a, b int32) int {
		return cmp.Or(cmp.Compare(t.points[a].X, t.points[b].X), cmp.Compare(t.points[a].Y, t.points[b].Y))
	})
	var lower, upper []int32
	for _, p := range order {
		for n := len(lower); n > 1 && t.turn(lower[n-2], lower[n-1], p) < 0; n-- {
			t.triangles, lower = append(t.triangles, [3]int32{lower[n-1], lower[n-2], p}), lower[:n-1]
		}
		for n := len(upper); n > 1 && t.turn(upper[n-2], upper[n-1], p) > 0; n-- {
			t.triangles, upper = append(t.triangles, [3]int32{upper[n-2], upper[n-1], p}), upper[:n-1]
		}
		lower, upper = append(lower, p), append(upper, p)
	}
}

// flip turns each edge whose two facing angles come to more than 180° (Lawson 1977).
func (t *Triangulation) flip() {
	type edge [2]int32
	facing := make(map[edge]int32, 3*len(t.triangles))
	var due []edge
	add := func(a, b, c int32) { facing[edge{a, b}], facing[edge{b, c}], facing[edge{c, a}] = c, a, b }
	for _, c := range t.triangles {
		add(c[0], c[1], c[2])
		due = append(due, edge{c[0], c[1]}, edge{c[1], c[2]}, edge{c[2], c[0]})
	}
	angle := func(at, from, to int32) float64 {
		u, v := t.points[from].Plus(t.points[at], -1), t.points[to].Plus(t.points[at], -1)
		return math.Atan2(math.Abs(u.Cross(v)), u.Dot(v))
	}
	for len(due) > 0 {
		a, b := due[len(due)-1][0], due[len(due)-1][1]
		due = due[:len(due)-1]
		c, left := facing[edge{a, b}]
		d, right := facing[edge{b, a}]
		if left && right && angle(c, a, b)+angle(d, a, b) > math.Pi+1e-9 {
			delete(facing, edge{a, b})
			delete(facing, edge{b, a})
			add(a, d, c)
			add(d, b, c)
			due = append(due, edge{a, d}, edge{d, b}, edge{b, c}, edge{c, a})
		}
	}
	t.triangles = t.triangles[:0]
	for e, c := range facing {
		if e[0] < e[1] && e[0] < c {
			t.triangles = append(t.triangles, [3]int32{e[0], e[1], c})
		}
	}
	slices.SortFunc(t.triangles, func(a, b [3]int32) int { return slices.Compare(a[:], b[:]) })
}

func bounds(points ...Point) (low, high Point) {
	low, high = points[0], points[0]
	for _, p := range points {
		low, high = Point{min(low.X, p.X), min(low.Y, p.Y)}, Point{max(high.X, p.X), max(high.Y, p.Y)}
	}
	return low, high
}

func (t *Triangulation) index() {
	low, high := bounds(t.points...)
	t.corner, t.size, t.side = low, high.Plus(low, -1), int(math.Sqrt(float64(len(t.points))))+1
	t.slack, t.buckets = 2e-3*min(t.size.X, t.size.Y), make([][]int32, t.side*t.side)
	for i, c := range t.triangles {
		a, b, d := t.points[c[0]], t.points[c[1]], t.points[c[2]]
		low, high := bounds(a, b, d)
		if t.turn(c[0], c[1], c[2]) < 1e-6*t.slack*low.Distance(high) { // points in line, but for rounding
			continue
		}
		left, bottom := t.box(low.Plus(Point{1, 1}, -t.slack))
		right, top := t.box(high.Plus(Point{1, 1}, t.slack))
		for column := left; column <= right; column++ {
			for row := bottom; row <= top; row++ {
				t.buckets[column*t.side+row] = append(t.buckets[column*t.side+row], int32(i))
			}
		}
	}
}

func (t *Triangulation) box(p Point) (column, row int) {
	side := float64(t.side)
	return int(Clamp(side*(p.X-t.corner.X)/t.size.X, 0, side-1)), int(Clamp(side*(p.Y-t.corner.Y)/t.size.Y, 0, side-1))
}

// Interpolate takes a value for each point, and returns NaN outside their hull.
func (t *Triangulation) Interpolate(values []float64, p Point) float64 {
	column, row := t.box(p)
	bucket := t.buckets[column*t.side+row]
	for _, i := range bucket {
		c := t.triangles[i]
		a, b, d := t.points[c[0]].Plus(p, -1), t.points[c[1]].Plus(p, -1), t.points[c[2]].Plus(p, -1)
		if u, v, w := b.Cross(d), d.Cross(a), a.Cross(b); u >= 0 && v >= 0 && w >= 0 {
			return (u*values[c[0]] + v*values[c[1]] + w*values[c[2]]) / (u + v + w)
		}
	}
	value, nearest := math.NaN(), t.slack
	for _, i := range bucket {
		for k, from := range t.triangles[i] {
			to := t.triangles[i][(k+1)%3]
			way := t.points[to].Plus(t.points[from], -1)
			share := Clamp(p.Plus(t.points[from], -1).Dot(way)/way.Dot(way), 0, 1)
			if away := t.points[from].Plus(way, share).Distance(p); away <= nearest {
				value, nearest = values[from]+share*(values[to]-values[from]), away
			}
		}
	}
	return value
}

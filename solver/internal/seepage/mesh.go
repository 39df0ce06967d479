package seepage

import (
	"math"
	"slices"
	"sort"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
)

// Mesh is a site in triangles. It never changes.
type Mesh struct {
	*layout
	nodes []node
	// triangles lie gap by gap between the columns, from the bottom up. gaps has the first of each.
	triangles []triangle
	gaps      []int32
	links     []link
	// touches has the nodes of each boundary, and floods those that a pool covers when it is high.
	touches, floods [][]touch
	// span is the range of elevation.
	span geom.Range
	// coarser is the same site with a fifth of the nodes, whose solution is this one's first guess.
	coarser *Mesh
}

type node struct {
	geom.Point
	// links are those of positive conductance, and stores the volumes of each soil about it.
	links  []int32
	stores []store
	// first is the lowest index that it is linked to, and body that of the connected ground that it is in.
	first, body int32
	// A node is dry at the head low, and all its links are full above high.
	low, high float64
	// sharp says that all its soils have a sharp free surface.
	sharp bool
	// outlet is the permeability across the site's edge times the length of edge that it stands for.
	outlet float64
}

type store struct {
	soil   *Soil
	volume float64
}

type triangle struct {
	nodes [3]int32
	soil  int32
	// top is its upper edge.
	top geom.Linear
}

// MaxNodes bounds the time and the memory of a solve.
const MaxNodes = 30_000

// NewMesh meshes a site. Its error is a [*Fault].
func NewMesh(site *Site) (*Mesh, error) {
	if area, _, _ := site.size(); area == 0 {
		return nil, faulty("seepage", "the section is all bedrock, which is closed to flow")
	}
	m, err := newMesh(site, float64(site.Nodes))
	if err != nil {
		return nil, err
	}
	for finer, nodes := m, float64(site.Nodes)/5; nodes >= 100 && finer != nil; finer, nodes = finer.coarser, nodes/5 {
		finer.coarser, _ = newMesh(site, nodes) // a solve can do without it
	}
	return m, nil
}

func newMesh(site *Site, nodes float64) (*Mesh, error) {
	l := layOut(site, nodes)
	if excess := float64(l.count()) / nodes; excess > 1.1 { // the section's own lines have added many
		l = layOut(site, nodes/min(excess, 3))
	}
	if l.count() > 2*MaxNodes {
		return nil, faulty("section", "its lines need a mesh of %d nodes for seepage, and the limit is %d; thin their points", l.count(), 2*MaxNodes)
	}
	m := &Mesh{layout: l, nodes: make([]node, 0, l.count())}
	_, _, m.span = site.size()
	for i := range m.columns {
		m.number(&m.columns[i])
	}
	for i := range m.columns[1:] {
		m.gaps = append(m.gaps, int32(len(m.triangles)))
		left, right := &m.columns[i], &m.columns[i+1]
		for _, c := range m.stripAt((left.x + right.x) / 2).Cells {
			m.zip(left, right, c)
		}
	}
	m.gaps = append(m.gaps, int32(len(m.triangles)))
	m.connect()
	return m, m.placeBoundaries()
}

func (m *Mesh) number(c *column) {
	foot := math.Inf(1)
	for _, p := range m.Cutoffs {
		if math.Abs(p.X-c.x) <= m.hair && len(c.ys) > 0 {
			if foot = min(foot, p.Y+10*m.hair); foot < c.ys[0]+m.slack { // it is keyed into what is closed
				foot = math.Inf(-1)
			}
		}
	}
	for side := range c.nodes {
		for i, y := range c.ys {
			if side == 1 && y <= foot {
				c.nodes[1] = append(c.nodes[1], c.nodes[0][i])
				continue
			}
			index := int32(len(m.nodes))
			c.nodes[side], m.nodes = append(c.nodes[side], index), append(m.nodes, node{Point: geom.Pt(c.x, y), first: index, body: index})
		}
	}
}

// zip fills a cell between two columns. Taking the side whose next edge has the lower middle gives
// Delaunay's triangles.
func (m *Mesh) zip(left, right *column, c Cell) {
	i, lastLeft := left.nearest(c.Bottom.At(left.x)), left.nearest(c.Top.At(left.x))
	j, lastRight := right.nearest(c.Bottom.At(right.x)), right.nearest(c.Top.At(right.x))
	for i < lastLeft || j < lastRight {
		t := triangle{nodes: [3]int32{left.nodes[1][i], right.nodes[0][j]}, soil: int32(c.Soil)}
		if j == lastRight || (i < lastLeft && left.ys[i]+left.ys[i+1] < right.ys[j]+right.ys[j+1]) {
			i++
			t.nodes[2] = left.nodes[1][i]
		} else {
			j++
			t.nodes[2] = right.nodes[0][j]
		}
		t.top = geom.Through(geom.Pt(left.x, left.ys[i]), geom.Pt(right.x, right.ys[j]))
		m.triangles = append(m.triangles, t)
	}
}

// Nodes counts them.
func (m *Mesh) Nodes() int { return len(m.nodes) }

// Spacing returns the usual height of an element.
func (m *Mesh) Spacing() float64 { return m.rise }

// interpolate returns the value at a place. One outside the mesh takes that straight above or under it,
// and one in a closed strip is dry.
func (m *Mesh) interpolate(values []float64, p geom.Point) float64 {
	p.X = geom.Clamp(p.X, m.columns[0].x, m.columns[len(m.columns)-1].x)
	gap := sort.Search(len(m.columns)-2, func(i int) bool { return m.columns[i+1].x > p.X })
	stack := m.triangles[m.gaps[gap]:m.gaps[gap+1]]
	if len(stack) == 0 {
		return m.span.From
	}
	t := &stack[sort.Search(len(stack)-1, func(i int) bool { return stack[i].top.At(p.X) >= p.Y })]
	a, b, c := &m.nodes[t.nodes[0]], &m.nodes[t.nodes[1]], &m.nodes[t.nodes[2]]
	// a and b are its lower edge, and c is straight above one of them.
	share := (p.X - a.X) / (b.X - a.X)
	from, to := values[t.nodes[0]], values[t.nodes[1]]
	under, base, most := from, a.Y, 1-share
	if c.X == b.X {
		under, base, most = to, b.Y, share
	}
	up := geom.Clamp((p.Y-a.Y-share*(b.Y-a.Y))/(c.Y-base), 0, most)
	return from + share*(to-from) + up*(values[t.nodes[2]]-under)
}

func (m *Mesh) columnAt(x float64) int {
	return slices.IndexFunc(m.columns, func(c column) bool { return c.x >= x-2*m.hair })
}

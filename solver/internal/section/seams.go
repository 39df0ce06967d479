package section

import (
	"cmp"
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/solver/internal/geom"
)

// FindSeams chains the cells' undersides from strip to strip, and keeps those that lie under the
// weakest materials. The first weak of them have stronger ground under them.
func (f *Frame) FindSeams() (seams []geom.Line, weak int) {
	type chain struct {
		line     geom.Line
		material int32
		// weakness is the least ratio of the strength above the seam to that under it.
		weakness float64
	}
	var chains []chain
	var open, next []int
	for _, s := range f.Strips {
		for i := s.First; i < s.End; i++ {
			c := &f.Cells[i]
			if c.Bedrock || (i+1 < s.End && f.Cells[i+1].Material == c.Material) {
				continue
			}
			start, end := geom.Pt(s.From, c.Bottom.At(s.From)), geom.Pt(s.To, c.Bottom.At(s.To))
			k := len(chains)
			for _, j := range open {
				if chains[j].material == c.Material && chains[j].line.Last().Distance(start) < 1000*f.Tolerance {
					k = j
				}
			}
			if k == len(chains) {
				chains = append(chains, chain{geom.Line{start}, c.Material, math.Inf(1)})
			}
			ratio, middle := 0.0, start.Toward(end, 0.5)
			if i+1 < s.End && !f.Cells[i+1].Bedrock {
				ratio = (f.StrengthAt(c, middle) + 1e-12) / (f.StrengthAt(&f.Cells[i+1], middle) + 1e-12)
			}
			chains[k].line = chains[k].line.Extend(end, 10*f.Tolerance)
			chains[k].weakness = math.Min(chains[k].weakness, ratio)
			next = append(next, k)
		}
		open, next = next, open[:0]
	}
	slices.SortStableFunc(chains, func(a, b chain) int { return cmp.Compare(a.weakness, b.weakness) })
	for _, c := range chains {
		if len(seams) < maxSeams && len(c.line) > 1 {
			if seams = append(seams, c.line); c.weakness < 1 {
				weak++
			}
		}
	}
	return seams, weak
}

const maxSeams = 24

// SoilOver returns how far the material at p goes on above it.
func (f *Frame) SoilOver(p geom.Point) float64 {
	c := f.CellAt(p)
	for c.index > f.Strips[c.strip].First && f.Cells[c.index-1].Material == c.Material {
		c = &f.Cells[c.index-1]
	}
	return c.Top.At(p.X) - p.Y
}

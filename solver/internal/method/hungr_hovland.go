package method

import (
	"math"
	"slices"

	"github.com/slopewatch/slopewatch/solver/internal/section"
)

// solveColumns is Hungr's (1987) extension of Bishop's method, or Hovland's (1977) of the ordinary.
func (t *Trial) solveColumns() (float64, section.Outcome) {
	if t.Searching && t.SpanUnder(t.Centre, t.Radius*(1-1e-7), t.Body.reachOf(t)).From > (t.Base[0].X+t.Head.X)/2 {
		return 0, section.LeavesGround // the circle cuts off a larger mass than the one that names it
	}
	t.Body.Fit(t)
	factor, end := t.sumColumns(0)
	if end != section.Solved || math.IsInf(factor, 1) || !slices.ContainsFunc(t.Members, func(m section.Member) bool { return m.Passive }) {
		return factor, end
	}
	return withPassive(factor, t.sumColumns)
}

// sumColumns counts a share of the passive supports.
//
// A column's vertical equilibrium, W = N·cos α ÷ k + S·sin α, is a slice's with c and tan φ both
// multiplied by k, so Hungr's moments about the axis are Bishop's sum over such slices. Hovland's
// factor is Σ [c·A + (W·cos dip − u·A) tan φ] ÷ Σ W sin α.
func (t *Trial) sumColumns(share float64) (float64, section.Outcome) {
	t.Slices, t.bends = t.Slices[:0], t.bends[:0]
	resist, drive := 0.0, 0.0
	end := t.Body.EachRow(t, true, func(w *Trial, r Row) {
		if len(w.Members) > 0 {
			w.pulls = w.Pulls(w.pulls, w.Base, w.weight())
			section.AddPulls(w.Slices, w.pulls, false, 1)
			section.AddPulls(w.Slices, w.pulls, true, share)
		}
		first := len(t.Slices)
		t.Slices, t.bends = append(t.Slices, w.Slices...), append(t.bends, w.bends...)
		for i := first; i < len(t.Slices); i++ {
			s, k := &t.Slices[i], r.Stretch
			if w.Lifted && s.Y < w.Floor.At(s.X)+1000*w.Tolerance { // it lies on the bedrock, not on the solid
				k = 1
			}
			s.Width, s.Weight, s.Push, s.Couple = s.Width*r.Width, s.Weight*r.Width, s.Push*r.Width, s.Couple*r.Width
			if t.Method == Hovland {
				cos := s.Cos()
				area := s.Width / cos * k
				normal := (s.Weight-s.Push*s.Rise)*cos/k - s.Pore*area
				if len(w.bends) > 0 && t.bends[i].curve != nil {
					t.bends[i].touch(s, normal/area)
				}
				resist += s.Cohesion*area + normal*s.TanPhi
				drive += (s.Weight*s.Rise + s.Push) * cos
			}
			if s.Cohesion, s.TanPhi = s.Cohesion*k, s.TanPhi*k; len(w.bends) > 0 {
				t.bends[i].scale, t.bends[i].suction = k*t.bends[i].scale, k*t.bends[i].suction
			}
		}
	})
	switch {
	case end != section.Solved:
		return 0, end
	case len(t.Slices) == 0:
		return 0, section.LeavesGround
	case t.Method == Bishop3D:
		return t.followCurves((*Trial).bishop)
	case drive <= Negligible*math.Abs(resist):
		return math.Inf(1), section.Solved
	}
	return math.Max(0, resist/drive), section.Solved
}

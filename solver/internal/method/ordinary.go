package method

import "math"

// ordinary is Fellenius's (1936) method: N = W cos α − H sin α and S = c·l + (N − u·l) tan φ,
// with N − u·l not clamped. A circle balances moments about its centre, with the true arms of
// shear and normal force; a polyline balances ΣS against Σ(W sin α + H cos α).
func (t *Trial) ordinary() float64 {
	resist, drive := 0.0, 0.0
	for i := range t.Slices {
		s := &t.Slices[i]
		cos := s.Cos()
		sin, length := s.Rise*cos, s.Width/cos
		normal := s.Weight*cos - s.Push*sin
		shear := s.Cohesion*length + (normal-s.Pore*length)*s.TanPhi
		if !t.Circular {
			resist += shear
			drive += s.Weight*sin + s.Push*cos
			continue
		}
		dx, dy := s.X-t.Centre.X, t.Centre.Y-s.Y
		resist += shear * (dx*sin + dy*cos)
		drive += s.Weight*dx + s.Push*dy - s.Couple - normal*(dx*cos-dy*sin)
	}
	if drive <= Negligible*math.Abs(resist) {
		return math.Inf(1)
	}
	return math.Max(0, resist/drive)
}

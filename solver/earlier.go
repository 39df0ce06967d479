package solver

import (
	"slices"

	"github.com/slopewatch/slopewatch/solver/internal/water"
)

// remembers says that some strength depends on earlier stresses.
func (m *Model) remembers() bool {
	return slices.ContainsFunc(m.materials, func(m Material) bool { return m.isShansep() || m.UndrainedEnvelope != nil })
}

// earlier returns the water in which undrained clay consolidated, and the wettest that it has had since. With
// none declared, the wettest stands for both.
func (s *Slope) earlier(declared, wettest water.Given) []water.Given {
	wettest.Piezometers = slices.Clone(wettest.Piezometers)
	for i := range wettest.Piezometers {
		wettest.Piezometers[i].Pressure = max(wettest.Piezometers[i].Pressure, s.Water.Peaks[i])
	}
	changed := len(s.Water.Piezometers)+len(s.Water.Pools)+len(s.Water.Soaked) > 0
	switch {
	case changed && (declared.Table != nil || declared.Solved != nil):
		return []water.Given{declared, wettest}
	case changed || len(s.Variable) > 0 || slices.ContainsFunc(s.Materials, func(m Material) bool { return m.NewFill }):
		return []water.Given{wettest}
	}
	return nil
}

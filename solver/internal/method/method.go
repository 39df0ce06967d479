// Package method finds the factor of safety of one surface, by slices, blocks or columns. Each
// method's file bears its author's name, or its own.
package method

import "github.com/slopewatch/slopewatch/solver/internal/section"

// Name names a method as the solver does.
type Name string

// The methods.
const (
	Ordinary         Name = "Ordinary"
	Bishop           Name = "Bishop"
	Janbu            Name = "Janbu"
	JanbuCorrected   Name = "JanbuCorrected"
	Spencer          Name = "Spencer"
	MorgensternPrice Name = "MorgensternPrice"
	Wedge            Name = "Wedge"
	LogSpiral        Name = "LogSpiral"
	FrictionCircle   Name = "FrictionCircle"
	Bishop3D         Name = "Bishop3D"
	Hovland          Name = "Hovland"
)

// Rigorous says that it balances both forces and moments.
func (m Name) Rigorous() bool { return m == Spencer || m == MorgensternPrice }

// Homogeneous says that it needs one soil.
func (m Name) Homogeneous() bool { return m == LogSpiral || m == FrictionCircle }

// Columns says that it works in three dimensions.
func (m Name) Columns() bool { return m == Bishop3D || m == Hovland }

// Planar returns the method in two dimensions that a method by columns extends.
func (m Name) Planar() Name {
	if m == Hovland {
		return Ordinary
	}
	return Bishop
}

// Options are how a trial solves.
type Options struct {
	Method Name
	// Count is the least number of slices, or of columns each way.
	Count   int
	Seismic float64
	Design  section.Design
	// InnerAngles are those of the blocks of a given polyline, in degrees.
	InnerAngles []float64
	// CohesionOnly has a method for one soil divide the cohesion alone by the factor.
	CohesionOnly bool
}

package solver

import (
	"context"
	"fmt"
	"slices"

	"github.com/slopewatch/slopewatch/solver/internal/method"
)

// Method is a way to find the factor of safety of a surface.
type Method string

// The methods.
const (
	// Ordinary neglects the forces between slices (Fellenius 1936).
	Ordinary Method = "Ordinary"
	// Bishop balances moments, with level forces between slices. It needs a circle.
	Bishop Method = "Bishop"
	// Janbu balances forces, with level forces between slices.
	Janbu Method = "Janbu"
	// JanbuCorrected is Janbu times his correction for the depth of the surface.
	JanbuCorrected Method = "JanbuCorrected"
	// Spencer balances forces and moments, with parallel forces between slices.
	Spencer Method = "Spencer"
	// MorgensternPrice balances forces and moments, with a half-sine function between slices.
	MorgensternPrice Method = "MorgensternPrice"
	// Wedge balances the forces on rigid blocks, one on each straight piece (DIN 4084).
	Wedge Method = "Wedge"
	// LogSpiral balances moments on a logarithmic spiral. It needs one soil, and a search.
	LogSpiral Method = "LogSpiral"
	// FrictionCircle is Taylor's method. It needs one soil, and a circle or a search.
	FrictionCircle Method = "FrictionCircle"
	// Bishop3D extends Bishop's method to columns. It needs a [Solid], or a search in a [Terrain].
	Bishop3D Method = "Bishop3D"
	// Hovland extends the ordinary method to columns, for comparison. It also takes [Joints].
	Hovland Method = "Hovland"
	// RockWedge balances the forces on a rigid wedge. It needs [Joints].
	RockWedge Method = "RockWedge"
)

var methods = []Method{Ordinary, Bishop, Janbu, JanbuCorrected, Spencer, MorgensternPrice, Wedge, LogSpiral, FrictionCircle, Bishop3D, Hovland, RockWedge}

// Analysis says what to solve. The zero value is a circular search by Bishop's method.
type Analysis struct {
	Method  Method
	Surface Surface
	// Slices is the least number of slices, or of columns each way. Zero means 50.
	Slices int
	// Seismic pushes the soil downhill with this share of its weight.
	Seismic float64
	// Wedge tunes the Wedge method.
	Wedge WedgeOptions
	// IgnoreSuction leaves out every material's SuctionStrength.
	IgnoreSuction bool
	Drainage      Drainage
	Drawdown      Drawdown
	Design        Design

	// cohesionOnly has a method for one soil divide the cohesion alone by the factor.
	cohesionOnly bool
	// weightHelps leaves the permanent loads of a design unfactored.
	weightHelps bool
}

// Surface is a [Circle], a [Polyline], a [Solid], [Joints] or a [Search].
type Surface interface {
	analyze(ctx context.Context, m *Model, a Analysis) (Result, error)
	check(c *checker, m *Model, a Analysis)
}

// Circle is a given slip circle. It is clipped to the ground, and runs along bedrock or the
// section's bottom where it meets them. If it cuts off several masses, the largest counts.
type Circle struct {
	Center Point
	Radius float64
}

// Polyline is a given slip surface, listed from either end. It is clipped like a [Circle], and
// must stay out of bedrock.
type Polyline []Point

// Shape is the family of surfaces that a search tries.
type Shape string

// The shapes.
const (
	Circular    Shape = "Circular"
	NonCircular Shape = "NonCircular"
	// Ellipsoid and Cylinder are solids, for the methods by columns. Those take Circular as
	// Cylinder, of which the ellipsoid is the shortest.
	Ellipsoid Shape = "Ellipsoid"
	Cylinder  Shape = "Cylinder"
)

// Search looks for the surface with the least factor of safety, on both sides of the section.
type Search struct {
	// Shape defaults to Circular. A method with its own family of surfaces ignores it.
	Shape Shape
	// Ends are those of a Cylinder search.
	Ends EndShape
	// Head and Toe limit the x of the upper end, before any crack, and of the lower end.
	Head, Toe *Range
	// MinDepth asks that the sliding mass be this deep somewhere, measured vertically.
	MinDepth float64
	// Through lists places that the surface must pass.
	Through []Gate
	// Quick takes about a tenth of the time, for a factor that may be some per cent too high. It is for
	// comparing many designs, and never for a verdict.
	Quick bool
	// Near are results on like sections, such as this one before some work. The search starts from their
	// surfaces as well.
	Near []Result
}

// Gate is a range of elevations at one x, such as a shear zone in an inclinometer.
type Gate struct{ X, Bottom, Top float64 }

// Analyze runs one analysis. Its error is an [*InputError], wraps [ErrNotConverged] or
// [ErrInadmissible], or is the context's.
func (m *Model) Analyze(ctx context.Context, a Analysis) (Result, error) {
	if err := m.check(checker{placesLater: true}, a); err != nil {
		return Result{}, err
	}
	if err := ctx.Err(); err != nil {
		return Result{}, err
	}
	a = a.withDefaults()
	own, err := m.under(&a)
	if err != nil {
		return Result{}, err
	}
	r, err := a.Surface.analyze(ctx, own, a)
	// In wet ground more weight is more friction, and a load that helps is not raised.
	if a.weightHelps = err == nil && a.Design.factors().permanent > 1; a.weightHelps {
		if lighter, err := a.Surface.analyze(ctx, own, a); err != nil {
			return Result{}, err
		} else if lighter.Factor < r.Factor {
			r = lighter
		}
	}
	if outside := m.checkCovered(r.Surface); outside != nil {
		return Result{}, outside
	}
	if m.seeping.warn(&r); err == nil && method.Name(a.Method).Homogeneous() && len(r.Surface) > 0 {
		r.Chart, err = own.chart(ctx, a, &r)
	}
	return r, err
}

// Check finds the faults in an analysis that show without running it.
func (m *Model) Check(a Analysis) error { return m.check(checker{}, a) }

func (m *Model) check(c checker, a Analysis) error {
	a = a.withDefaults()
	if !slices.Contains(methods, a.Method) {
		c.fail("method", "unknown method %q; the methods are %v", a.Method, methods)
	}
	c.within(path{}, "slices", float64(a.Slices), 1, MaxSlices)
	c.within(path{}, "seismic.horizontal", a.Seismic, 0, maxSeismic)
	a.Wedge.check(&c)
	a.Design.check(&c)
	a.Drawdown.check(&c, m, a)
	c.drainage(m, a.Drainage)
	if method.Name(a.Method).Homogeneous() {
		c.checkHomogeneous(m, &a)
	}
	if method.Name(a.Method).Columns() {
		c.within(path{}, "slices", float64(a.Slices), 1, maxColumnsEachWay)
	}
	if c.fits(a); c.err == nil {
		a.Surface.check(&c, m, a)
	}
	return c.err
}

const (
	maxSeismic        = 2
	maxColumnsEachWay = 400
)

// fits refuses a surface that a method with a family of its own cannot take.
func (c *checker) fits(a Analysis) {
	_, circle := a.Surface.(Circle)
	_, polyline := a.Surface.(Polyline)
	_, joints := a.Surface.(Joints)
	switch {
	case a.Method == RockWedge && !joints:
		c.fail("surface", "RockWedge needs joints; for blocks in the section use Wedge")
	case a.Method == LogSpiral && (circle || polyline):
		c.fail("surface", "a spiral's shape depends on its factor, so LogSpiral needs a search; for a given surface use Bishop, Spencer or FrictionCircle")
	case a.Method == FrictionCircle && polyline:
		c.fail("surface.polyline", "%s", needsCircle(a.Method))
	case method.Name(a.Method).Columns() && (circle || polyline):
		c.fail("surface", "%s needs an ellipsoid, a cylinder or a search; for a surface in the section use Bishop or Spencer", a.Method)
	}
}

func (a Analysis) withDefaults() Analysis {
	if a.Method == "" {
		a.Method = Bishop
	}
	if a.Surface == nil {
		a.Surface = Search{}
	}
	if a.Slices == 0 {
		a.Slices = 50
	}
	return a
}

func needsCircle(method Method) string {
	return fmt.Sprintf("%s takes moments about a circle's centre; for other shapes use Spencer, MorgensternPrice, Janbu, JanbuCorrected, Ordinary or Wedge", method)
}

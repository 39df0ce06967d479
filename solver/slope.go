package solver

// Slope describes one cross-section with its soils, water and loads.
type Slope struct {
	Materials     []Material
	Section       Section
	Water         Water
	Surcharges    []Surcharge
	TensionCrack  TensionCrack
	Anchors       []Anchor
	Nails         []Nail
	Piles         []Pile
	Terrain       Terrain
	Geosynthetics []Geosynthetic
	Seepage       Seepage
	// Variable has the indexes of the surcharges that come and go, such as traffic. They consolidate no clay, and a
	// [Design] factors them by more.
	Variable []int
}

// Material is a soil or a rock.
type Material struct {
	Name       string
	UnitWeight float64
	// SaturatedUnitWeight applies under the water table. Zero means UnitWeight.
	SaturatedUnitWeight float64
	Cohesion            float64
	CohesionGradient    CohesionGradient
	// FrictionAngle is in degrees, from 0 up to but not including 90.
	FrictionAngle float64
	// Ru, when set, makes the pore pressure that share of the vertical soil stress, in place of
	// any water line.
	Ru *float64
	// Bedrock keeps slip surfaces out of the material.
	Bedrock bool
	// Spread matters to [Model.Reliability] alone.
	Spread Spread

	// Strength is nil for Mohr-Coulomb.
	Strength        Strength
	SuctionStrength SuctionStrength
	// UndrainedEnvelope is the R envelope of consolidated undrained tests, for a [Drawdown] or an [Undrained] analysis.
	UndrainedEnvelope *Envelope
	// NewFill has not yet consolidated the clay under it, so its weight adds nothing to an undrained strength.
	NewFill bool

	// Permeability matters to seepage, and the two that follow to [Model.Transient].
	Permeability Permeability
	WaterContent WaterContent
	// SpecificStorage is γw·mv, and acts under the water table.
	SpecificStorage float64

	// stronger is the share that a sample adds to its strength.
	stronger float64
}

// CohesionGradient adds Rate × the depth under the elevation Datum to a material's cohesion.
type CohesionGradient struct{ Datum, Rate float64 }

// Section is the geometry of a slope.
type Section struct {
	Ground Line
	// Bottom is the elevation under which no slip surface passes.
	Bottom float64
	// Layers are painted in order, each over those before it, and clipped to the ground. With
	// one material and no layers, that material fills the section.
	Layers []Layer
}

// Layer paints a material under a line, inside a polygon or, with neither, everywhere.
type Layer struct {
	Material string
	Below    Line
	Polygon  []Point
}

// Water is the groundwater and the standing water of a slope.
type Water struct {
	// UnitWeight defaults to 9.81, which suits metres and kN/m³.
	UnitWeight float64
	// Table is level beyond its ends. Where it is above the ground it is standing water.
	Table Line
	// InclinedFlow multiplies the table's pressure head by cos² of the table's slope.
	InclinedFlow bool
	Aquifers     []Aquifer
	Pools        []Pool
	// Piezometers bend the table and the aquifers' lines to agree with measured pressures.
	Piezometers []Piezometer
	// Reads says, by a piezometer's index, which materials alone it speaks for. One that is left out
	// speaks for its aquifer, or for all the ground of the table.
	Reads map[int][]string
	// Soaked are levels at which pools stand, or have lately stood. Each wets its banks to that level,
	// and seeps through an embankment to the far face, or as the slope's Seepage has it. None is a load.
	Soaked []Pool
	// Peaks has, by a piezometer's index, a higher pressure that it has lately read. Undrained clay is still as weak as it was then.
	Peaks map[int]float64
	// PoolRises has, by a piezometer's index, how far a pool has risen since it was read. So much less of a fall counts.
	PoolRises map[int]float64
	Grid      Grid
}

// Aquifer gives some materials a pressure line of their own. It never makes standing water.
type Aquifer struct {
	Name      string
	Materials []string
	Line      Line
}

// Pool sets the level of standing water from one x to another, in place of the table's. Ground
// that a falling pool uncovers stays as wet as the table says, which is a rapid drawdown.
type Pool struct{ From, To, Level float64 }

// Piezometer is a measured pore pressure. Zero or less means that the tip is dry.
type Piezometer struct {
	Tip      Point
	Pressure float64
}

// Surcharge is a vertical pressure on the ground, per unit of x, that varies linearly from
// Pressure at From to PressureAtEnd at To.
type Surcharge struct{ From, To, Pressure, PressureAtEnd float64 }

// TensionCrack cuts a slip surface where, coming from the head, it first lies Depth deep. A search
// cuts a shallower surface where that is deepest.
type TensionCrack struct {
	Depth float64
	// WaterFill is the share of the depth that holds water. Nil fills it up to the water table.
	WaterFill *float64
}

// Action says how a support's force enters the factor of safety.
type Action string

// The ways in which a support acts.
const (
	// Active supports are stressed in advance: their whole force opposes the slide.
	Active Action = "Active"
	// Passive supports take load as the ground moves: their force is divided by the factor.
	Passive Action = "Passive"
)

// Support is the strength of a row of anchors, nails or piles.
type Support struct {
	// Capacity is the force that one member carries.
	Capacity float64
	// Spacing is the distance between members along the row, out of the section's plane.
	Spacing float64
	Action  Action
}

// Anchor is a row of tendons, each with a plate at Head and grout over the last BondLength
// before End. A surface that cuts the grout leaves the share of the capacity that lies behind it.
type Anchor struct {
	Head, End  Point
	BondLength float64
	Support
}

// Nail is a row of bars grouted all the way from Head to End. Its force is the lesser of its
// capacity and Bond (force per unit of length) × the length behind the surface.
type Nail struct {
	Head, End Point
	Bond      float64
	Support
}

// Pile is a row of vertical piles from the ground at X down to Length. It resists horizontally:
// in full when a third of it lies under the surface (Baker 1952), and in proportion when less does.
type Pile struct {
	X, Length float64
	Support
}

// Geosynthetic is a straight sheet, which pulls along its own line where a surface cuts it.
type Geosynthetic struct {
	From, To Point
	// Capacity is for a unit of width.
	Capacity float64
	Action   Action
	// InterfaceFrictionAngle is δ, in degrees. The force is at most 2∫σ′v·tan δ over each side of the surface. Zero sets no such limit.
	InterfaceFrictionAngle float64
}

package movement

import "math"

// Position is a place, or a step from one place to another, in millimetres along up to three axes.
type Position [3]float64

// Plus returns the sum of two positions.
func (p Position) Plus(q Position) Position { return Position{p[0] + q[0], p[1] + q[1], p[2] + q[2]} }

// Minus returns the step from q to p.
func (p Position) Minus(q Position) Position { return Position{p[0] - q[0], p[1] - q[1], p[2] - q[2]} }

// Distance returns how far apart two positions are.
func (p Position) Distance(q Position) float64 { return p.Minus(q).length() }

// Times returns the position with each axis multiplied by a factor.
func (p Position) Times(factor float64) Position {
	return Position{p[0] * factor, p[1] * factor, p[2] * factor}
}

func (p Position) dot(q Position) float64 { return p[0]*q[0] + p[1]*q[1] + p[2]*q[2] }

func (p Position) length() float64 { return math.Sqrt(p.dot(p)) }

// direction returns a step of length 1 the same way, or zero for no step.
func (p Position) direction() Position {
	length := p.length()
	if length == 0 {
		return Position{}
	}
	return p.Times(1 / length)
}

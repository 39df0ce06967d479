package solver

import (
	"errors"
	"fmt"
)

// InputError says which input makes no sense, and why.
type InputError struct {
	// Field is a path such as "materials[2].frictionAngle" or "surface.circle".
	Field string
	Cause string
}

func (e *InputError) Error() string { return e.Field + ": " + e.Cause }

func invalid(field, format string, args ...any) error {
	return &InputError{Field: field, Cause: fmt.Sprintf(format, args...)}
}

var (
	// ErrNotConverged means that the method found no equilibrium on the surface.
	ErrNotConverged = errors.New("the method did not converge")
	// ErrInadmissible means that the mechanism cannot occur, or that a search found none that can.
	ErrInadmissible = errors.New("no admissible mechanism")
)

// outcome is how the trial of one surface ended. Searches see millions, so it is not an error.
type outcome uint8

const (
	solved outcome = iota
	leavesGround
	entersBedrock
	notConverged
	needsTension
	blocksJam
	outOfLimits
)

func (o outcome) err(field string) error {
	switch o {
	case solved:
		return nil
	case leavesGround:
		return invalid(field, "the surface cuts off no ground")
	case entersBedrock:
		return invalid(field, "the surface enters bedrock")
	case needsTension:
		return fmt.Errorf("%w: the blocks would need tension to stay in contact; add a tension crack or move the kinks", ErrInadmissible)
	case blocksJam:
		return fmt.Errorf("%w: the inner boundaries cross, leave the sliding mass or lock the blocks; change their angles or the kinks", ErrInadmissible)
	case outOfLimits:
		return fmt.Errorf("%w: no surface fits the search's limits", ErrInadmissible)
	default:
		return fmt.Errorf("%w: no factor balances the forces on this surface; a tension crack or a flatter toe often helps", ErrNotConverged)
	}
}

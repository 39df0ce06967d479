package solver

import (
	"errors"
	"fmt"

	"github.com/slopewatch/slopewatch/solver/internal/section"
	"github.com/slopewatch/slopewatch/solver/internal/seepage"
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

// asInput gives a fault that showed only in compiling or solving its public type.
func asInput(err error) error {
	if cause, ok := errors.AsType[*section.Fault](err); ok {
		return (*InputError)(cause)
	}
	if cause, ok := errors.AsType[*seepage.Fault](err); ok {
		return (*InputError)(cause)
	}
	return err
}

var (
	// ErrNotConverged means that the method found no equilibrium on the surface.
	ErrNotConverged = errors.New("the method did not converge")
	// ErrInadmissible means that the mechanism cannot occur, or that a search found none that can.
	ErrInadmissible = errors.New("no admissible mechanism")
)

// failure words how the trial of a surface ended.
func failure(o section.Outcome, field string) error {
	switch o {
	case section.Solved:
		return nil
	case section.LeavesGround:
		return invalid(field, "the surface cuts off no ground")
	case section.EntersBedrock:
		return invalid(field, "the surface enters bedrock")
	case section.NeedsTension:
		return fmt.Errorf("%w: the blocks would need tension to stay in contact; add a tension crack or move the kinks", ErrInadmissible)
	case section.BlocksJam:
		return fmt.Errorf("%w: the inner boundaries cross, leave the sliding mass or lock the blocks; change their angles or the kinks", ErrInadmissible)
	case section.OutOfLimits:
		return fmt.Errorf("%w: no surface fits the search's limits", ErrInadmissible)
	default:
		return fmt.Errorf("%w: no factor balances the forces on this surface; a tension crack or a flatter toe often helps", ErrNotConverged)
	}
}

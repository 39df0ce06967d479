package words

import "github.com/slopewatch/slopewatch/api/v1alpha1"

// Cause names a cause of alarm, as in "low factor of safety" or "rapid movement".
func Cause(cause v1alpha1.Cause) string {
	if cause == v1alpha1.CauseFactorOfSafety {
		return "low factor of safety"
	}
	return Of(string(cause))
}

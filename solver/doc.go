// Package solver finds the factor of safety of a slope by limit equilibrium.
//
// Describe the hillside as a [Slope], compile it with [New], and run any number of analyses on the
// resulting [Model]. A Model never changes and is safe for concurrent use. Results are
// deterministic.
//
// The package has no units of its own: give lengths, unit weights and stresses in one consistent
// system (m, kN/m³ and kPa, or ft, pcf and psf), with [Water.UnitWeight] to match. Time is in seconds,
// angles are in degrees and forces are per unit of width. The slope may face either way.
package solver

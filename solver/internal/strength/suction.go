package strength

// Suction returns the cohesion that a head of suction adds to ground with a friction.
type Suction func(head, tanPhi float64) float64

// PhiB is γw·s·tan φb (Fredlund, Morgenstern and Widger 1978).
func PhiB(waterWeight, tanPhiB float64) Suction {
	return func(head, _ float64) float64 { return waterWeight * head * tanPhiB }
}

// Vanapalli is γw·s·Se·tan φ′ (Vanapalli and others 1996).
func Vanapalli(waterWeight float64, saturation func(suction float64) float64) Suction {
	return func(head, tanPhi float64) float64 { return waterWeight * head * saturation(head) * tanPhi }
}

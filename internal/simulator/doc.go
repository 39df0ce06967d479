// Package simulator tests the monitoring core against generated worlds. All its data is simulated.
//
// A seed gives a [Scenario], and [Check] takes that through these steps:
//
//	scenario.go, draw.go                 what a run consists of, and how a seed chooses it
//	site.go, model.go, world.go          the hidden truth: the section, its water and its movement
//	instrument.go, measure.go, faults.go what the instruments send
//	script.go, delivery.go               when each message arrives, and when the program restarts
//	manifest.go, edits.go                what people do to the spec
//	run.go, product.go, store.go         the product, driven as the controller drives it
//	observation.go, account.go           what the laws may look at
//	law*.go                              the eight laws
//	shrink.go, story.go                  a failure, made short and readable
//
// Only product.go imports the code that is judged. docs/simulator.md gives the laws in words.
package simulator

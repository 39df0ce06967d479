package main

import "testing"

// The guards are taken out only on demand, so this keeps the list true in between.
func TestEveryGuardIsInTheSource(t *testing.T) {
	for _, g := range guards {
		_, err := g.sourceWithout("../..")
		if err != nil {
			t.Errorf("%s: %v", g.name, err)
		}
	}
}

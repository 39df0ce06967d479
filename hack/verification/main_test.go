package main

import "testing"

func TestEveryFigureIsInItsRange(t *testing.T) {
	for _, s := range sections() {
		for _, c := range s.checks {
			if !c.passes() {
				t.Errorf("%s, %s: got %.4f, want %.4f (%.4f to %.4f)", c.problem, c.quantity, c.ours, c.reference, c.least, c.most)
			}
		}
	}
}

package compact

import (
	"encoding/hex"
	"math"
	"testing"
)

func TestAFloatTakesOnlyTheBytesInWhichItDiffersFromItsGuess(t *testing.T) {
	for _, c := range []struct {
		name         string
		value, guess float64
		want         string
	}{
		{name: "a right guess", value: math.Pi, guess: math.Pi, want: "80"},
		{name: "a round number", value: 1.5, want: "06f83f"},
		{name: "a near guess", value: 1.5, guess: 1.25, want: "160c"},
		{name: "every digit", value: math.Pi, want: "00182d4454fb210940"},
	} {
		t.Run(c.name, func(t *testing.T) {
			var writer Coder
			writer.Float(&c.value, c.guess)
			data := writer.Bytes()
			if hex.EncodeToString(data) != c.want {
				t.Errorf("it is written as %x, want %s", data, c.want)
			}
			for length := range len(data) + 1 {
				var got float64
				reader := NewReader(data[:length])
				reader.Float(&got, c.guess)
				isRead := reader.Close() == nil && got == c.value
				if isRead != (length == len(data)) {
					t.Errorf("%d bytes of it read as %g, with %v", length, got, reader.Close())
				}
			}
		})
	}
}

// Package compact is the binary encoding of stored records of movement. It is a stored format, so no
// encoding here may change.
//
// A [Coder] either writes or reads, and both take pointers. So one function lists the fields of a
// record for both directions, and the two cannot disagree.
package compact

import (
	"encoding/binary"
	"errors"
	"math"
	"math/bits"
	"time"
)

// ErrDamaged is the error for data that no writer gave.
var ErrDamaged = errors.New("the record of displacement is damaged")

// Coder writes values, or reads them. Its zero value writes. A reader that has failed reads zeros.
type Coder struct {
	data    []byte
	reading bool
	failed  bool
}

// NewReader returns a Coder that reads data.
func NewReader(data []byte) *Coder { return &Coder{data: data, reading: true} }

// Reading says that it reads.
func (c *Coder) Reading() bool { return c.reading }

// Bytes returns what has been written.
func (c *Coder) Bytes() []byte { return c.data }

// Require fails a reader unless a condition holds.
func (c *Coder) Require(holds bool) {
	if c.reading && !holds {
		c.failed = true
		c.data = nil
	}
}

// Close returns [ErrDamaged] if a reader has failed, or has data left over.
func (c *Coder) Close() error {
	c.Require(len(c.data) == 0)
	if c.failed {
		return ErrDamaged
	}
	return nil
}

// Integer codes a number as a zigzag varint.
func Integer[T ~int | ~int64 | ~uint32](c *Coder, value *T) {
	if !c.reading {
		c.data = binary.AppendVarint(c.data, int64(*value))
		return
	}
	number, size := binary.Varint(c.data)
	c.data = c.data[max(0, size):]
	c.Require(size > 0)
	*value = T(number)
}

// Count codes an integer from 0 to most.
func (c *Coder) Count(value *int, most int) {
	Integer(c, value)
	if c.reading && (*value < 0 || *value > most) {
		c.Require(false)
		*value = 0
	}
}

// Length codes the length of a list. A reader makes a list of that length, or nil for none.
func Length[S ~[]T, T any](c *Coder, list *S, most int) {
	length := len(*list)
	c.Count(&length, most)
	if !c.reading {
		return
	}
	*list = nil
	if length > 0 {
		*list = make(S, length)
	}
}

// Bool codes a flag as the integer 0 or 1.
func (c *Coder) Bool(value *bool) {
	number := 0
	if *value {
		number = 1
	}
	c.Count(&number, 1)
	if c.reading {
		*value = number == 1
	}
}

// Present codes whether a pointer is set, and returns that. A reader points it at a new value.
func Present[T any](c *Coder, pointer **T) bool {
	isSet := *pointer != nil
	c.Bool(&isSet)
	if c.reading && isSet {
		*pointer = new(T)
	}
	return isSet
}

// Time codes whether a time is set, and then its Unix seconds and nanoseconds. It is read in UTC.
func (c *Coder) Time(value *time.Time) {
	isSet := !value.IsZero()
	c.Bool(&isSet)
	if !isSet {
		return
	}
	seconds, nanoseconds := value.Unix(), int64(value.Nanosecond())
	Integer(c, &seconds)
	Integer(c, &nanoseconds)
	if c.reading {
		*value = time.Unix(seconds, nanoseconds).UTC()
	}
}

// Floats codes each of some numbers exactly, with a guess of 0.
func (c *Coder) Floats(values ...*float64) {
	for _, value := range values {
		c.Float(value, 0)
	}
}

// Float codes a number exactly, as the bits in which it differs from a guess that the reader can make
// too. One byte counts the leading and the trailing bytes of those bits that are zero, in its high and
// its low half. The other bytes follow, the lowest first.
func (c *Coder) Float(value *float64, guess float64) {
	if c.reading {
		*value = math.Float64frombits(math.Float64bits(guess) ^ c.readDifference())
		return
	}
	difference := math.Float64bits(*value) ^ math.Float64bits(guess)
	leading := bits.LeadingZeros64(difference) / 8
	trailing := min(bits.TrailingZeros64(difference)/8, 8-leading)
	c.data = append(c.data, byte(leading<<4|trailing))
	for i := trailing; i < 8-leading; i++ {
		c.data = append(c.data, byte(difference>>(8*i)))
	}
}

func (c *Coder) readDifference() (difference uint64) {
	if len(c.data) == 0 {
		c.Require(false)
		return 0
	}
	leading, trailing := int(c.data[0]>>4), int(c.data[0]&15)
	size := 8 - leading - trailing
	if size < 0 || len(c.data) <= size {
		c.Require(false)
		return 0
	}
	for i, b := range c.data[1 : 1+size] {
		difference |= uint64(b) << (8 * (trailing + i))
	}
	c.data = c.data[1+size:]
	return difference
}

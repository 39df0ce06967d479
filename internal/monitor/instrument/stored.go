package instrument

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"math"
	"math/bits"

	"github.com/slopewatch/slopewatch/internal/monitor/movement"
	"github.com/slopewatch/slopewatch/internal/monitor/movement/compact"
	"github.com/slopewatch/slopewatch/sensors"
)

// A stored record is one byte with its version, the fields in the order in which this file codes
// them, and the CRC-32 of all that, little-endian. A change of the order needs a new version, and the
// old one must still be read.
const recordVersion = 1

// MarshalRecord returns all that the exported fields do not hold, in at most budget bytes.
//
// If the exact record fits, a Displacement that is restored from it judges every later reading as this
// one does. Otherwise the record is thinned, and still shows a large movement at the very next reading.
// If even that does not fit, it returns nil, which stands for no record.
func (d *Displacement) MarshalRecord(budget int) []byte {
	data := d.encode()
	for level := 0; len(data) > budget && level < movement.Thinnings; level++ {
		data = d.thinned(level).encode()
	}
	if len(data) > budget {
		return nil
	}
	return data
}

// UnmarshalRecord restores what MarshalRecord returned, and leaves the exported fields as they are.
// With no data, or after an error, there is no record. Motion then stands until there is history
// enough to replace it.
func (d *Displacement) UnmarshalRecord(data []byte) error {
	d.record = record{}
	d.resumed = true
	if len(data) == 0 {
		return nil
	}
	end := len(data) - crc32.Size
	if end < 1 || crc32.ChecksumIEEE(data[:end]) != binary.LittleEndian.Uint32(data[end:]) {
		return compact.ErrDamaged
	}
	if data[0] != recordVersion {
		return fmt.Errorf("the record of displacement has version %d, which this release cannot read", data[0])
	}
	var restored Displacement
	reader := compact.NewReader(data[1:end])
	restored.code(reader)
	if err := reader.Close(); err != nil {
		return err
	}
	d.record = restored.record
	d.resumed = restored.resumed
	if d.record.beforeBurst != nil {
		d.record.tracker = d.record.beforeBurst.Clone()
		d.record.last.addTo(d.record.tracker)
	}
	return nil
}

func (d *Displacement) encode() []byte {
	var writer compact.Coder
	d.code(&writer)
	data := append([]byte{recordVersion}, writer.Bytes()...)
	return binary.LittleEndian.AppendUint32(data, crc32.ChecksumIEEE(data))
}

// thinned returns a copy that is only fit to be encoded.
func (d *Displacement) thinned(level int) *Displacement {
	thin := *d
	rec := &thin.record
	switch {
	case rec.beforeBurst != nil:
		rec.beforeBurst = rec.beforeBurst.Thinned(level)
	case rec.tracker != nil:
		rec.tracker = rec.tracker.Thinned(level)
	}
	// A coarser profile than a quarter of the noise would show shear zones that are not there.
	share := min(0.25, math.Exp2(float64(level))/64)
	step := max(casingGrain, math.Exp2(math.Floor(math.Log2(share*rec.last.leastNoise))))
	rec.casing.first = rounded(rec.casing.first, step)
	rec.casing.last = rounded(rec.casing.last, step)
	rec.casing.anchor = rounded(rec.casing.anchor, step)
	return &thin
}

func (d *Displacement) code(c *compact.Coder) {
	rec := &d.record
	c.Bool(&d.resumed)
	if !compact.Present(c, &rec.tracker) {
		return
	}
	rec.offset.Code(c)
	c.Time(&rec.last.time)
	rec.last.position.Code(c)
	c.Floats(&rec.last.leastNoise)
	c.Bool(&rec.last.isVector)
	compact.Integer(c, &rec.profileSum)
	rec.casing.code(c)
	if compact.Present(c, &rec.beforeBurst) { // the tracker follows from it
		c.Time(&rec.burstStart)
		rec.beforeBurst.Code(c, rec.last.time)
	} else {
		rec.tracker.Code(c, rec.last.time)
	}
}

func (k *casing) code(c *compact.Coder) {
	compact.Length(c, &k.depths, sensors.MaxDepths)
	if len(k.depths) == 0 {
		return
	}
	var previous, gap float64
	for i := range k.depths {
		c.Float(&k.depths[i], previous+gap)
		gap = k.depths[i] - previous
		previous = k.depths[i]
	}
	c.Bool(&k.hasB)
	c.Floats(&k.reach[0], &k.reach[1], &k.bulged)
	codeProfile(c, &k.first, nil)
	codeProfile(c, &k.last, k.first)
	codeProfile(c, &k.anchor, nil)
	count := len(k.depths)
	c.Require(len(k.first) == count && len(k.anchor) == count && (k.last == nil || len(k.last) == count))
}

// codeProfile codes a profile as whole numbers of a step, which is casingGrain times a power of two.
// It takes off a similar profile, if there is one, and then each depth's value from the next's.
func codeProfile(c *compact.Coder, profile *[]planar, similar []planar) {
	compact.Length(c, profile, sensors.MaxDepths)
	doublings := commonDoublings(*profile)
	c.Count(&doublings, mostDoublings)
	step := math.Ldexp(casingGrain, doublings)
	for axis := range 2 {
		var previous int64
		for i := range *profile {
			value := &(*profile)[i][axis]
			var guess int64
			if i < len(similar) {
				guess = int64(similar[i][axis] / step)
			}
			difference := int64(*value/step) - guess - previous
			compact.Integer(c, &difference)
			previous += difference
			if c.Reading() {
				*value = float64(guess+previous) * step
			}
		}
	}
}

const mostDoublings = 20

// commonDoublings returns how often casingGrain can be doubled and still divide all of a profile.
func commonDoublings(profile []planar) int {
	var all int64
	for _, p := range profile {
		all |= int64(p[0]/casingGrain) | int64(p[1]/casingGrain)
	}
	return min(mostDoublings, bits.TrailingZeros64(uint64(all)))
}

package records

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/slopewatch/slopewatch/internal/intake/logfile"
	"github.com/slopewatch/slopewatch/internal/intake/units"
	"github.com/slopewatch/slopewatch/sensors"
)

// column is one that is bound to a part of a sensor.
type column struct {
	index        int
	header, part string
	// given is the unit that the user gives it.
	given string

	// stated is its unit in the rows of one stating, and conversion brings that into the sensor's.
	stating    logfile.Stating
	stated     string
	conversion units.Conversion
	understood []*Understood
}

// Understood is how a column was read. One whose unit or header changes has one for each part.
type Understood struct {
	File   string `json:"file"`
	Column string `json:"column"`
	Sensor string `json:"sensor"`
	// Unit is that which was stated, if any, and Conversion what was done about it.
	Unit       string `json:"unit,omitempty"`
	Conversion string `json:"conversion,omitempty"`
	// Taken is the unit in which the values were then taken.
	Taken string `json:"taken"`
	Zone  string `json:"zone"`
	// First and Last are cells, as they stand in the file.
	First string `json:"first"`
	Last  string `json:"last"`
}

// wants returns the unit and the scale of a part.
func (b *binding) wants(part string) (unit string, scale float64) {
	switch {
	case part == "depth":
		return b.depthUnit, 1
	case part == "temperature" && b.sensor.Wire != nil && b.sensor.Wire.Ohms:
		return "ohm", 1
	case part == "temperature":
		return "°C", 1
	}
	return b.sensor.Takes(), cmp.Or(b.sensor.Scale, 1)
}

// settle works out the column's unit at a row that has a value in it.
func (c *column) settle(b *binding, file string, row *logfile.Row) error {
	if stating := row.Stating(c.index); stating != c.stating {
		if err := cmp.Or(row.Doubt(), c.restate(b, row)); err != nil {
			return fmt.Errorf("%s, line %d: %w", file, row.Line, err)
		}
		own, _ := b.wants(c.part)
		now := Understood{File: file, Column: c.header, Sensor: b.target(c.part), Unit: c.stated, Conversion: c.conversion.String(), Taken: own, Zone: row.Zone(), First: strings.Clone(row.Text(c.index))}
		i := slices.IndexFunc(c.understood, func(u *Understood) bool { return u.Unit == now.Unit && u.Zone == now.Zone })
		if c.stating = stating; i < 0 {
			c.understood = append(c.understood, &now)
		} else {
			c.understood = append(slices.Delete(slices.Clone(c.understood), i, i+1), c.understood[i])
		}
	}
	c.understood[len(c.understood)-1].Last = row.Text(c.index)
	return nil
}

func (c *column) restate(b *binding, row *logfile.Row) (err error) {
	own, scale := b.wants(c.part)
	stated := c.given
	if stated == "" {
		stated, err = row.Unit(c.index, c.part == "temperature")
	}
	u, known := units.Parse(stated)
	_, inBrackets := units.Parse(c.header[max(0, strings.LastIndexAny(c.header, "([")):])
	switch datum := units.DatumIn(c.header); {
	case c.given != "" || err != nil:
	case b.sensor.Kind != sensors.Piezometer || c.part != "":
		if known { // only the level of water has a datum
			stated = u.Name
		}
	case b.otherQuantity(c.header+" "+stated, own) != nil:
		err = b.otherQuantity(c.header+" "+stated, own)
	case stated == "" && datum != "" && !strings.HasSuffix(own, string(datum)) && scale == 1 && !strings.EqualFold(c.header, b.sensor.Name):
		err = fmt.Errorf("its header says that it is a water %s, and the sensor reads %s", datum, own)
	case known && u.Name == "in" && !inBrackets && units.InName(c.header, false) != "":
		err = errors.New("its last word may or may not mean inches")
	}
	if err == nil {
		c.conversion, err = units.Between(stated, own, scale)
	}
	if c.stated = stated; !units.Says(stated) {
		c.stated = ""
	}
	if err != nil {
		return fmt.Errorf("column %q, for %s: %w; give its unit with --unit '%s=UNIT', or --unit '%[4]s=none' to take its numbers as they are", c.header, b.target(c.part), err, c.header)
	}
	return nil
}

var (
	saysAbsolute = regexp.MustCompile(`(?i)(^|[^a-z])(abs|absolute?|psia|bara|mbara|kpaa|un-?compensated)([^a-z]|$)`)
	saysSuction  = regexp.MustCompile(`(?i)suction|saugspannung`)
	saysHead     = regexp.MustCompile(`(?i)(^|[^a-z])head([^a-z]|$)|water[ _]column`)
	saysOverTip  = regexp.MustCompile(`(?i)(above|over)[ _](the[ _])?(tip|sensor|transducer|logger)`)
)

// otherQuantity finds words that make a column something other than what a piezometer reads, in a unit that would fit.
func (b *binding) otherQuantity(words, own string) error {
	unit, _ := units.Parse(own)
	switch s := b.sensor; {
	case s.Wire != nil || s.Offset != 0 || s.Scale < 0:
	case saysAbsolute.MatchString(words) && s.Air == nil && unit.Datum == "":
		return errors.New("it is an absolute pressure, and the sensor has no barometer or offset to take the air's away")
	case saysSuction.MatchString(words):
		return errors.New("it is a suction, which is a pore pressure only with a scale of -1")
	case saysOverTip.MatchString(words) && unit.Datum != "", saysHead.MatchString(words) && unit.Datum == units.Depth && units.DatumIn(words) != units.Depth:
		return fmt.Errorf("it is a head of water, and the sensor reads %s", own)
	}
	return nil
}

func (s *Set) describe() (all []Understood) {
	for _, f := range s.files {
		for _, b := range f.bindings {
			for _, c := range slices.SortedFunc(maps.Values(b.columns), func(a, b *column) int { return a.index - b.index }) {
				for _, u := range c.understood {
					all = append(all, *u)
				}
			}
		}
	}
	return all
}

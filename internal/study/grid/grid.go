// Package grid reads heads or pore pressures at points, from a table that another program wrote.
package grid

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/intake/logfile"
	"github.com/slopewatch/slopewatch/internal/intake/units"
	"github.com/slopewatch/slopewatch/solver"
)

// Options settle what a file leaves open. Errors name them by the flags of `slopewatch grid`.
type Options struct {
	logfile.Options
	// Columns are those of x, the elevation and the value.
	Columns []string
	// Quantity is TotalHead, PressureHead or PorePressure, and Unit that of the values.
	Quantity, Unit string
	// Negate is for a program that counts compression as negative.
	Negate bool
}

// The quantities. A grid holds the first two, and the third is turned into the first.
const totalHead, porePressure, pressureHead = "TotalHead", "PorePressure", "PressureHead"

var (
	across    = regexp.MustCompile(`(?i)^\W*(x|distance|dist|chainage|offset|station)([^a-z]|coord|$)`)
	up        = regexp.MustCompile(`(?i)^\W*(y|z|elevation|elev|rl)([^a-z]|coord|$)`)
	notValues = regexp.MustCompile(`(?i)air|excess|suction|steady|gradient|elevation.?head|depth`)
	// quantities are in the order in which a header is tried.
	quantities = []struct {
		name   string
		header *regexp.Regexp
	}{
		{pressureHead, regexp.MustCompile(`(?i)pressure[\W_]*head`)},
		{totalHead, regexp.MustCompile(`(?i)(total|hydraulic|piezometric|groundwater)[\W_]*head`)},
		{porePressure, regexp.MustCompile(`(?i)pressure|^\W*(pwp|uw?|pp|p_?water|p_?active)([^a-z]|$)`)},
	}
)

func quantityOf(header string) string {
	for _, q := range quantities {
		if q.header.MatchString(header) && !notValues.MatchString(header) {
			return q.name
		}
	}
	return ""
}

// Read returns the grid in a system of units, and says how it read the file.
func Read(path string, o Options, system v1alpha1.Units) (*v1alpha1.Grid, string, error) {
	table, err := logfile.ReadNumbers(path, o.Options)
	if err != nil {
		return nil, "", err
	}
	if len(table.Sheets) > 1 {
		return nil, "", fmt.Errorf("which of the sheets %q is the grid? Give --sheet", table.Sheets)
	}
	columns, err := o.choose(table)
	if err != nil {
		return nil, "", err
	}
	quantity := cmp.Or(o.Quantity, quantityOf(table.Columns[columns[2]]))
	if !slices.Contains([]string{totalHead, porePressure, pressureHead}, quantity) {
		return nil, "", fmt.Errorf("what does column %q hold? Give --quantity TotalHead, PressureHead or PorePressure", table.Columns[columns[2]])
	}
	stated, err := o.unitsOf(table, columns, quantity, system)
	if err != nil {
		return nil, "", err
	}
	var values [3][]float64
	var said [3]string
	for i, column := range columns {
		own := system.Length()
		if i == 2 && quantity == porePressure {
			own = system.Pressure()
		}
		if values[i], err = convert(table, column, stated[i], own); err != nil {
			return nil, "", err
		}
		said[i] = fmt.Sprintf("%q in %s", table.Columns[column], cmp.Or(stated[i], own+", assumed"))
	}
	grid, err := o.assemble(values, quantity)
	return grid, fmt.Sprintf("x from %s, elevation from %s, and %s from %s", said[0], said[1], quantity, said[2]), err
}

// unitsOf returns the units that are stated or implied for the three columns. One length's unit serves for all.
func (o *Options) unitsOf(table *logfile.Numbers, columns []int, quantity string, system v1alpha1.Units) (stated [3]string, err error) {
	lengths := stated[:]
	if quantity == porePressure {
		lengths = stated[:2]
	}
	for i, column := range columns {
		if unit := cmp.Or([3]string{2: o.Unit}[i], table.Unit(column)); units.Says(unit) {
			stated[i] = unit
		}
	}
	length := strings.TrimSuffix(cmp.Or(lengths...), " elevation")
	for i := range lengths {
		lengths[i] = cmp.Or(lengths[i], length)
	}
	size, _ := units.Convert(1, cmp.Or(length, system.Length()), system.Length())
	switch imperial := regexp.MustCompile(`(?i)ps[fi]|[kt]sf|lb|ft|feet`).MatchString(stated[2]); {
	case quantity != porePressure:
	case stated[2] == "" && size != 1:
		err = fmt.Errorf("the lengths are not in the Slope's unit, and column %q states none; give --unit", table.Columns[columns[2]])
	case stated[2] != "" && length == "" && imperial != (system == v1alpha1.Imperial):
		err = fmt.Errorf("the pressures are in %s, so the lengths may not be in the Slope's %s; write their unit in their headers", stated[2], system.Length())
	}
	return stated, err
}

func convert(table *logfile.Numbers, column int, stated, own string) ([]float64, error) {
	size := 1.0
	if stated != "" {
		var known bool
		if size, known = units.Convert(1, strings.TrimSuffix(stated, " elevation"), own); !known {
			return nil, fmt.Errorf("column %q is in %q, which cannot be turned into %s; mend its header, or for the values give --unit or --quantity", table.Columns[column], stated, own)
		}
	}
	values, err := table.Values(column)
	for i, value := range values {
		if slices.Contains([]float64{-999, -9999, -99999, -999999, -32768}, value) || math.Abs(value) > 1e9 {
			return nil, fmt.Errorf("point %d has %g in column %q, which is a code for no data; take that row out", i+1, value, table.Columns[column])
		}
		values[i] = value * size
	}
	return values, err
}

func (o *Options) choose(table *logfile.Numbers) (columns []int, err error) {
	if o.Columns != nil && len(o.Columns) != 3 {
		return nil, errors.New("--columns takes X,ELEVATION,VALUE")
	}
	for _, name := range o.Columns {
		column, err := table.Column(name)
		if columns = append(columns, column); err != nil {
			return nil, err
		}
	}
	if columns != nil {
		return columns, nil
	}
	// A column that never changes, such as the third coordinate of a section, is none of them.
	matching := func(test func(header string) bool) (found []int) {
		for i, header := range table.Columns {
			if values, err := table.Values(i); test(header) && (err != nil || slices.Min(values) != slices.Max(values)) {
				found = append(found, i)
			}
		}
		return found
	}
	xs, ys := matching(across.MatchString), matching(func(header string) bool { return up.MatchString(header) && !notValues.MatchString(header) })
	var values []int
	for _, quantity := range []string{totalHead, porePressure, pressureHead} {
		for i, header := range table.Columns {
			if quantityOf(header) == cmp.Or(o.Quantity, quantity) && !slices.Contains(values, i) {
				values = append(values, i)
			}
		}
		if values != nil {
			break
		}
	}
	switch {
	case len(xs) == 1 && len(ys) == 1 && len(values) == 1:
		return []int{xs[0], ys[0], values[0]}, nil
	case len(table.Columns) == 3 && len(xs) == 1 && len(ys) == 1:
		return []int{xs[0], ys[0], 3 - xs[0] - ys[0]}, nil
	case slices.Equal(table.Columns, []string{"1", "2", "3"}):
		return []int{0, 1, 2}, nil
	}
	return nil, fmt.Errorf("which of the columns %q are x, the elevation and the value? Give --columns, such as --columns 2,3,5", table.Columns)
}

func (o *Options) assemble(values [3][]float64, quantity string) (*v1alpha1.Grid, error) {
	grid, seen := &v1alpha1.Grid{Quantity: quantity}, map[[2]float64]float64{}
	round := func(v float64) float64 { return cmp.Or(math.Round(1e4*v)/1e4, 0) }
	var moment, mean float64
	for _, y := range values[1] {
		mean += y / float64(len(values[1]))
	}
	for i, value := range values[2] {
		place := [2]float64{round(values[0][i]), round(values[1][i])}
		if o.Negate {
			value = -value
		}
		if moment += value * (place[1] - mean); quantity == pressureHead {
			grid.Quantity, value = totalHead, value+place[1]
		}
		if before, twice := seen[place]; twice && math.Abs(before-value) > 0.01 {
			return nil, fmt.Errorf("has two values at %v; keep the rows of one time and one section, and set the two sides of a wall a little apart", place)
		} else if !twice {
			seen[place], grid.Points = value, append(grid.Points, v1alpha1.GridPoint{place[0], place[1], round(value)})
		}
	}
	switch {
	case len(grid.Points) > solver.MaxGridPoints:
		return nil, fmt.Errorf("has %d points, and the limit is %d", len(grid.Points), solver.MaxGridPoints)
	case quantity != totalHead && moment > 1e-6 && !o.Negate && o.Quantity == "":
		return nil, errors.New("its pressures fall with depth; if it counts compression as negative, as PLAXIS does, give --negate, or if they are right give --quantity")
	}
	return grid, nil
}

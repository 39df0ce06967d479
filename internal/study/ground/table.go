package ground

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"

	"github.com/slopewatch/slopewatch/internal/intake/logfile"
	"github.com/slopewatch/slopewatch/internal/intake/units"
	"github.com/slopewatch/slopewatch/solver"
)

func header(words string) *regexp.Regexp {
	return regexp.MustCompile(`(?i)^\W*(` + words + `)([^a-z]|$)`)
}

var (
	distance  = header(`distance|dist|chainage|ch|offset|station|sta`)
	easting   = header(`x|e|east|easting`)
	northing  = header(`y|n|north|northing`)
	depth     = header(`depth|tiefe|profondeur|profundidad`)
	elevation = header(`z|elevation|elev|level|rl|height|altitude`)
)

func readTable(path string, o Options) (survey Survey, err error) {
	table, err := logfile.ReadNumbers(path, o.Options)
	if err != nil {
		return survey, err
	}
	columns, err := chooseColumns(table, o.Columns)
	if err != nil {
		return survey, err
	}
	if name := table.Columns[columns[len(columns)-1]]; depth.MatchString(name) {
		return survey, fmt.Errorf("column %q holds depths, which grow downward; a section needs elevations", name)
	}
	sizes, err := survey.settleUnits(table, columns, o.Scaled)
	if err != nil {
		return survey, err
	}
	var points [][3]float64
	for i, column := range columns {
		values, err := table.Values(column)
		if err != nil {
			return survey, err
		}
		points = slices.Grow(points, len(values))[:len(values)]
		for row, value := range values {
			if i == len(columns)-1 && isNoData(value, values) {
				return survey, fmt.Errorf("point %d has the elevation %g, which is a code for no data; take that row out", row+1, value)
			}
			points[row][i] = sizes[i] * value
		}
	}
	if len(columns) == 3 {
		survey.Line, err = unrolled(points)
		return survey, err
	}
	for _, p := range points {
		survey.Line = append(survey.Line, solver.Point{X: p[0], Y: p[1]})
	}
	return survey, nil
}

// noData are what terrain models write where they have no elevation.
var noData = []float64{-999, -999.9, -999.99, -9999, -9999.9, -9999.99, -99999, -999999, -32767, -32768, -99, -99.9, -99.99, 999, 999.9, 9999, 9999.9, 9999.99, 32767, 65535, 99999}

// isNoData spares a true elevation, which has others near it.
func isNoData(value float64, all []float64) bool {
	return math.Abs(value) > 1e9 || slices.Contains(noData, value) && !slices.ContainsFunc(all, func(other float64) bool { return other != value && math.Abs(other-value) < 30 })
}

// settleUnits returns what to multiply each column by, and sets the unit that they are then in: feet if the
// elevations are, and else metres. A column that states none is in the unit of one that does.
func (s *Survey) settleUnits(table *logfile.Numbers, columns []int, scaled bool) ([]float64, error) {
	stated := make([]string, len(columns))
	for i, column := range columns {
		u, known := units.Parse(table.Unit(column))
		if known && u.Dimension == units.Length {
			stated[i] = u.Name
		} else if units.Says(table.Unit(column)) && !scaled {
			return nil, fmt.Errorf("column %q is in %q, which is no unit of length that is known; give --scale, with 1 if it is in the Slope's", table.Columns[column], table.Unit(column))
		}
	}
	sizes, shared := slices.Repeat([]float64{1}, len(columns)), cmp.Or(stated[len(stated)-1], cmp.Or(stated...))
	if shared == "" {
		return sizes, nil
	}
	if s.Unit = "m"; shared == "ft" || shared == "in" {
		s.Unit = "ft"
	}
	for i := range sizes {
		if stated[i] == "" && shared != s.Unit {
			return nil, fmt.Errorf("one column is in %s, and %q states no unit; add it to its header", shared, table.Columns[columns[i]])
		}
		// The user's scale then does what is left.
		sizes[i], _ = units.Convert(1, cmp.Or(stated[i], shared), map[bool]string{true: shared, false: s.Unit}[scaled])
	}
	return sizes, nil
}

func chooseColumns(table *logfile.Numbers, asked []string) (columns []int, err error) {
	if len(asked) == 1 || len(asked) > 3 {
		return nil, errors.New("--columns takes DISTANCE,ELEVATION or EASTING,NORTHING,ELEVATION")
	}
	for _, name := range asked {
		column, err := table.Column(name)
		if columns = append(columns, column); err != nil {
			return nil, err
		}
	}
	if asked != nil {
		return columns, nil
	}
	for _, roles := range [][]*regexp.Regexp{{distance, elevation}, {easting, northing, elevation}, {easting, elevation}, {easting, northing}} {
		columns = nil
		for _, role := range roles {
			columns = append(columns, slices.IndexFunc(table.Columns, role.MatchString))
		}
		if !slices.Contains(columns, -1) && !slices.ContainsFunc(columns, func(c int) bool { return !table.HoldsNumbers(c) }) {
			return columns, nil
		}
	}
	columns = nil
	for i := range table.Columns {
		if table.HoldsNumbers(i) {
			columns = append(columns, i)
		}
	}
	if len(columns) != 2 {
		return nil, fmt.Errorf("which of the columns %q are the distance and the elevation? Give --columns, such as --columns 2,3", table.Columns)
	}
	if elevation.MatchString(table.Columns[columns[0]]) {
		slices.Reverse(columns)
	}
	return columns, nil
}

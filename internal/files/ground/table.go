package ground

import (
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/slopewatch/slopewatch/internal/files/logfile"
	"github.com/slopewatch/slopewatch/solver"
)

func header(words string) *regexp.Regexp {
	return regexp.MustCompile(`(?i)^\W*(` + words + `)([^a-z]|$)`)
}

var (
	distance  = header(`distance|dist|chainage|ch|offset|station|sta`)
	easting   = header(`x|e|east|easting`)
	northing  = header(`y|n|north|northing`)
	elevation = header(`z|elevation|elev|level|rl|height|altitude`)
	inFeet    = regexp.MustCompile(`(?i)(^|[^a-z])(ft|feet)([^a-z]|$)`)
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
	var points [][3]float64
	for i, column := range columns {
		values, err := table.Values(column)
		if err != nil {
			return survey, err
		}
		points = slices.Grow(points, len(values))[:len(values)]
		for row, value := range values {
			points[row][i] = value
		}
	}
	if inFeet.MatchString(table.Columns[columns[len(columns)-1]]) {
		survey.Unit = "ft"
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

// Package ground reads a surveyed ground line from a table or a DXF drawing.
package ground

import (
	"errors"
	"fmt"
	"math"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/slopewatch/slopewatch/internal/intake/logfile"
	"github.com/slopewatch/slopewatch/internal/intake/textfile"
	"github.com/slopewatch/slopewatch/solver"
)

// Options settle what a file leaves open. Errors name them by the flags of `slopewatch init`.
type Options struct {
	logfile.Options
	// Columns are a table's distance and elevation, or its easting, northing and elevation.
	Columns []string
	// Layer is that of the line in a drawing.
	Layer string
	// Scaled says that the user brings the numbers into the Slope's unit.
	Scaled bool
}

// Survey is a ground line whose x never decreases.
type Survey struct {
	Line solver.Line
	// Unit is "m", "ft" or "mm" if the file says so.
	Unit string
}

// maxDrawingBytes bounds a DXF file, which is read whole.
const maxDrawingBytes = 64 << 20

// Read reads a file, and tells its kind by what it holds.
func Read(path string, o Options) (survey Survey, err error) {
	file, err := os.Open(path)
	if err != nil {
		return survey, err
	}
	defer file.Close()
	text, err := textfile.ReadAll(file, maxDrawingBytes)
	switch start := string(text[:min(len(text), 2000)]); {
	case err != nil:
	case strings.HasPrefix(start, "AutoCAD Binary DXF"), strings.HasPrefix(start, "AC10"):
		err = errors.New("is a DWG or binary DXF; save it as ASCII DXF")
	case drawingStart.MatchString(start):
		survey, err = readDrawing(string(text), o.Layer)
	default:
		survey, err = readTable(path, o)
	}
	if err == nil {
		survey.Line, err = leftToRight(survey.Line)
	}
	if err != nil {
		return survey, fmt.Errorf("%s: %w", path, err)
	}
	return survey, nil
}

var drawingStart = regexp.MustCompile(`(?m)^\s*0\s*\n\s*SECTION\s*$`)

func leftToRight(line solver.Line) (solver.Line, error) {
	line = slices.Compact(line)
	if len(line) < 2 || len(line) > solver.MaxPoints {
		return nil, fmt.Errorf("has %d points; a ground line needs from 2 to %d", len(line), solver.MaxPoints)
	}
	if line[0].X > line[len(line)-1].X {
		slices.Reverse(line)
	}
	for i := 1; i < len(line); i++ {
		// A face that was drawn vertical may lean by a rounding error.
		if back := line[i-1].X - line[i].X; back > 0 && back < 1e-6 {
			line[i].X = line[i-1].X
		} else if back > 0 {
			return nil, fmt.Errorf("the line doubles back from x = %g to %g; its points must run along the section in order", line[i-1].X, line[i].X)
		}
	}
	return line, nil
}

// unrolled turns points in plan into a line of distance against elevation. The distance is along
// the straight line from the first to the last: a surveyor's zigzag would flatten the slope.
func unrolled(points [][3]float64) (line solver.Line, err error) {
	first, last := points[0], points[len(points)-1]
	east, north := last[0]-first[0], last[1]-first[1]
	length := math.Hypot(east, north)
	if length == 0 {
		return nil, errors.New("the line ends where it began")
	}
	for _, p := range points {
		line = append(line, solver.Point{X: ((p[0]-first[0])*east + (p[1]-first[1])*north) / length, Y: p[2]})
	}
	return line, nil
}

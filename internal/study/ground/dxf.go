package ground

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/slopewatch/slopewatch/solver"
)

// entity is one object of a drawing, as its pairs of group code and value give it.
type entity struct {
	kind, layer string
	points      [][3]float64
	flags       int
	// curved says that a piece is an arc; mirrored, that it is seen from below; onPaper, that it
	// belongs to a printed layout.
	curved, mirrored, onPaper bool
}

// readDrawing takes the one line that the polylines and lines of a layer make.
func readDrawing(text, layer string) (survey Survey, err error) {
	entities, units, err := parseDrawing(text)
	if err != nil {
		return survey, err
	}
	survey.Unit = map[string]string{"2": "ft", "21": "ft", "4": "mm", "6": "m"}[units]
	layers := map[string][]entity{}
	for _, e := range entities {
		if len(e.points) > 1 && !e.onPaper && (e.kind == "LINE" || strings.HasSuffix(e.kind, "POLYLINE")) {
			layers[e.layer] = append(layers[e.layer], e)
		}
	}
	names := slices.Sorted(maps.Keys(layers))
	chosen := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, layer) || (layer == "" && len(names) == 1) })
	switch {
	case len(names) == 0:
		return survey, errors.New("holds no polyline or line; explode any block, and convert any spline to a polyline")
	case chosen < 0:
		return survey, fmt.Errorf("has lines on the layers %q; name that of the ground with --layer", names)
	}
	points, err := join(layers[names[chosen]])
	if err != nil {
		return survey, fmt.Errorf("layer %q %w", names[chosen], err)
	}
	if slices.ContainsFunc(points, func(p [3]float64) bool { return math.Abs(p[2]-points[0][2]) > 1e-6 }) {
		survey.Line, err = unrolled(points)
		return survey, err
	}
	for _, p := range points {
		survey.Line = append(survey.Line, solver.Point{X: p[0], Y: p[1]})
	}
	return survey, nil
}

func parseDrawing(text string) (entities []entity, units string, err error) {
	lines := strings.Split(strings.TrimSpace(text), "\n")
	var section, variable string
	current := &entity{}
	for i := 0; i+1 < len(lines); i += 2 {
		code, err := strconv.Atoi(strings.TrimSpace(lines[i]))
		value := strings.TrimSpace(lines[i+1])
		switch {
		case err != nil:
			return nil, "", fmt.Errorf("line %d: %.20q is no group code of DXF", i+1, lines[i])
		case code == 0 && section == "ENTITIES" && value != "ENDSEC":
			entities = append(entities, entity{kind: value})
			current = &entities[len(entities)-1]
		case code == 0:
			if current = (&entity{kind: value}); value == "ENDSEC" {
				section = ""
			}
		case code == 2 && current.kind == "SECTION":
			section, current = value, &entity{}
		case code == 9:
			variable = value
		case code == 70 && variable == "$INSUNITS":
			units, variable = value, ""
		case section == "ENTITIES":
			if err := current.set(code, value); err != nil {
				return nil, "", fmt.Errorf("line %d: %w", i+2, err)
			}
		}
	}
	if section != "" {
		return nil, "", errors.New("ends in the middle of a section; the file is cut short")
	}
	return gatherVertices(entities), units, nil
}

func (e *entity) set(code int, value string) error {
	if code == 8 {
		e.layer = value
	}
	if !slices.Contains([]int{10, 11, 20, 21, 30, 31, 42, 67, 70, 230}, code) {
		return nil
	}
	number, err := strconv.ParseFloat(value, 64)
	if err != nil || math.IsNaN(number) || math.IsInf(number, 0) {
		return fmt.Errorf("%.20q is not a finite number", value)
	}
	switch {
	case code == 10 || code == 11:
		e.points = append(e.points, [3]float64{number})
	case code <= 31 && len(e.points) > 0:
		e.points[len(e.points)-1][code/10-1] = number
	case code == 42:
		e.curved = e.curved || number != 0
	case code == 67:
		e.onPaper = number == 1
	case code == 70:
		e.flags = int(number)
	case code == 230:
		e.mirrored = number < 0
	}
	return nil
}

// gatherVertices gives each old-style polyline the vertices that follow it.
func gatherVertices(entities []entity) (out []entity) {
	const splineFrame = 16
	for _, e := range entities {
		n := len(out) - 1
		switch {
		case e.kind == "POLYLINE":
			e.points = nil
		case e.kind == "VERTEX" && n >= 0 && out[n].kind == "POLYLINE":
			if e.flags&splineFrame == 0 {
				out[n].points, out[n].curved = append(out[n].points, e.points...), out[n].curved || e.curved
			}
			continue
		}
		out = append(out, e)
	}
	return out
}

// join chains pieces end to end, whichever way each was drawn.
func join(pieces []entity) (chain [][3]float64, err error) {
	if len(pieces) > solver.MaxPoints {
		return nil, fmt.Errorf("holds more than %d lines", solver.MaxPoints)
	}
	for _, piece := range pieces {
		switch {
		case piece.curved:
			return nil, errors.New("holds an arc; replace it with straight pieces")
		case piece.flags&1 != 0:
			return nil, errors.New("holds a closed outline; put the ground line alone on a layer")
		}
		for i := 0; i < len(piece.points) && piece.mirrored && piece.kind != "LINE"; i++ {
			piece.points[i][0] *= -1
		}
	}
	meets := func(a, b [3]float64) bool { return math.Abs(a[0]-b[0])+math.Abs(a[1]-b[1])+math.Abs(a[2]-b[2]) < 1e-3 }
	chain, pieces = pieces[0].points, pieces[1:]
	for turned := false; len(pieces) > 0; {
		end := chain[len(chain)-1]
		i := slices.IndexFunc(pieces, func(e entity) bool { return meets(e.points[0], end) || meets(e.points[len(e.points)-1], end) })
		switch {
		case i < 0 && turned:
			return nil, fmt.Errorf("holds lines that do not join at [%g, %g]; put the ground line alone on a layer", end[0], end[1])
		case i < 0:
			slices.Reverse(chain)
			turned = true
		default:
			if !meets(pieces[i].points[0], end) {
				slices.Reverse(pieces[i].points)
			}
			chain, pieces = append(chain, pieces[i].points[1:]...), slices.Delete(pieces, i, i+1)
		}
	}
	return chain, nil
}

package ground

import (
	"fmt"
	"strings"
	"testing"

	"github.com/slopewatch/slopewatch/internal/testkit"
)

// drawing takes its group codes and values apart by spaces.
func drawing(entities string) string {
	return strings.ReplaceAll("0 SECTION 2 HEADER 9 $INSUNITS 70 6 0 ENDSEC 0 SECTION 2 ENTITIES "+entities+" 0 ENDSEC 0 EOF ", " ", "\r\n  ")
}

const polyline = "0 LWPOLYLINE 8 GROUND 90 3 70 0 10 0 20 10 10 20.5 20 10 10 40 20 20"

func TestEveryFormOfOneLineReadsAlike(t *testing.T) {
	for name, text := range map[string]string{
		"bare":            "0,10\n20.5,10\n40,20\n",
		"European":        "\ufeffSchnitt A\n\nAbstand;Höhe\n0;10\n20,5;10\n40;20\nEnde\n",
		"numbered":        "Point\tChainage (m)\tRL (m)\tCode\n3\t40\t20\tcrest\n2\t20.5\t10\ttoe\n1\t0\t10\troad\n",
		"in plan":         "Easting,Northing,Elevation\n500000,100,10\n500000.4,120.5,10\n500000,140,20\n",
		"elevation first": "Elevation,Abstand\n10,0\n10,20.5\n20,40\n",
		"polyline":        drawing(polyline + " 0 TEXT 8 NOTES 10 5 20 5"),
		"lines":           drawing("0 LINE 8 G 10 40 20 20 11 20.5 21 10 0 LINE 8 G 10 0 20 10 11 20.5 21 10"),
		"3D":              drawing("0 POLYLINE 8 G 70 8 10 0 20 0 0 VERTEX 10 7 20 0 30 10 0 VERTEX 10 7 20 20.5 30 10 0 VERTEX 10 7 20 40 30 20 0 SEQEND"),
	} {
		if survey, err := Read(testkit.WriteFile(t, "ground", text), Options{}); err != nil || fmt.Sprint(survey.Line) != "[{0 10} {20.5 10} {40 20}]" {
			t.Errorf("%s gives %v, %v", name, survey.Line, err)
		}
	}
}

func TestAFileThatCouldBeMisreadIsRefused(t *testing.T) {
	for text, cause := range map[string]string{
		"1,0,10\n2,20,10\n":           "--columns",
		"x,y\n0,10\n20,\n40,20\n":     "line 3",
		"x,y\nn/a,10\n20,10\n40,20\n": "line 2",
		"0,10\n30,10\n20,15\n40,20\n": "doubles back",
		"":                            "empty",
		"AC1032\x00\x00":              "ASCII DXF",
		drawing(polyline + " 42 0.5"): "arc",
		drawing(polyline)[:120]:       "cut short",
		drawing(polyline + " 0 LINE 8 GRID 10 0 20 0 11 9 21 0"):   "--layer",
		drawing(polyline + " 0 LINE 8 GROUND 10 0 20 0 11 9 21 0"): "do not join",
	} {
		if _, err := Read(testkit.WriteFile(t, "ground", text), Options{}); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%q gives %v, want %q", text, err, cause)
		}
	}
}

func FuzzDrawing(f *testing.F) {
	f.Add(drawing(polyline))
	f.Fuzz(func(t *testing.T, text string) {
		if survey, err := readDrawing(text, ""); err == nil && len(survey.Line) < 2 {
			t.Errorf("no error, and the line %v", survey.Line)
		}
	})
}

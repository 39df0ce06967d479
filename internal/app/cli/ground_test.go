package cli

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/testkit"
)

var canal = filepath.Join(testkit.Root(), "config", "samples", "canal.yaml")

func TestDrawdownFindsThePaceAtWhichTheFactorJustHolds(t *testing.T) {
	t.Parallel()
	found := commandJSON[drawdownOutput](t, "drawdown", canal, "--target", "1.4")
	faster := commandJSON[drawdownOutput](t, "drawdown", canal, "--target", "1.4", "--over", fmt.Sprintf("%.2fh", found.Hours/1.3))
	if !found.Safe || found.AtOnce || found.Least.FactorOfSafety > 1.41 || faster.Safe || found.From != 5 || found.To != 0 {
		t.Errorf("found %+v; a third faster, %+v", found.Result, faster.Result)
	}
	for flag, cause := range map[string]string{"--to=7": "under its level", "--boundary=1": "no pool", "--over=soon": "duration"} {
		_, err := command("drawdown", canal, flag)
		wantError(t, err, cause)
	}
	_, err := command("drawdown", sample)
	wantError(t, err, "spec.seepage")
}

// kubectl sends a bare n as "false", so this also shows that the server takes it.
func TestALiveSlopeShowsItsSeepageAndMisfits(t *testing.T) {
	t.Parallel()
	s := startSite(t, t.TempDir())
	s.apply(canal)
	s.publisher().Send("slopes/default/canal-bank/canal", `{"value": 5.5}`)
	s.publisher().Send("slopes/default/canal-bank/pz-1", `{"value": 31}`)
	status := s.waitStatus("canal-bank", func(s *v1alpha1.SlopeStatus) bool {
		return len(s.Sensors) == 2 && s.Sensors[0].Misfit != nil && s.Sensors[1].Value != nil
	})
	offline := commandJSON[analysisOutput](t, "analyze", canal, "--reading", "canal=5.5", "--reading", "pz-1=31")
	if status.Seepage.Discharge != offline.Seepage.Discharge || *status.Sensors[0].Misfit != offline.Misfits["pz-1"] {
		t.Errorf("status has %+v, and analyze %+v", status, offline)
	}
	testkit.Eventually(t, "the chart of the misfit", func() error {
		page, err := s.get("/slopes/default/canal-bank")
		if err == nil && !strings.Contains(page, "pz-1 over the model") {
			return errors.New("it is not on the page")
		}
		wantText(t, page, "Equipotentials", "exit gradient")
		return err
	})
}

func TestAGridReadsAlikeFromEachProgramsTable(t *testing.T) {
	factor := func(header string, row func(x, y, head float64) string, flags ...string) (float64, error) {
		for _, p := range [][3]float64{{0, 0, 9}, {0, 20, 9}, {30, 0, 13}, {30, 20, 13}, {65, 0, 16}, {65, 20, 16}} {
			header += "\n" + row(p[0], p[1], p[2])
		}
		out := filepath.Join(t.TempDir(), "gridded.yaml")
		if _, err := command(append([]string{"grid", sample, testkit.WriteFile(t, "grid.csv", header), "--out", out}, flags...)...); err != nil {
			return 0, err
		}
		return *commandJSON[analysisOutput](t, "analyze", out).FactorOfSafety, nil
	}
	heads := func(x, y, head float64) string { return fmt.Sprintf("%g,%g,%g", x, y, head) }
	tension := func(x, y, head float64) string { return fmt.Sprintf("%g,%g,%.3f", x, y, 9.81*(y-head)) }
	want, err := factor("X (m),Y (m),Total Head (m)", heads)
	testkit.Check(t, err)
	for header, row := range map[string]func(x, y, head float64) string{
		"Node;X (m);Y (m);Z (m);Pore-Water Pressure (kPa)": func(x, y, head float64) string { return fmt.Sprintf("7;%g;%g;0;%.3f", x, y, 9.81*(head-y)) },
		"Pressure head [ft],Elevation [ft],Distance [ft]":  func(x, y, head float64) string { return heads((head-y)/0.3048, y/0.3048, x/0.3048) },
		"X,Y,Total Head (ft)":                              func(x, y, head float64) string { return heads(x/0.3048, y/0.3048, head/0.3048) },
		"x,y,u (MPa)":                                      func(x, y, head float64) string { return heads(x, y, 0.00981*(head-y)) },
	} {
		if got, err := factor(header, row); err != nil || math.Abs(got-want) > 1e-3 {
			t.Errorf("%s gives %.4f, not %.4f: %v", header, got, want, err)
		}
	}
	_, err = factor("x,y,head", heads)
	wantError(t, err, "--quantity")
	_, err = factor("x,y,u (psf)", heads)
	wantError(t, err, "write their unit")
	_, err = factor("X,Y,p_water [kPa]", tension)
	wantError(t, err, "--negate")
	if got, err := factor("X,Y,p_water [kPa]", tension, "--negate"); err != nil || math.Abs(got-want) > 1e-3 {
		t.Errorf("negated, it gives %.4f, not %.4f: %v", got, want, err)
	}
}

func TestRiskGivesTheSlipAsARange(t *testing.T) {
	slips := commandJSON[riskOutput](t, "risk", sample, "--pga", "0.5", "--magnitude", "7").Analyses[0].Displacements
	if len(slips) != 2 || math.Abs(slips[0].High/slips[0].Median-math.Pow(10, 0.454)) > 0.01 || math.Abs(slips[1].Median/slips[1].Low-math.Exp(0.66)) > 0.01 {
		t.Errorf("got %+v", slips)
	}
	_, err := command("risk", sample, "--pga", "4.9")
	wantError(t, err, "in g")
}

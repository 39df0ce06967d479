package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"strings"

	"sigs.k8s.io/yaml"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/app/manifest"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/internal/study/newmark"
	"github.com/slopewatch/slopewatch/solver"
)

// problem is a Slope with more keys, which say what is measured and when.
type problem struct {
	slope *v1alpha1.Slope
	Spec  struct {
		Seepage  struct{ Probes []probe }
		Analyses []struct {
			Time   float64
			Report string
		}
		Displacements []displacement
	}
	changes map[int]solver.Schedule
}

type probe struct {
	Name, Quantity string
	At             [2]float64
	X, Time        float64
}

type displacement struct {
	Name, Model, Report                                                         string
	YieldCoefficient, PeakAcceleration, SpectralAcceleration, Period, Magnitude float64
}

type object map[string]json.RawMessage

// edit changes the JSON in place.
func edit[T any](data *json.RawMessage, change func(T)) {
	if *data != nil {
		var value T
		must(0, json.Unmarshal(*data, &value))
		change(value)
		*data = must(json.Marshal(value))
	}
}

func editKey[T any](o object, key string, change func(T)) {
	if data, has := o[key]; has {
		edit(&data, change)
		o[key] = data
	}
}

func loadProblem(text []byte) *problem {
	p, data := &problem{changes: map[int]solver.Schedule{}}, json.RawMessage(must(yaml.YAMLToJSON(text)))
	must(0, json.Unmarshal(data, p))
	edit(&data, func(whole object) { editKey(whole, "spec", p.strip) })
	p.slope = must(manifest.Read(bytes.NewReader(data)))
	return p
}

// strip leaves a Slope's own fields. A value that varies in time is declared as it begins.
func (p *problem) strip(spec object) {
	delete(spec, "displacements")
	editKey(spec, "analyses", func(list []object) {
		for _, a := range list {
			delete(a, "time")
			delete(a, "report")
		}
	})
	editKey(spec, "seepage", func(seepage object) {
		delete(seepage, "probes")
		delete(seepage, "initial")
		editKey(seepage, "boundaries", func(list []object) {
			for i, b := range list {
				for _, key := range []string{"head", "pool", "flux"} {
					var rows solver.Schedule
					if json.Unmarshal(b[key], &rows) == nil {
						p.changes[i], b[key] = rows, must(json.Marshal(rows[0][1]))
					}
				}
			}
		})
	})
}

// measured is one of a problem's figures.
type measured struct {
	name, what string
	value      float64
}

func (p *problem) measure() (figures []measured) {
	ctx, plan := context.Background(), model.Compile(p.slope)
	first := must(plan.Model(must(plan.Slope, plan.Fault)))
	models := map[float64]*solver.Model{0: first}
	for _, probe := range p.Spec.Seepage.Probes {
		models[probe.Time] = first
	}
	for _, a := range p.Spec.Analyses {
		models[a.Time] = first
	}
	if len(p.changes) > 0 {
		must(0, first.Transient(ctx, p.changes, slices.Collect(maps.Keys(models)), func(time float64, m *solver.Model) error {
			models[time] = m
			return nil
		}))
	}
	for i, a := range p.Spec.Analyses {
		spec := plan.Spec.Analyses[i]
		if a.Report != "" {
			figures = append(figures, measured{spec.Name, "yield coefficient", must(first.YieldCoefficient(ctx, plan.Analyses[i]))})
		} else {
			figures = append(figures, measured{spec.Name, string(spec.Method), must(models[a.Time].Analyze(ctx, plan.Analyses[i])).Factor})
		}
	}
	for _, probe := range p.Spec.Seepage.Probes {
		figures = append(figures, measured{probe.Name, probe.Quantity, probe.read(models[probe.Time])})
	}
	for _, d := range p.Spec.Displacements {
		figures = append(figures, measured{d.Name, d.Model, d.value()})
	}
	return figures
}

func (p probe) read(m *solver.Model) float64 {
	switch head := m.Head(at(p.At[0], p.At[1])); p.Quantity {
	case "Discharge":
		return m.Flow().Discharge
	case "ExitElevation":
		return m.Flow().Seeps.Y
	case "WaterTable":
		return m.WaterTable().At(p.X)
	case "PressureHead":
		return head - p.At[1]
	default:
		return head
	}
}

func (d displacement) value() float64 {
	shaking := newmark.Shaking{Peak: max(d.PeakAcceleration, d.SpectralAcceleration), Magnitude: d.Magnitude, Period: d.Period, Spectral: d.SpectralAcceleration}
	switch {
	case d.Model == "Jibson2007":
		return newmark.Jibson(d.YieldCoefficient, shaking).Median
	case d.Report != "":
		return *newmark.BrayTravasarou(d.YieldCoefficient, shaking).None
	}
	return newmark.BrayTravasarou(d.YieldCoefficient, shaking).Median
}

func realGround() section {
	s := section{title: "Seepage, drawdown, strengths and design", note: `
Each is a file in [hack/verification/ground](../hack/verification/ground): a Slope with more keys, which say what is
measured. Its annotation gives the source. A reference in closed form is that formula's value. Meshes have the default
3,000 nodes, and figures are in each problem's own units.`}
	for _, path := range must(fs.Glob(cases, "ground/*.yaml")) {
		p := loadProblem(must(cases.ReadFile(path)))
		expected, figures := expectationsOf(p.slope), p.measure()
		for _, f := range figures {
			want := expected[f.name]
			delete(expected, f.name)
			s.checks = append(s.checks, check{fmt.Sprintf("`%s`", p.slope.Name), fmt.Sprintf("%s (%s)", f.name, f.what), f.value, want.Published, want.Min, want.Max})
		}
		if len(expected) > 0 {
			must(0, fmt.Errorf("%s: nothing measures %s", path, strings.Join(slices.Sorted(maps.Keys(expected)), ", ")))
		}
	}
	return s
}

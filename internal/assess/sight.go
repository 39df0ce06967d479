package assess

import (
	"fmt"
	"slices"

	"github.com/slopewatch/slopewatch/sensors"
	"github.com/slopewatch/slopewatch/solver"
)

// unwatched is the kind of the warnings here.
const unwatched solver.WarningKind = "Unwatched"

func (p *Plan) isPiezometer(i int) bool {
	return p.drivesWater(i) && p.Sensors[i].Kind == sensors.Piezometer
}

// piezometerNames lists those that are in service.
func (p *Plan) piezometerNames() (names []string) {
	for i := range p.Sensors {
		if p.isPiezometer(i) {
			names = append(names, p.Sensors[i].Name)
		}
	}
	return names
}

// sighted returns a model with each of them in it, read or not.
func (p *Plan) sighted() *solver.Model {
	slope := p.Slope
	for i := range p.Sensors {
		if p.isPiezometer(i) {
			p.waterAt(i, 0).pourInto(&slope)
		}
	}
	model, _ := p.Model(slope) // the plan's Fault has any error
	return model
}

// noteSight says what the sensors cannot see of an outcome's surface. model has the piezometers named.
func (p *Plan) noteSight(o *Outcome, model *solver.Model, names []string, water *solver.Water) {
	r := &o.Result
	if o.Err != nil || len(r.Surface) == 0 {
		return
	}
	var notes []string
	for i, name := range names {
		if model != nil && model.Sealed(i) {
			notes = append(notes, fmt.Sprintf("%s lies in bedrock, under every possible slide, so no fall that it reads lowers the water above; "+
				"if it is open to the soil, name that in its reads", name))
		}
	}
	if model != nil && len(water.Piezometers) == len(names) {
		notes = append(notes, p.describeFalls(r, model, names, water)...)
	}
	blind := model == nil
	if !blind {
		o.Unseen = model.Unseen(r.Surface)
		blind = slices.Equal(o.Unseen, []solver.Range{{From: r.Surface[0].X, To: r.Surface[len(r.Surface)-1].X}})
	}
	if blind && model != nil {
		notes = append(notes, fmt.Sprintf("no piezometer sees the critical surface, from x = %.4g to %.4g; the water there could rise with no reading to show it",
			o.Unseen[0].From, o.Unseen[0].To))
	}
	if notes = append(notes, p.describePeaks(water)...); p.Spec.Seepage != nil {
		notes = append(notes, p.describeFallenPools(water)...)
	} else if blind {
		notes = append(notes, p.describePools(water)...)
	}
	for _, note := range slices.Compact(notes) {
		r.Warnings = append(r.Warnings, solver.Warning{Kind: unwatched, Message: note})
	}
}

// describeFalls warns of a tip that lowers the table over a slide from a material that the slide is not in.
func (p *Plan) describeFalls(r *solver.Result, model *solver.Model, names []string, water *solver.Water) (notes []string) {
	for i, pz := range water.Piezometers {
		fall := water.Table.At(pz.Tip.X) - pz.Tip.Y - max(0, pz.Pressure)/water.UnitWeight
		if !(fall > p.LengthOf("m")) || water.Reads[i] != nil || len(r.Slices) == 0 || model.Sealed(i) {
			continue
		}
		material := model.MaterialAt(pz.Tip)
		if !slices.ContainsFunc(r.Slices, func(s solver.Slice) bool { return s.Material == material }) &&
			!slices.ContainsFunc(water.Aquifers, func(a solver.Aquifer) bool { return slices.Contains(a.Materials, material) }) {
			notes = append(notes, fmt.Sprintf("%s lowers the table by %.1f from %s, which the slide is not in; if that drains apart from the ground above, name it in the piezometer's reads",
				names[i], fall, material))
		}
	}
	return notes
}

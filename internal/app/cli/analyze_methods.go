package cli

import (
	"math"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/monitor/model"
	"github.com/slopewatch/slopewatch/solver"
)

// methodOutput holds the figures that belong to one family of methods.
type methodOutput struct {
	Lambda     *float64       `json:"lambda,omitempty"`
	Correction float64        `json:"correction,omitempty"`
	Wedge      *wedgeOutput   `json:"wedge,omitempty"`
	Columns    *columnsOutput `json:"columns,omitempty"`
	RockWedge  *rockOutput    `json:"rockWedge,omitempty"`
	Chart      *chartOutput   `json:"chart,omitempty"`
	Spiral     *spiralOutput  `json:"spiral,omitempty"`
}

type wedgeOutput struct {
	DesignFactor          float64       `json:"designFactor"`
	RequiredFrictionAngle float64       `json:"requiredFrictionAngle"`
	FrictionRatio         float64       `json:"frictionRatio"`
	SpareForce            float64       `json:"spareForce"`
	Blocks                []blockOutput `json:"blocks"`
}

type blockOutput struct {
	Base     []v1alpha1.Point `json:"base"`
	Boundary v1alpha1.Point   `json:"boundary,omitempty"`
	Weight   float64          `json:"weight"`
	Main     bool             `json:"main,omitempty"`
}

type columnsOutput struct {
	Count    int               `json:"count"`
	Volume   float64           `json:"volume"`
	Width    float64           `json:"width"`
	Factor2D *float64          `json:"factorOfSafety2D,omitempty"`
	Cylinder v1alpha1.Cylinder `json:"cylinder"`
	Outline  []v1alpha1.Point  `json:"outline"`
}

type rockOutput struct {
	Sliding       solver.Sliding `json:"sliding"`
	Plunge        float64        `json:"plunge"`
	Trend         float64        `json:"trend"`
	Volume        float64        `json:"volume"`
	Weight        float64        `json:"weight"`
	WaterPressure float64        `json:"waterPressure"`
	Areas         [2]float64     `json:"areas"`
	Normals       [2]float64     `json:"normals"`
}

type chartOutput struct {
	Height          float64  `json:"height"`
	StabilityNumber *float64 `json:"stabilityNumber,omitempty"`
	Lambda          *float64 `json:"lambda,omitempty"`
	CriticalHeight  *float64 `json:"criticalHeight,omitempty"`
}

type spiralOutput struct {
	Pole       v1alpha1.Point `json:"pole"`
	HeadRadius float64        `json:"headRadius"`
	ToeRadius  float64        `json:"toeRadius"`
	Sweep      float64        `json:"sweep"`
	Frohlich   float64        `json:"frohlichFactor,omitempty"`
}

// finite leaves out what JSON cannot hold.
func finite(v float64) *float64 {
	if math.IsInf(v, 0) || math.IsNaN(v) {
		return nil
	}
	return &v
}

func describeMethod(r *solver.Result) methodOutput {
	out := methodOutput{Correction: r.Correction}
	if r.Method == solver.Spencer || r.Method == solver.MorgensternPrice {
		out.Lambda = &r.Lambda
	}
	if m := r.Mechanism; m != nil {
		out.Wedge = &wedgeOutput{
			DesignFactor: m.DesignFactor, RequiredFrictionAngle: m.RequiredFriction,
			FrictionRatio: math.Min(m.FrictionRatio, v1alpha1.MaxFactorOfSafety), SpareForce: math.Min(m.SpareForce, math.MaxFloat32),
		}
		for i, b := range m.Blocks {
			block := blockOutput{Base: model.FromLine(b.Base[:]), Weight: b.Weight, Main: i == m.Main}
			if b.Boundary != nil {
				block.Boundary = model.FromPoint(*b.Boundary)
			}
			out.Wedge.Blocks = append(out.Wedge.Blocks, block)
		}
	}
	if b := r.Body; b != nil {
		s := b.Solid
		out.Columns = &columnsOutput{Count: b.Columns, Volume: b.Volume, Width: b.Width, Outline: model.FromLine(b.Outline), Cylinder: v1alpha1.Cylinder{
			Circle: model.FromCircle(s.Circle), HalfLength: s.HalfLength, Ends: v1alpha1.EndShape(s.Ends), EndLength: s.EndLength, Offset: s.Offset,
		}}
		if r.Factor2D > 0 {
			out.Columns.Factor2D = finite(r.Factor2D)
		}
	}
	if k := r.Rock; k != nil {
		out.RockWedge = &rockOutput{k.Sliding, k.Plunge, k.Trend, k.Volume, k.Weight, k.WaterPressure, k.Areas, k.Normals}
	}
	if c := r.Chart; c != nil {
		out.Chart = &chartOutput{c.Height, finite(c.StabilityNumber), finite(c.Lambda), finite(c.CriticalHeight)}
	}
	if s := r.Spiral; s != nil {
		out.Spiral = &spiralOutput{model.FromPoint(s.Pole), s.HeadRadius, s.ToeRadius, s.Sweep, r.Frohlich}
	}
	return out
}

# Lengths are in {{.Units.Length}}, unit weights in {{.Units.UnitWeight}}, stresses in {{.Units.Pressure}} and angles in degrees.
# `slopewatch kubectl explain slope.spec` describes every field.
apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata:
  name: {{printf "%q" .Name}}
spec:
  units: {{.Units}}
  # site: {asset: "What lies below, such as Highway 50, km 12"}

  materials:
{{- if .Guessed}}
    # PLACEHOLDERS. The factor of safety means nothing until these come from tests or a back-analysis.
{{- end}}
    - {name: soil, unitWeight: {{.UnitWeight}}, cohesion: {{.Cohesion}}, frictionAngle: {{.Friction}}}

  section:
    # [x, elevation] from left to right: {{.Size}}.
    ground: [{{.Ground}}]
    # With more materials, say where each lies. A later layer paints over an earlier one.
    # layers:
    #   - {material: soil}
    #   - {material: rock, below: [[x, elevation], [x, elevation]]}

  # With no table, the piezometer sets one that runs parallel to the ground.
  # water:
  #   table: [[x, elevation], [x, elevation]]

  # Move the tip to where yours is. It listens on slopes/default/{{.Name}}/pz-1 for {"value": 42.5}.
  piezometers:
    - {name: pz-1, tip: {{.Tip}}, unit: {{.Units.Pressure}}}
  # A sensor that is silent for this long makes the state Unknown, and raises an alert.
  staleAfter: 2h

  # With no analyses the first of these runs, and the second too once the section has layers.
  # analyses:
  #   - {name: global, method: Bishop, surface: {search: {shape: Circular}}}
  #   - {name: non-circular, method: Spencer, surface: {search: {shape: NonCircular}}}
  thresholds: {warning: 1.5, critical: 1.0}

  # Alerts and the dashboard repeat these.
  # actions:
  #   warning: Inspect the crest for cracks today.
  #   critical: Close the road, then call the duty engineer.

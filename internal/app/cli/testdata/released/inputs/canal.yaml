# A simulated canal's bank, 6 m high, whose seepage follows a level gauge.
apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata:
  name: canal-bank
spec:
  materials:
    - name: silt
      unitWeight: 20
      cohesion: 5
      frictionAngle: 30
      permeability: {saturated: 1.0e-6, vanGenuchten: {alpha: 0.5, n: 1.8}}
      waterContent: {saturated: 0.4, residual: 0.1}
      specificStorage: 1.0e-3
  section:
    ground: [[0, 0], [6, 0], [18, 6], [22, 6], [40, 0], [52, 0]]
    bottom: -4
  seepage:
    nodes: 400
    boundaries:
      - {along: [[0, 0], [6, 0], [18, 6]], pool: 5}
      - {along: [[22, 6], [40, 0], [52, 0]], seepageFace: true}
  levelGauges:
    - {name: canal, from: 0, to: 18, drainsIn: 30d}
  piezometers:
    - {name: pz-1, tip: [32, -1]}

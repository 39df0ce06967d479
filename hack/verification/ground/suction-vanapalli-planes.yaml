apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata:
  name: suction-vanapalli-planes
  annotations:
    verify.slopewatch.io/source: "Closed form of a block on one plane above a level water table, with the suction strength of Vanapalli and others 1996; the slope is made for this check and has no published value"
    verify.slopewatch.io/expect: '{"flat": {"published": 1.562, "min": 1.554, "max": 1.57}, "steep": {"published": 1.619, "min": 1.611, "max": 1.627}}'
spec:
  units: SI
  materials:
    - name: ground
      unitWeight: 19
      cohesion: 5
      frictionAngle: 30
      suctionStrength: {model: Vanapalli}
      permeability: {vanGenuchten: {alpha: 0.2, n: 1.5}}
  section:
    ground: [[-10, 0], [0, 0], [10, 20], [50, 20]]
    bottom: -5
  water:
    unitWeight: 9.81
    table: [[-10, -2], [50, -2]]
  analyses:
    - {name: flat, method: Spencer, slices: 200, surface: {polyline: [[0, 0], [28, 20]]}}
    - {name: steep, method: Spencer, slices: 200, surface: {polyline: [[0, 0], [17, 20]]}}

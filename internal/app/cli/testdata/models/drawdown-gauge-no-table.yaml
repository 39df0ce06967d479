apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata: {name: drawdown-gauge-no-table}
spec:
  materials:
  - {name: clay, unitWeight: 20, cohesion: 6, frictionAngle: 28}
  section:
    ground: [[0, 10], [20, 10], [45, 20], [80, 20]]
  levelGauges:
  - {name: g, from: 0, to: 45, datum: 10}

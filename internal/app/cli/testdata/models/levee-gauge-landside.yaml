apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata: {name: levee-gauge-landside}
spec:
  materials:
  - {name: silt, unitWeight: 19, cohesion: 3, frictionAngle: 28}
  section:
    ground: [[0, 10], [20, 10], [32, 15], [36, 15], [47, 10], [70, 10]]
    bottom: 2
  water:
    table: [[0, 9], [70, 9]]
  levelGauges:
  - {name: river, from: 0, to: 34}

# A slope whose analysis stays Stable, so that movement alone sets its state.
apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata: {name: mover}
spec:
  materials: [{name: soil, unitWeight: 19, cohesion: 10, frictionAngle: 35}]
  section:
    ground: [[0, 0], [20, 0], [50, 10], [80, 10]]
  staleAfter: 72h
  extensometers:
    - {name: mm}
    - {name: cm, unit: cm}
    - {name: m, unit: m}

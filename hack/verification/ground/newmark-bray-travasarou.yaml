apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata:
  name: newmark-bray-travasarou
  annotations:
    verify.slopewatch.io/source: "Bray & Travasarou 2007, table 1 (printed ranges 4 to 15 cm and 20 to 70 cm, whose geometric means stand for the medians; chances of no displacement 0.85 and 0.1), read in the tests of pyGEEMs"
    verify.slopewatch.io/expect: '{"rigid": {"published": 0.0775, "min": 0.06975, "max": 0.08525}, "flexible": {"published": 0.374, "min": 0.3366, "max": 0.4114}, "none-strong": {"published": 0.85, "min": 0.82, "max": 0.88}, "none-rigid": {"published": 0.1, "min": 0.07, "max": 0.13}}'
spec:
  units: SI
  materials:
    - {name: soil, unitWeight: 20, cohesion: 10, frictionAngle: 30}
  section:
    ground: [[0, 0], [10, 0], [30, 10], [50, 10]]
  displacements:
    - {name: rigid, model: BrayTravasarou2007, magnitude: 7, yieldCoefficient: 0.08, period: 0, spectralAcceleration: 0.24}
    - {name: flexible, model: BrayTravasarou2007, magnitude: 7, yieldCoefficient: 0.14, period: 0.33, spectralAcceleration: 0.94}
    - {name: none-strong, model: BrayTravasarou2007, magnitude: 7, yieldCoefficient: 0.35, period: 0.45, spectralAcceleration: 0.43, report: ProbabilityOfNone}
    - {name: none-rigid, model: BrayTravasarou2007, magnitude: 7, yieldCoefficient: 0.08, period: 0, spectralAcceleration: 0.24, report: ProbabilityOfNone}

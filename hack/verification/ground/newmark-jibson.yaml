apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata:
  name: newmark-jibson
  annotations:
    verify.slopewatch.io/source: "Yield coefficient of ACADS 1(c) as the Slide2 verification manual (problem 104) gives it, read in the xslope documentation; Jibson 2007, equations 6 and 7, with the worked numbers of the OpenQuake engine's tests"
    verify.slopewatch.io/expect: '{"yield": {"published": 0.14, "min": 0.135, "max": 0.146}, "equation-6": {"published": 0.008773, "min": 0.008729, "max": 0.008817}, "equation-7": {"published": 0.006138, "min": 0.006107, "max": 0.006169}}'
spec:
  units: SI
  materials:
    - {name: soil-1, unitWeight: 19.5, frictionAngle: 38}
    - {name: soil-2, unitWeight: 19.5, cohesion: 5.3, frictionAngle: 23}
    - {name: soil-3, unitWeight: 19.5, cohesion: 7.2, frictionAngle: 20}
  section:
    ground: [[20, 25], [30, 25], [50, 35], [70, 35]]
    bottom: 20
    layers:
      - {material: soil-1}
      - {material: soil-2, below: [[20, 25], [30, 25], [50, 29], [54, 31], [70, 31]]}
      - {material: soil-3, below: [[20, 25], [30, 25], [40, 27], [52, 24], [70, 24]]}
  analyses:
    - {name: yield, method: Spencer, report: YieldCoefficient, surface: {search: {shape: Circular}}}
  displacements:
    - {name: equation-6, model: Jibson2007, yieldCoefficient: 1, peakAcceleration: 2}
    - {name: equation-7, model: Jibson2007, yieldCoefficient: 1, peakAcceleration: 2, magnitude: 6.5}

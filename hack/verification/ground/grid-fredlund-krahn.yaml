apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata:
  name: grid-fredlund-krahn
  annotations:
    verify.slopewatch.io/source: "Fredlund & Krahn 1977, the piezometric line written as a grid of total heads; the paper's values, as the Slide2 verification manual (problem 21) reports them, read in the xslope documentation"
    verify.slopewatch.io/expect: '{"bishop": {"published": 1.834, "min": 1.816, "max": 1.852}, "spencer": {"published": 1.83, "min": 1.812, "max": 1.848}}'
spec:
  units: Imperial
  materials:
    - {name: soil, unitWeight: 120, cohesion: 600, frictionAngle: 20}
  section:
    ground: [[0, 60], [60, 60], [140, 20], [180, 20]]
    bottom: 0
  water:
    unitWeight: 62.4
    grid:
      quantity: TotalHead
      points: [[0, 0, 40], [0, 30, 40], [0, 60, 40], [70, 0, 30], [70, 30, 30], [70, 60, 30],
        [140, 0, 20], [140, 30, 20], [140, 60, 20], [180, 0, 20], [180, 30, 20], [180, 60, 20]]
  analyses:
    - {name: bishop, method: Bishop, slices: 100, surface: {circle: {center: [120, 90], radius: 80}}}
    - {name: spencer, method: Spencer, slices: 100, surface: {circle: {center: [120, 90], radius: 80}}}

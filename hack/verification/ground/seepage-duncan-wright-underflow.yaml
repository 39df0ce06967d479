apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata:
  name: seepage-duncan-wright-underflow
  annotations:
    verify.slopewatch.io/source: "Duncan & Wright 2005, figure 6.39, a dam on clay over sand with uplift at the toe, circles tangent to elevation 197 (Duncan & Wright: 1.37; xslope: 1.341, on this circle); value as the Slide2 verification manual (problem 72) gives it, read in the xslope documentation"
    verify.slopewatch.io/expect: '{"spencer": {"published": 1.312, "min": 1.286, "max": 1.37}}'
spec:
  units: Imperial
  materials:
    - {name: shell, unitWeight: 125, frictionAngle: 34, permeability: {saturated: 1.67e-4}}
    - {name: core, unitWeight: 122, cohesion: 100, frictionAngle: 26, permeability: {saturated: 1.67e-8}}
    - {name: clay, unitWeight: 123, frictionAngle: 24, permeability: {saturated: 1.67e-7}}
    - {name: sand, unitWeight: 127, frictionAngle: 32, permeability: {saturated: 1.67e-5}}
  section:
    ground: [[0, 227], [160, 227], [430, 317], [475, 317], [745, 227], [905, 227]]
    bottom: 182
    layers:
      - {material: shell}
      - {material: core, polygon: [[397.5, 227], [440, 312], [465, 312], [507.5, 227]]}
      - {material: clay, below: [[0, 227], [905, 227]]}
      - {material: sand, below: [[0, 197], [905, 197]]}
  seepage:
    boundaries:
      - {along: [[0, 227], [160, 227], [430, 317]], pool: 302}
      - {along: [[475, 317], [745, 227], [905, 227]], pool: 227}
  analyses:
    - {name: spencer, method: Spencer, slices: 100, surface: {circle: {center: [715, 335], radius: 138}}}

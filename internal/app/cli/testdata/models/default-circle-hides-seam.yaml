apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata: {name: default-circle-hides-seam}
spec:
  materials:
  - {name: mudstone, unitWeight: 21, cohesion: 45, frictionAngle: 32}
  - {name: seam, unitWeight: 19, frictionAngle: 11}
  section:
    ground: [[0, 50], [40, 50], [80, 70], [170, 70]]
    bottom: 30
    layers:
    - {material: mudstone}
    - material: seam
      below: [[0, 42], [170, 72.6]]
    - material: mudstone
      below: [[0, 41.9], [170, 72.5]]

apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata: {name: noncircular-low-at-surcharge}
spec:
  materials:
  - {name: a, unitWeight: 19, cohesion: 40}
  section:
    ground: [[0, 20], [60, 20]]
    bottom: 5
  surcharges:
  - {from: 26, to: 34, pressure: 180}
  analyses:
  - method: Spencer
    surface:
      search: {shape: NonCircular}
    name: a0

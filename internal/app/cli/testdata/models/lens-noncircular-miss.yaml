apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata: {name: lens-noncircular-miss}
spec:
  materials:
  - {name: till, unitWeight: 20, cohesion: 10.2, frictionAngle: 29.76}
  - {name: lens0, unitWeight: 18, cohesion: 0, frictionAngle: 10.78}
  - {name: lens1, unitWeight: 18, cohesion: 27.13, frictionAngle: 0}
  - {name: lens2, unitWeight: 18, cohesion: 14.03, frictionAngle: 0}
  section:
    ground: [[0, 50], [28.0, 50], [55.63, 63.79], [113.11, 63.93]]
    bottom: 29.32
    layers:
    - {material: till}
    - material: lens0
      polygon: [[35.5, 48.85], [33.49, 48.91], [28.64, 48.43], [23.79, 47.69], [21.78, 47.13], [23.79, 47.07], [28.64, 47.55], [33.49, 48.29]]
    - material: lens1
      polygon: [[60.04, 49.02], [56.68, 49.74], [48.57, 50.59], [40.46, 51.09], [37.11, 50.94], [40.46, 50.22], [48.57, 49.36], [56.68, 48.87]]
    - material: lens2
      polygon: [[69.92, 58.45], [64.55, 59.21], [51.6, 60.0], [38.64, 60.38], [33.27, 60.1], [38.64, 59.34], [51.6, 58.55], [64.55, 58.18]]
  water:
    table: [[0, 49.76], [28.0, 49.76], [55.63, 52.13], [113.11, 52.15]]
  analyses:
  - method: MorgensternPrice
    surface:
      search: {shape: NonCircular, minDepth: 2}
    name: a0

apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata:
  name: shansep-d-stability-dike
  annotations:
    verify.slopewatch.io/source: "Deltares, D-Stability tutorial, daily conditions: SHANSEP with a pre-overburden pressure by layer; the stored result and circle, read in the tutorial's model file in GEOLib"
    verify.slopewatch.io/expect: '{"bishop": {"published": 1.285, "min": 1.272, "max": 1.298}}'
spec:
  units: SI
  materials:
    - {name: shallow-clay, unitWeight: 14.8, strength: {shansep: {ratio: 0.23, exponent: 0.9, pop: 10}}}
    - {name: organic-clay, unitWeight: 13.9, strength: {shansep: {ratio: 0.24, exponent: 0.85, pop: 20}}}
    - {name: core-dry, unitWeight: 18, frictionAngle: 33}
    - {name: core-wet, unitWeight: 18, strength: {shansep: {ratio: 0.22, exponent: 0.9, pop: 20.18}}}
  section:
    ground: [[-8.0, 11.08], [-7.5, 10.98], [-7.0, 10.97], [-6.5, 10.97], [-6.0, 10.97], [-5.5, 11.02], [-5.0, 11.13], [-4.5, 11.29],
      [-4.0, 11.46], [-3.5, 11.62], [-3.0, 11.76], [-2.5, 11.92], [-1.997, 12.075], [-1.0, 12.35], [-0.5, 12.45], [0.0, 12.53],
      [0.5, 12.57], [1.0, 12.59], [1.5, 12.61], [2.0, 12.63], [2.5, 12.64], [3.0, 12.66], [3.5, 12.66], [4.0, 12.66],
      [4.5, 12.66], [5.0, 12.65], [5.5, 12.64], [6.0, 12.61], [6.5, 12.57], [7.0, 12.51], [7.5, 12.44], [8.0, 12.29],
      [8.5, 12.1], [9.0, 11.92], [9.5, 11.75], [10.0, 11.57], [10.5, 11.38], [11.0, 11.16], [11.5, 10.97], [12.0, 10.76],
      [12.5, 10.56], [13.0, 10.34], [13.5, 10.13], [14.0, 9.95], [14.5, 9.75], [15.0, 9.56], [15.5, 9.34], [16.0, 9.16],
      [16.5, 8.93], [17.0, 8.69], [17.5, 8.52], [18.0, 8.3], [19.0, 7.95], [19.5, 7.89], [20.0, 7.85], [20.5, 7.81],
      [21.0, 7.79], [21.5, 7.76], [22.0, 7.73], [22.5, 7.69], [23.0, 7.62], [23.5, 7.59], [24.0, 7.57], [25.0, 7.54],
      [25.5, 7.5], [26.5, 7.45], [27.5, 7.37], [28.0, 7.35], [28.5, 7.31], [29.0, 7.28], [29.5, 7.25], [30.5, 7.2],
      [31.0, 7.16], [32.0, 7.12], [32.5, 7.09], [33.0, 7.07], [33.5, 7.05], [34.0, 7.02], [34.5, 6.99], [35.0, 6.93],
      [35.5, 6.87], [36.0, 6.82], [36.5, 6.79], [37.0, 6.75], [38.0, 6.7], [39.0, 6.65], [41.4, 4.9], [44.4, 4.9],
      [46, 6.13]]
    bottom: -1
    layers:
      - {material: shallow-clay}
      - {material: organic-clay, below: [[-8.8, 3.5], [-1.4, 1], [10.6, 1], [20, 4], [40.348, 5.667], [46, 6.13]]}
      - {material: core-dry, polygon: [[-5, 10], [-1, 11], [7, 11], [16, 7], [20, 6], [-8, 6], [-8, 9]]}
      - {material: core-wet, polygon: [[-7.632, 6], [0.5, 7.5], [8.5, 7.5], [17.425, 6]]}
  water:
    unitWeight: 9.81
    table: [[-9.8, 5.6], [0.5, 7.5], [8.5, 7.5], [20.4, 5.5], [40.348, 5.5], [41.4, 4.9], [46, 4.9]]
  analyses:
    - {name: bishop, method: Bishop, slices: 100, surface: {circle: {center: [20, 20], radius: 20}}}

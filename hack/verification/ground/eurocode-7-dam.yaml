apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata:
  name: eurocode-7-dam
  annotations:
    verify.slopewatch.io/source: "Smith 2006, Elements of Soil Mechanics, example 5.12 (DA1-2 in the book: 1.07; SLOPE/W: 1.092); values of Slide2 tutorial 21, read in the OGR Slip2D repository; section and boundaries read in the xslope documentation"
    verify.slopewatch.io/expect: '{"characteristic": {"published": 1.37, "min": 1.336, "max": 1.404}, "da1-1": {"published": 1.207, "min": 1.177, "max": 1.237}, "da1-2": {"published": 1.096, "min": 1.069, "max": 1.123}, "search-da1-2": {"published": 1.07, "min": 1.043, "max": 1.097}}'
spec:
  units: SI
  materials:
    - {name: clay, unitWeight: 19.2, cohesion: 12, frictionAngle: 20, permeability: {saturated: 1.0e-6}}
  section:
    ground: [[0, 0], [10.37, 6.1], [11.7, 6.1], [13.39, 5.1], [22, 0]]
    bottom: 0
  seepage:
    boundaries:
      - {along: [[13.39, 5.1], [22, 0]], pool: 5.1}
      - {along: [[0, 0], [10.37, 6.1]], seepageFace: true}
  analyses:
    - {name: characteristic, method: Bishop, slices: 100, surface: {circle: {center: [2.558, 9.659], radius: 9.647}}}
    - {name: da1-1, method: Bishop, design: {approach: DA1-1, weight: BySlice}, slices: 100, surface: {circle: {center: [2.558, 9.659], radius: 9.647}}}
    - {name: da1-2, method: Bishop, design: {approach: DA1-2}, slices: 100, surface: {circle: {center: [2.558, 9.659], radius: 9.647}}}
    - {name: search-da1-2, method: Bishop, design: {approach: DA1-2}, surface: {search: {shape: Circular, toe: [0, 5]}}}

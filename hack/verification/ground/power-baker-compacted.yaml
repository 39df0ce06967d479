apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata:
  name: power-baker-compacted
  annotations:
    verify.slopewatch.io/source: "Baker 2003, example 1, compacted clay (Baker: 0.97); values as the Slide2 verification manual (problem 44) gives them, read in the xslope documentation"
    verify.slopewatch.io/expect: '{"spencer": {"published": 0.96, "min": 0.9408, "max": 0.9696}, "janbu": {"published": 0.921, "min": 0.9026, "max": 0.9302}}'
spec:
  units: SI
  materials:
    - name: clay
      unitWeight: 18
      strength: {powerCurve: {a: 1.107, b: 0.86, c: 0, d: 0}}
  section:
    ground: [[-6, 0], [0, 0], [6.43, 6], [20, 6]]
    bottom: -4
  analyses:
    - {name: spencer, method: Spencer, surface: {search: {shape: Circular}}}
    - {name: janbu, method: Janbu, surface: {search: {shape: Circular}}}

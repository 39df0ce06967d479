apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata:
  name: table-baker-london
  annotations:
    verify.slopewatch.io/source: "Baker 2003, example 3, its power curve written as a table; values for the curve as the Slide2 verification manual (problem 61) gives them, read in the xslope documentation"
    verify.slopewatch.io/expect: '{"spencer": {"published": 1.468, "min": 1.439, "max": 1.483}, "janbu": {"published": 1.348, "min": 1.321, "max": 1.361}}'
spec:
  units: SI
  materials:
    - name: clay
      unitWeight: 18
      strength:
        shearNormal: [[0, 1.1], [1, 3.69], [2.5, 6.09], [5, 9.07], [8, 11.95], [12, 15.19], [17, 18.67], [23, 22.36], [30, 26.2], [40, 31.11], [60, 39.65], [100, 53.83]]
  section:
    ground: [[-6, 0], [0, 0], [6.43, 6], [20, 6]]
    bottom: -4
  analyses:
    - {name: spencer, method: Spencer, surface: {search: {shape: Circular}}}
    - {name: janbu, method: Janbu, surface: {search: {shape: Circular}}}

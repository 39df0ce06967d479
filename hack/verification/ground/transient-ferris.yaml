apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata:
  name: transient-ferris
  annotations:
    verify.slopewatch.io/source: "Closed form: Ferris's step of head at the end of a confined aquifer; inputs of the Slide2 groundwater manual (problem 21, case 2), read in the xslope documentation"
    verify.slopewatch.io/expect: '{"x-10": {"published": 8.592, "min": 8.542, "max": 8.642}, "x-20": {"published": 7.354, "min": 7.304, "max": 7.404}, "x-30": {"published": 6.397, "min": 6.347, "max": 6.447}, "x-50": {"published": 5.357, "min": 5.307, "max": 5.407}}'
spec:
  units: Imperial
  materials:
    - name: soil
      unitWeight: 120
      frictionAngle: 30
      permeability: {saturated: 1.1111e-3}
      specificStorage: 6.24
  section:
    ground: [[0, 5], [100, 5]]
    bottom: 0
  seepage:
    initial: Steady
    boundaries:
      - {along: [[0, 0], [0, 5]], head: [[0, 5], [0, 10]]}
    probes:
      - {name: x-10, quantity: TotalHead, at: [10, 2.5], time: 2160000}
      - {name: x-20, quantity: TotalHead, at: [20, 2.5], time: 2160000}
      - {name: x-30, quantity: TotalHead, at: [30, 2.5], time: 2160000}
      - {name: x-50, quantity: TotalHead, at: [50, 2.5], time: 2160000}

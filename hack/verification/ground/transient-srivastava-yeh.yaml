apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata:
  name: transient-srivastava-yeh
  annotations:
    verify.slopewatch.io/source: "Closed form: Srivastava & Yeh 1991, rain on a 1 m column over a water table, from 0.1 to 0.9 cm an hour; inputs read in the USGS TRIGRS test file, values from their series"
    verify.slopewatch.io/expect: '{"top-0h": {"published": -0.2302, "min": -0.2322, "max": -0.2282}, "top-10h": {"published": -0.01913, "min": -0.02113, "max": -0.01713}, "top-40h": {"published": -0.01081, "min": -0.01281, "max": -0.00881}, "middle-10h": {"published": -0.1419, "min": -0.1469, "max": -0.1369}, "middle-20h": {"published": -0.05429, "min": -0.05929, "max": -0.04929}, "middle-40h": {"published": -0.0166, "min": -0.0216, "max": -0.0116}}'
spec:
  units: SI
  materials:
    - name: soil
      unitWeight: 20
      frictionAngle: 30
      permeability: {saturated: 2.7778e-6, exponential: {alpha: 10}}
      waterContent: {saturated: 0.4, residual: 0.06}
  section:
    ground: [[0, 1], [0.1, 1]]
    bottom: 0
  seepage:
    initial: Steady
    boundaries:
      - {along: [[0, 0], [0.1, 0]], head: 0}
      - {along: [[0, 1], [0.1, 1]], flux: [[0, 2.7778e-7], [0, 2.5e-6]]}
    probes:
      - {name: top-0h, quantity: PressureHead, at: [0.05, 1], time: 0}
      - {name: top-10h, quantity: PressureHead, at: [0.05, 1], time: 36000}
      - {name: top-40h, quantity: PressureHead, at: [0.05, 1], time: 144000}
      - {name: middle-10h, quantity: PressureHead, at: [0.05, 0.5], time: 36000}
      - {name: middle-20h, quantity: PressureHead, at: [0.05, 0.5], time: 72000}
      - {name: middle-40h, quantity: PressureHead, at: [0.05, 0.5], time: 144000}

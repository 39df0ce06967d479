apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata:
  name: barton-bandis-planes
  annotations:
    verify.slopewatch.io/source: "Closed form of a block on one joint, with the criterion of Barton & Choubey 1977 and Barton & Bandis 1990, read in the OGR Slip2D repository; the slope is made for this check and has no published value"
    verify.slopewatch.io/expect: '{"flat": {"published": 1.442, "min": 1.428, "max": 1.456}, "steep": {"published": 0.9776, "min": 0.9678, "max": 0.9874}}'
spec:
  units: SI
  materials:
    - name: ground
      unitWeight: 26
      strength: {bartonBandis: {jrc: 8, jcs: 40000, residualFrictionAngle: 26}}
  section:
    ground: [[-10, 0], [0, 0], [10, 20], [50, 20]]
    bottom: -5
  analyses:
    - {name: flat, method: Spencer, slices: 200, surface: {polyline: [[0, 0], [28, 20]]}}
    - {name: steep, method: Spencer, slices: 200, surface: {polyline: [[0, 0], [17, 20]]}}

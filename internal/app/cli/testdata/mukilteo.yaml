# An invented section for the Mukilteo record. The calibration is the USGS's, for its piezometer 1.
apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata: {name: mukilteo}
spec:
  materials: [{name: soil, unitWeight: 19, cohesion: 10, frictionAngle: 35}]
  section:
    ground: [[0, 0], [20, 0], [50, 10], [80, 10]]
  analyses: [{name: given, surface: {circle: {center: [28, 25], radius: 27}}}]
  piezometers:
    - name: pz-1
      tip: [35, 3]
      barometer: {sensor: air, zero: 101.3}
      vibratingWire:
        input: Hz
        polynomial: {of: Hz, a: -0.000095792, b: -0.002326, c: 823.2762}
        temperature: {factor: -0.262, zero: 19.9, input: Ohms}
  barometers:
    - {name: air, scale: 0.024, offset: 50}

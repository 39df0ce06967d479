apiVersion: slopewatch.io/v1alpha1
kind: Slope
metadata:
  name: drawdown-pilarcitos
  annotations:
    verify.slopewatch.io/source: "Duncan, Wright & Wong 1990, Pilarcitos Dam (the paper: 1.05); section, circle and its value from the SLOPE/W model (verification section 2.43), the search's from Slide2 (problem 97), read in the xslope documentation"
    verify.slopewatch.io/expect: '{"given": {"published": 1.05, "min": 1.04, "max": 1.06}, "search": {"published": 1.043, "min": 1.022, "max": 1.053}}'
spec:
  units: Imperial
  materials:
    - {name: fill, unitWeight: 135, frictionAngle: 45, undrainedEnvelope: {cohesion: 60, frictionAngle: 23}}
  section:
    ground: [[0, 622], [100, 657], [157.066, 678.828], [193, 692], [209, 698], [250, 698], [290, 680]]
    bottom: 622
  water:
    unitWeight: 62.4
    table: [[0, 692], [193, 692], [290, 680]]
  analyses:
    - name: given
      method: MorgensternPrice
      drawdown: {table: [[0, 657], [290, 657]]}
      slices: 100
      surface: {circle: {center: [97.5, 798.75], radius: 146.771}}
    - name: search
      method: Spencer
      drawdown: {table: [[0, 657], [290, 657]]}
      surface: {search: {shape: Circular, toe: [0, 150], minDepth: 5}}

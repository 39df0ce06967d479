resources:
  - slopewatch.io_slopes.yaml

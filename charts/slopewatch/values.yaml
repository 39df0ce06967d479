image:
  # Where you pushed the image that `make image` built.
  repository: slopewatch
  # Default: the chart's appVersion.
  tag: ""
  pullPolicy: IfNotPresent
  pullSecrets: []

# Each file is a key of the Secret named in secretName. Leave out those that you do not need.
mqtt:
  url: ""
  username: ""
  passwordFile: ""
  caFile: ""
  certFile: ""
  keyFile: ""
  # Where the manager publishes its probe, or "off" in quotes. Default: a topic under slopes/_probe/.
  probeTopic: ""
influxdb:
  url: ""
  bucket: slopewatch
  org: ""
  tokenFile: ""
  caFile: ""
  certFile: ""
  keyFile: ""

# A Secret of yours, mounted at /etc/slopewatch/secrets.
secretName: ""

# The alerts file. Name secrets as {file: /etc/slopewatch/secrets/KEY}, never as text.
alerts:
  receivers: []

# More of the manager's flags, such as --mqtt-publish-state or --map-tiles=URL.
extraArgs: []

# More than one replica elects a leader. That survives the loss of a node, but stops when the API
# server does; one replica goes on alerting without it.
replicas: 1

# Each shard is a StatefulSet that watches the Slopes its selector matches. Every Slope must match
# exactly one. With none, one StatefulSet watches all.
shards: []
#  - {name: north, selector: region=north}
#  - {name: rest, selector: region!=north}

# Watch one namespace, with a Role in place of a ClusterRole. Default: all.
watchNamespace: ""

spool:
  size: 512Mi
  # Allow four times the spool's size.
  volumeSize: 2Gi
  storageClassName: ""

resources:
  requests: {cpu: 500m, memory: 300Mi}
nodeSelector: {}
tolerations: []
podAnnotations: {}

# Containers beside the manager, such as a login proxy for the dashboard on 127.0.0.1:8080.
sidecars: []

crd:
  install: true

# The first two need the Prometheus operator's CRDs, and the third Grafana's dashboard sidecar.
monitoring:
  podMonitor: false
  prometheusRule: false
  grafanaDashboard: false
  labels: {}

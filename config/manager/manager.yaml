# One replica, for those who use kustomize. Patch the image and the two URLs.
apiVersion: v1
kind: Namespace
metadata:
  name: slopewatch
  labels: {pod-security.kubernetes.io/enforce: restricted}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: slopewatch
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: slopewatch}
  template:
    metadata:
      labels: {app.kubernetes.io/name: slopewatch}
    spec:
      serviceAccountName: slopewatch
      securityContext: {runAsNonRoot: true, runAsUser: 65532, fsGroup: 65532, seccompProfile: {type: RuntimeDefault}}
      containers:
        - name: manager
          image: slopewatch:devel
          args:
            - --mqtt-url=tcp://mosquitto:1883
            - --influxdb-url=http://influxdb:8086
          securityContext: {allowPrivilegeEscalation: false, readOnlyRootFilesystem: true, capabilities: {drop: [ALL]}}
          livenessProbe: {httpGet: {path: /healthz, port: 8081}}
          readinessProbe: {httpGet: {path: /readyz, port: 8081}}
          resources:
            requests: {cpu: 250m, memory: 300Mi}
          volumeMounts:
            - {name: data, mountPath: /var/lib/slopewatch}
  volumeClaimTemplates:
    - metadata: {name: data}
      spec:
        accessModes: [ReadWriteOnce]
        resources: {requests: {storage: 2Gi}}

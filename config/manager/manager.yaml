# One replica, for those who use kustomize. Patch the image, the two URLs and the receivers.
apiVersion: v1
kind: Namespace
metadata:
  name: slopewatch
  labels: {pod-security.kubernetes.io/enforce: restricted}
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: slopewatch
data:
  # Name secrets as {file: /etc/slopewatch/secrets/KEY}, where KEY is one of the Secret slopewatch.
  alerts.yaml: |
    version: 1
    receivers: []
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: slopewatch
spec:
  # Otherwise a pod that was never ready, as after a wrong URL, is not replaced.
  podManagementPolicy: Parallel
  selector:
    matchLabels: {app.kubernetes.io/name: slopewatch}
  template:
    metadata:
      labels: {app.kubernetes.io/name: slopewatch}
    spec:
      serviceAccountName: slopewatch
      securityContext: {runAsNonRoot: true, runAsUser: 65532, runAsGroup: 65532, fsGroup: 65532, seccompProfile: {type: RuntimeDefault}}
      containers:
        - name: manager
          image: slopewatch:devel
          args:
            - --mqtt-url=tcp://mosquitto:1883
            - --influxdb-url=http://influxdb:8086
            - --alerts-file=/etc/slopewatch/config/alerts.yaml
          securityContext: {allowPrivilegeEscalation: false, readOnlyRootFilesystem: true, capabilities: {drop: [ALL]}}
          startupProbe: {httpGet: {path: /healthz, port: 8081}, periodSeconds: 2, failureThreshold: 150}
          livenessProbe: {httpGet: {path: /healthz, port: 8081}, timeoutSeconds: 5, failureThreshold: 6}
          readinessProbe: {httpGet: {path: /readyz, port: 8081}, timeoutSeconds: 5}
          resources:
            requests: {cpu: 250m, memory: 300Mi}
          volumeMounts:
            - {name: data, mountPath: /var/lib/slopewatch}
            - {name: config, mountPath: /etc/slopewatch/config, readOnly: true}
            - {name: secrets, mountPath: /etc/slopewatch/secrets, readOnly: true}
      volumes:
        - {name: config, configMap: {name: slopewatch}}
        - {name: secrets, secret: {secretName: slopewatch, optional: true}}
  volumeClaimTemplates:
    - metadata: {name: data}
      spec:
        accessModes: [ReadWriteOnce]
        resources: {requests: {storage: 2Gi}}

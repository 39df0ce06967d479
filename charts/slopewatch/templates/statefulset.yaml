{{- $name := include "slopewatch.name" . }}
apiVersion: v1
kind: Service
metadata:
  name: {{ $name }}
  labels: {{- include "slopewatch.labels" . | nindent 4 }}
spec:
  clusterIP: None
  selector: {{- include "slopewatch.selector" . | nindent 4 }}
  ports:
    - {name: metrics, port: 8081}
{{- range .Values.shards | default (list dict) }}
{{- $shard := list $name .name | compact | join "-" }}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: {{ $shard }}
  labels: {{- include "slopewatch.labels" $ | nindent 4 }}
spec:
  replicas: {{ $.Values.replicas }}
  serviceName: {{ $name }}
  podManagementPolicy: Parallel
  selector:
    matchLabels:
      {{- include "slopewatch.selector" $ | nindent 6 }}
      slopewatch.io/shard: {{ $shard }}
  template:
    metadata:
      labels:
        {{- include "slopewatch.labels" $ | nindent 8 }}
        slopewatch.io/shard: {{ $shard }}
      annotations: {{ toJson $.Values.podAnnotations }}
    spec:
      serviceAccountName: {{ $name }}
      imagePullSecrets: {{ toJson $.Values.image.pullSecrets }}
      nodeSelector: {{ toJson $.Values.nodeSelector }}
      tolerations: {{ toJson $.Values.tolerations }}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {{- include "slopewatch.selector" $ | nindent 14 }}
      securityContext: {runAsNonRoot: true, runAsUser: 65532, runAsGroup: 65532, fsGroup: 65532, seccompProfile: {type: RuntimeDefault}}
      containers:
        - name: manager
          image: "{{ $.Values.image.repository }}:{{ $.Values.image.tag | default $.Chart.AppVersion }}"
          imagePullPolicy: {{ $.Values.image.pullPolicy }}
          args:
            - --data-dir=/var/lib/slopewatch
            - --spool-size={{ $.Values.spool.size }}
            - --alerts-file=/etc/slopewatch/config/alerts.yaml
            - --mqtt-client-id={{ $.Release.Namespace }}-{{ $shard }}
            {{- range $server := list "mqtt" "influxdb" }}
            {{- include "slopewatch.serverFlags" (dict "server" $server "settings" (get $.Values $server) "secretName" $.Values.secretName) | trim | nindent 12 }}
            {{- end }}
            {{- with .selector }}
            - {{ printf "--selector=%s" . | quote }}
            {{- end }}
            {{- with $.Values.watchNamespace }}
            - --namespace={{ . }}
            {{- end }}
            {{- if gt (int $.Values.replicas) 1 }}
            - --lease={{ $.Release.Namespace }}/{{ $shard }}
            {{- end }}
            {{- range $.Values.extraArgs }}
            - {{ . | quote }}
            {{- end }}
          ports:
            - {name: metrics, containerPort: 8081}
          startupProbe: {httpGet: {path: /healthz, port: metrics}, periodSeconds: 2, failureThreshold: 150}
          livenessProbe: {httpGet: {path: /healthz, port: metrics}, timeoutSeconds: 5, failureThreshold: 6}
          readinessProbe: {httpGet: {path: /readyz, port: metrics}, timeoutSeconds: 5}
          resources: {{ toJson $.Values.resources }}
          securityContext: {allowPrivilegeEscalation: false, readOnlyRootFilesystem: true, capabilities: {drop: [ALL]}}
          volumeMounts:
            - {name: data, mountPath: /var/lib/slopewatch}
            - {name: config, mountPath: /etc/slopewatch/config, readOnly: true}
            {{- if $.Values.secretName }}
            - {name: secrets, mountPath: /etc/slopewatch/secrets, readOnly: true}
            {{- end }}
        {{- with $.Values.sidecars }}
        {{- toYaml . | nindent 8 }}
        {{- end }}
      volumes:
        - {name: config, configMap: {name: {{ $name }}}}
        {{- with $.Values.secretName }}
        - {name: secrets, secret: {secretName: {{ . | quote }}}}
        {{- end }}
  volumeClaimTemplates:
    - metadata: {name: data}
      spec:
        accessModes: [ReadWriteOnce]
        {{- with $.Values.spool.storageClassName }}
        storageClassName: {{ . | quote }}
        {{- end }}
        resources: {requests: {storage: {{ $.Values.spool.volumeSize }}}}
{{- end }}

{{- define "slopewatch.name" -}}
{{ (contains "slopewatch" .Release.Name) | ternary .Release.Name (printf "%s-slopewatch" .Release.Name) | trunc 35 | trimSuffix "-" }}
{{- end }}

{{- define "slopewatch.selector" -}}
app.kubernetes.io/name: slopewatch
app.kubernetes.io/instance: {{ .Release.Name }}
{{- end }}

{{- define "slopewatch.labels" -}}
{{ include "slopewatch.selector" . }}
app.kubernetes.io/managed-by: {{ .Release.Service }}
{{- end }}

{{/* The flags of one server: its settings as they are, and its files as keys of the Secret. */}}
{{- define "slopewatch.serverFlags" -}}
{{- range $key, $value := .settings }}
{{- if and $value (hasSuffix "File" $key) }}
{{- $_ := required (printf "%s.%s needs secretName" $.server $key) $.secretName }}
- --{{ $.server }}-{{ kebabcase $key }}=/etc/slopewatch/secrets/{{ $value }}
{{- else if $value }}
- {{ printf "--%s-%s=%s" $.server (kebabcase $key) $value | quote }}
{{- end }}
{{- end }}
{{- end }}

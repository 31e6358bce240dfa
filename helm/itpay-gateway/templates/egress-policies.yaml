{{- $egress := .Values.networkPolicy.egress | default dict }}
{{- if $egress.enabled }}
{{- /* The ports of the release's own pods, by component. */}}
{{- $servers := dict }}
{{- if .Values.eventStore.bundled }}{{ $_ := set $servers "eventstore" 2113 }}{{ end }}
{{- if .Values.kafka.bundled }}{{ $_ := set $servers "kafka" 9092 }}{{ end }}
{{- if .Values.redis.bundled }}{{ $_ := set $servers "redis" 6379 }}{{ end }}
{{- $services := dict }}
{{- range keys .Values.services }}{{ $_ := set $services . 8080 }}{{ end }}

{{- /* For each component: which of those it calls, and its other rules. */}}
{{- $needs := dict "test" (dict "pods" $services "rules" list) }}
{{- range keys $servers }}
{{- $_ := set $needs . (dict "pods" dict "rules" list) }}
{{- end }}
{{- if include "itpay.hasBackupPods" . }}
{{- $extra := (include "itpay.backupValues" . | fromYaml).extraEgress | default list }}
{{- $_ := set $needs "backup" (dict "pods" $servers "rules" (concat $egress.servers $extra)) }}
{{- end }}
{{- range $name, $service := include "itpay.services" . | fromYaml }}
{{- $pods := eq $name "gateway" | ternary (merge (omit $services "gateway") $servers) $servers }}
{{- $internet := has $name (list "manifest" "delivery") | ternary list $egress.internet }}
{{- $_ := set $needs $name (dict "pods" $pods "rules" (concat $egress.servers $internet ($service.extraEgress | default list))) }}
{{- end }}

{{- range $name, $need := $needs }}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  {{- include "itpay.metadata" (list $ (print $name "-egress")) | nindent 2 }}
spec:
  podSelector:
    matchLabels:
      {{- include "itpay.selector" (list $ $name) | nindent 6 }}
  policyTypes: [Egress]
  egress:
    {{- range $component, $port := $need.pods }}
    - ports: [{ port: {{ $port }} }]
      to:
        - podSelector:
            matchLabels:
              {{- include "itpay.selector" (list $ $component) | nindent 14 }}
    {{- end }}
    {{- range concat $egress.dns $need.rules }}
    - {{ toJson . }}
    {{- end }}
{{- end }}
{{- end }}

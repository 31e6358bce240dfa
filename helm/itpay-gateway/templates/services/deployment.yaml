{{- range $name, $service := include "itpay.services" . | fromYaml }}
{{- $component := list $ $name }}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  {{- include "itpay.metadata" $component | nindent 2 }}
spec:
  {{- if not $service.autoscaling.enabled }}
  replicas: {{ $service.replicas }}
  {{- end }}
  strategy:
    rollingUpdate:
      maxUnavailable: 0
      maxSurge: 25%
  selector:
    matchLabels:
      {{- include "itpay.selector" $component | nindent 6 }}
  template:
    metadata:
      labels:
        {{- $labels := merge (include "itpay.servicesSelector" $ | fromYaml) (include "itpay.imageLabel" $ | fromYaml) }}
        {{- include "itpay.podLabels" (dict "root" $ "pod" $service "component" $name "labels" $labels) | nindent 8 }}
      annotations:
        {{- merge (dict "checksum/settings" (include "itpay.settings" $ | sha256sum)) $service.podAnnotations | toYaml | nindent 8 }}
    spec:
      {{- $container := include "itpay.serviceContainer" $component | fromYaml }}
      {{- include "itpay.commandPod" (dict "root" $ "pod" $service "component" $name "container" $container) | nindent 6 }}
      {{- /* After the requests end, jobs and offset commits get 15 seconds. The other 5 are a margin. */}}
      terminationGracePeriodSeconds: {{ add $.Values.drainSeconds $.Values.shutdownSeconds 20 }}
      {{- $constraints := $service.topologySpreadConstraints | default list }}
      {{- if not (or $constraints (include "itpay.onOneNode" $)) }}
      {{- range $.Values.spreadOver }}
      {{- $constraints = append $constraints (dict "topologyKey" . "maxSkew" 1 "whenUnsatisfiable" "ScheduleAnyway" "matchLabelKeys" (list "pod-template-hash")) }}
      {{- end }}
      {{- end }}
      {{- with $constraints }}
      topologySpreadConstraints:
        {{- $ownPods := dict "matchLabels" (include "itpay.selector" $component | fromYaml) }}
        {{- range . }}
        - {{ set (deepCopy .) "labelSelector" (.labelSelector | default $ownPods) | toJson }}
        {{- end }}
      {{- end }}
{{- end }}

{{- /* Takes (list $ service). */}}
{{- define "itpay.serviceContainer" -}}
args: [serve, {{ last . }}]
ports:
  - { name: http, containerPort: 8080 }
  - { name: metrics, containerPort: 9464 }
  {{- if and (eq (last .) "delivery") (include "itpay.directDownloads" (first .)) }}
  - { name: downloads, containerPort: 8081 }
  {{- end }}
{{- /* A new pod has to reach every server once, so that a bad setting stops a rollout. */}}
startupProbe:
  httpGet: { path: "/readyz?standby=true", port: http }
  periodSeconds: 5
  timeoutSeconds: 5
  failureThreshold: 120
{{- /* After that the pod stays ready: with one server down, most requests still work. */}}
readinessProbe:
  httpGet: { path: "/readyz?shallow=true", port: http }
  periodSeconds: 5
  timeoutSeconds: 3
livenessProbe:
  httpGet: { path: /healthz, port: http }
  periodSeconds: 10
  timeoutSeconds: 5
  failureThreshold: 6
{{- end }}

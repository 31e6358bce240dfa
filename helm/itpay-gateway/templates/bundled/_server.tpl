{{/*
A bundled server's Service, its NetworkPolicy, and its StatefulSet up to the pod's containers.
Takes (dict "root" $ "name" … "port" … "user" … "pod" …).
*/}}
{{- define "itpay.server" -}}
{{- $component := list .root .name -}}
{{- $pod := dict "root" .root "pod" (.pod | default dict) "component" .name "user" .user -}}
apiVersion: v1
kind: Service
metadata:
  {{- include "itpay.metadata" $component | nindent 2 }}
spec:
  selector:
    {{- include "itpay.selector" $component | nindent 4 }}
  ports:
    - { name: client, port: {{ .port }}, targetPort: client }
{{- if .root.Values.networkPolicy.enabled }}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  {{- include "itpay.metadata" $component | nindent 2 }}
spec:
  podSelector:
    matchLabels:
      {{- include "itpay.selector" $component | nindent 6 }}
  policyTypes: [Ingress]
  ingress:
    - ports: [{ port: {{ .port }} }]
      from:
        - podSelector:
            matchLabels:
              {{- include "itpay.servicesSelector" .root | nindent 14 }}
        {{- if include "itpay.hasBackupPods" .root }}
        - podSelector:
            matchLabels:
              {{- include "itpay.selector" (list .root "backup") | nindent 14 }}
        {{- end }}
{{- end }}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  {{- include "itpay.metadata" $component | nindent 2 }}
spec:
  replicas: 1
  serviceName: {{ include "itpay.name" .root }}-{{ .name }}
  selector:
    matchLabels:
      {{- include "itpay.selector" $component | nindent 6 }}
  template:
    metadata:
      labels:
        {{- include "itpay.podLabels" $pod | nindent 8 }}
      {{- with (.pod).podAnnotations }}
      annotations: {{- toYaml . | nindent 8 }}
      {{- end }}
    spec:
      {{- include "itpay.pod" $pod | nindent 6 }}
      terminationGracePeriodSeconds: 60
{{- end }}

{{/*
A share of a container's memory limit in whole bytes, or nothing if it has no limit. Takes
(list resources share). Helm would write a large number as 2.68435456e+08, which the servers refuse.
*/}}
{{- define "itpay.shareOfMemory" -}}
{{- with dig "limits" "memory" "" (first .) -}}
{{- $text := toString . -}}
{{- $unit := regexFind "[A-Za-z]*$" $text -}}
{{- $units := dict "" 1 "k" 1e3 "M" 1e6 "G" 1e9 "T" 1e12 "Ki" 1024 "Mi" 1048576 "Gi" 1073741824 "Ti" 1099511627776 -}}
{{- if not (hasKey $units $unit) }}{{ fail (printf "The memory limit %s needs a unit such as Mi or Gi." $text) }}{{ end -}}
{{- mulf (trimSuffix $unit $text) (get $units $unit) (last $) | int64 -}}
{{- end -}}
{{- end }}

{{/*
The parts that every pod has. Each takes a dict with `root` and with `pod`, which holds the pod's
values: those of a service, or a `pod` of values.yaml.
*/}}

{{/* Also takes `component` and, for more of the chart's own labels, `labels`. */}}
{{- define "itpay.podLabels" -}}
{{- $selector := include "itpay.selector" (list .root .component) | fromYaml -}}
{{- merge $selector (.labels | default dict) (.pod.podLabels | default dict) (include "itpay.commonLabels" .root | fromYaml) | toYaml -}}
{{- end }}

{{/*
Also takes the image's `user`, and `besideGoods` for a pod that mounts the goods. Service links are off
because a Service named "itpay" would set ITPAY_PORT=tcp://…, and the servers read variables by prefix too.
*/}}
{{- define "itpay.pod" -}}
{{- $values := .root.Values -}}
enableServiceLinks: false
automountServiceAccountToken: {{ .pod.automountServiceAccountToken | default false }}
{{- $pullSecrets := list }}
{{- range concat $values.imagePullSecrets (($values.global).imagePullSecrets | default list) }}
{{- $pullSecrets = append $pullSecrets (kindIs "string" . | ternary (dict "name" .) .) }}
{{- end }}
{{- with uniq $pullSecrets }}
imagePullSecrets: {{- toYaml . | nindent 2 }}
{{- end }}
{{- $security := dict "runAsNonRoot" true "fsGroupChangePolicy" "OnRootMismatch" "seccompProfile" (dict "type" "RuntimeDefault") }}
{{- if ne (toString $values.setUserIds) "false" }}
{{- $security = merge $security (dict "runAsUser" .user "runAsGroup" .user "fsGroup" .user) }}
{{- end }}
securityContext: {{- mergeOverwrite $security (.pod.podSecurityContext | default dict) | toYaml | nindent 2 }}
{{- range $key := list "priorityClassName" "nodeSelector" "tolerations" }}
{{- with get $.pod $key }}
{{ $key }}: {{ toJson . }}
{{- end }}
{{- end }}
{{- $affinity := .pod.affinity | default dict | deepCopy }}
{{- if and .besideGoods (include "itpay.onOneNode" .root) }}
{{- $required := "requiredDuringSchedulingIgnoredDuringExecution" }}
{{- $services := dict "matchLabels" (include "itpay.servicesSelector" .root | fromYaml) }}
{{- $terms := append (dig "podAffinity" $required list $affinity) (dict "topologyKey" "kubernetes.io/hostname" "labelSelector" $services) }}
{{- $affinity = mergeOverwrite $affinity (dict "podAffinity" (dict $required $terms)) }}
{{- end }}
{{- with $affinity }}
affinity: {{- toYaml . | nindent 2 }}
{{- end }}
{{- end }}

{{/* Needs no `root`, and also takes `writableRoot`. */}}
{{- define "itpay.containerSecurity" -}}
{{- $security := dict "allowPrivilegeEscalation" false "readOnlyRootFilesystem" (not .writableRoot) "capabilities" (dict "drop" (list "ALL")) -}}
securityContext: {{- mergeOverwrite $security ((.pod).containerSecurityContext | default dict) | toYaml | nindent 2 }}
{{- end }}

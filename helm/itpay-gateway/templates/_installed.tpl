{{/*
The object in the cluster as JSON, or {} if there is none or no cluster. Takes (list $ kind name); with
an empty name it gives a list. It is the only use of `lookup`, so that the tests can put a cluster's
contents in its place.
*/}}
{{- define "itpay.installed" -}}
{{- $kind := index . 1 -}}
{{- lookup (eq $kind "Ingress" | ternary "networking.k8s.io/v1" "v1") $kind (first .).Release.Namespace (last .) | toJson -}}
{{- end }}

{{/* The release's ConfigMap of settings as JSON, or {}. An upgrade may be changing its name. */}}
{{- define "itpay.installedSettings" -}}
{{- $found := include "itpay.installed" (list . "ConfigMap" (print (include "itpay.name" .) "-settings")) | fromJson -}}
{{- if and .Release.IsUpgrade (not $found) -}}
{{- range (include "itpay.installed" (list . "ConfigMap" "") | fromJson).items -}}
{{- $isOurs := eq (dig "labels" "app.kubernetes.io/instance" "" .metadata) $.Release.Name -}}
{{- if and $isOurs (dig "annotations" "itpay-data-namespace" "" .metadata) }}{{ $found = . }}{{ end -}}
{{- end -}}
{{- end -}}
{{- toJson $found -}}
{{- end }}

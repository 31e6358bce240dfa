{{/*
The object in the cluster as JSON, or {} if there is none or no cluster. Takes (list $ kind name); with
an empty name it gives a list. It is the only use of `lookup`, so that the tests can put a cluster's
contents in its place.
*/}}
{{- define "itpay.installed" -}}
{{- $kind := index . 1 -}}
{{- lookup (eq $kind "Ingress" | ternary "networking.k8s.io/v1" "v1") $kind (first .).Release.Namespace (last .) | toJson -}}
{{- end }}

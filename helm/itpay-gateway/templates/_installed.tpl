{{/*
The object in the cluster as JSON, or {} if there is none or no cluster. Takes (list $ kind name); with
an empty name it gives a list. It is the only use of `lookup`, so that the tests can put a cluster's
contents in its place.
*/}}
{{- define "itpay.installed" -}}
{{- $kind := index . 1 -}}
{{- $version := get (dict "Ingress" "networking.k8s.io/v1" "Deployment" "apps/v1") $kind | default "v1" -}}
{{- lookup $version $kind (first .).Release.Namespace (last .) | toJson -}}
{{- end }}

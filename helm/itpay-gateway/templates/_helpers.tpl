{{/*
An upgrade with --reuse-values has only the earlier chart's values. So every value that is newer than
0.1.0 is read in a way that lets it be absent, as in `(.Values.oidc).issuer`.
*/}}

{{/* The prefix of every name. 40 characters leave room for the longest suffix. */}}
{{- define "itpay.name" -}}
{{- $app := .Values.nameOverride | default "itpay" -}}
{{- $name := contains $app .Release.Name | ternary .Release.Name (print .Release.Name "-" $app) | replace "." "-" -}}
{{- if gt (len $name) 40 -}}
{{- $name = printf "%s-%s" (trunc 31 $name) (sha256sum $name | trunc 8) -}}
{{- end -}}
{{- .Values.fullnameOverride | default $name -}}
{{- end }}

{{- define "itpay.appName" -}}
{{- .Values.nameOverride | default .Chart.Name -}}
{{- end }}

{{/* Takes (list $ component). */}}
{{- define "itpay.selector" -}}
app.kubernetes.io/name: {{ include "itpay.appName" (first .) | quote }}
app.kubernetes.io/instance: {{ (first .).Release.Name | quote }}
app.kubernetes.io/component: {{ last . }}
{{- end }}

{{/* Selects the pods of all seven services. */}}
{{- define "itpay.servicesSelector" -}}
app.kubernetes.io/name: {{ include "itpay.appName" . | quote }}
app.kubernetes.io/instance: {{ .Release.Name | quote }}
itpay-role: service
{{- end }}

{{- define "itpay.commonLabels" -}}
{{- merge dict (.Values.commonLabels | default dict) ((.Values.global).commonLabels | default dict) | toYaml -}}
{{- end }}

{{/* Takes (list $ component) or (list $ component more-labels). */}}
{{- define "itpay.metadata" -}}
{{- $root := first . -}}
{{- $component := index . 1 -}}
{{- $more := slice . 2 | first | default dict -}}
{{- $release := dict
  "app.kubernetes.io/version" $root.Chart.AppVersion
  "app.kubernetes.io/managed-by" $root.Release.Service
  "helm.sh/chart" (printf "%s-%s" $root.Chart.Name $root.Chart.Version | replace "+" "_")
-}}
name: {{ include "itpay.name" $root }}-{{ $component }}
namespace: {{ $root.Release.Namespace | quote }}
labels:
  {{- merge (include "itpay.selector" (list $root $component) | fromYaml) $more (include "itpay.commonLabels" $root | fromYaml) $release | toYaml | nindent 2 }}
{{- end }}

{{/* Each service's values over the defaults, by name. A restore stops them all. */}}
{{- define "itpay.services" -}}
{{- $services := dict -}}
{{- $stopped := empty (.Values.backup).restoreFrom | ternary dict (dict "replicas" 0 "autoscaling" (dict "enabled" false)) -}}
{{- range $name, $own := .Values.services -}}
{{- $_ := set $services $name (mergeOverwrite (deepCopy $.Values.defaults) (deepCopy $own) (deepCopy $stopped)) -}}
{{- end -}}
{{- toYaml $services -}}
{{- end }}

{{/* Takes (list $ image). As in Docker, a first part with a dot or a port is a registry. */}}
{{- define "itpay.inRegistry" -}}
{{- $image := last . -}}
{{- with ((first .).Values.global).imageRegistry -}}
{{- $image = print (trimSuffix "/" .) "/" (regexReplaceAll "^(localhost|[^/]*[.:][^/]*)/" $image "") -}}
{{- end -}}
{{- $image -}}
{{- end }}

{{- define "itpay.image" -}}
{{- with .Values.image -}}
{{- include "itpay.inRegistry" (list $ .repository) }}{{ if .digest }}@{{ .digest }}{{ else }}:{{ .tag | default $.Chart.AppVersion }}{{ end -}}
{{- end -}}
{{- end }}

{{- define "itpay.serviceAccount" -}}
{{- .Values.serviceAccount.name | default (print (include "itpay.name" .) "-services") -}}
{{- end }}

{{/* The label that tells this release's pods from those of another image or of chart 0.1.0. */}}
{{- define "itpay.imageLabel" -}}
itpay-image: {{ include "itpay.image" . | sha256sum | trunc 16 | quote }}
{{- end }}

{{/*
Not empty if that way in sends downloads straight to delivery. Takes (list $ values), where the values
are those of ingress or httpRoute. The image of 0.1.0 has no download port.
*/}}
{{- define "itpay.routesDownloads" -}}
{{- $isOff := eq (toString (last .).directDownloads) "false" -}}
{{- if and (last .).enabled (not $isOff) (not (include "itpay.image" (first .) | hasSuffix ":0.1.0")) }}true{{ end -}}
{{- end }}

{{/* Not empty if either way in does. */}}
{{- define "itpay.directDownloads" -}}
{{- range list .Values.ingress (.Values.httpRoute | default dict) }}{{ include "itpay.routesDownloads" (list $ .) }}{{ end -}}
{{- end }}

{{- define "itpay.publicUrl" -}}
{{- if .Values.publicUrl -}}
{{- .Values.publicUrl -}}
{{- else if .Values.ingress.enabled -}}
http{{ if .Values.ingress.tlsSecret }}s{{ end }}://{{ .Values.ingress.host }}
{{- else if (.Values.httpRoute).enabled -}}
https://{{ .Values.httpRoute.hostnames | default list | first }}
{{- else -}}
http://localhost:8080
{{- end -}}
{{- end }}

{{- define "itpay.keysSecret" -}}
{{- .Values.keys.existingSecret | default (print (include "itpay.name" .) "-keys") -}}
{{- end }}

{{- define "itpay.eventStoreClaim" -}}
{{- .Values.eventStore.volume.existingClaim | default (print (include "itpay.name" .) "-eventstore") -}}
{{- end }}

{{- define "itpay.goodsClaim" -}}
{{- .Values.goods.volume.existingClaim | default (print (include "itpay.name" .) "-goods") -}}
{{- end }}

{{/* Not empty if the goods are on a volume that only one node can mount. */}}
{{- define "itpay.onOneNode" -}}
{{- if and (not .Values.goods.s3.url) (eq .Values.goods.volume.accessMode "ReadWriteOnce") }}true{{ end -}}
{{- end }}

{{/* Annotations that keep an object when the release is uninstalled. */}}
{{- define "itpay.keep" -}}
helm.sh/resource-policy: keep
argocd.argoproj.io/sync-options: Prune=false,Delete=false
{{- end }}

{{/* Takes a volume's values. */}}
{{- define "itpay.claimSpec" -}}
accessModes: [{{ .accessMode | default "ReadWriteOnce" }}]
{{- with .storageClass }}
storageClassName: {{ quote . }}
{{- end }}
resources:
  requests:
    storage: {{ .size }}
{{- end }}

{{/*
In production, the services whose links would not begin with a public HTTPS URL, as YAML:
{<service>: {url, isKept}}. Chart 0.1.0 took any URL, so an upgrade keeps the one that is installed
unless `production` is true. A dry run that cannot see the release leaves that check to the upgrade.
*/}}
{{- define "itpay.unfitUrls" -}}
{{- $production := toString .Values.production }}
{{- if or (eq $production "true") (and (ne $production "false") (not .Values.eventStore.bundled)) }}
  {{- $private := `^([^.\[]*|.*\.(localhost|local|internal|svc)|(0|10|127|169\.254|192\.168|172\.(1[6-9]|2\d|3[01]))(\.\d+)+|\[(::1?|f[cde].*)\])$` }}
  {{- range $name, $service := include "itpay.services" . | fromYaml }}
    {{- $url := include "itpay.urlIn" (concat $.Values.extraEnv $service.extraEnv) | default (include "itpay.publicUrl" $) }}
    {{- $host := regexReplaceAll `^https://([^/]*?)\.?(:\d+)?(/.*)?$` $url "${1}" | lower }}
    {{- if or (not (hasPrefix "https://" $url)) (regexMatch $private $host) }}
      {{- $isKept := and $.Release.IsUpgrade (ne $production "true") }}
      {{- with and $isKept (include "itpay.installedSettings" $ | fromJson) }}
        {{- $wasProduction := eq (dig "annotations" "itpay-event-store" "" .metadata) "an outside server" }}
        {{- $isKept = and $wasProduction (eq $url (include "itpay.installedUrl" (list $ . $name))) }}
      {{- end }}
{{ $name }}: {{ dict "url" $url "isKept" $isKept | toJson }}
    {{- end }}
  {{- end }}
{{- end }}
{{- end }}

{{/* The public URL that a list of variables sets, if any. */}}
{{- define "itpay.urlIn" -}}
{{- $url := "" -}}
{{- range . }}{{ if and (eq .name "ITPAY_PUBLIC_URL") .value }}{{ $url = .value }}{{ end }}{{ end -}}
{{- $url -}}
{{- end }}

{{/* The public URL that a service has now. Takes (list $ installed-settings service). */}}
{{- define "itpay.installedUrl" -}}
{{- $settings := index . 1 -}}
{{- $name := print (trimSuffix "settings" $settings.metadata.name) (last .) -}}
{{- $deployment := include "itpay.installed" (list (first .) "Deployment" $name) | fromJson -}}
{{- $container := dig "spec" "template" "spec" "containers" (list dict) $deployment | first -}}
{{- include "itpay.urlIn" $container.env | default $settings.data.ITPAY_PUBLIC_URL -}}
{{- end }}

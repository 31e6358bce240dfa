{{- range $key, $entry := .Values.extraObjects }}
{{- $text := kindIs "string" $entry | ternary $entry (toYaml $entry) }}
{{- range regexSplit "(?m)^---[ \\t]*$" (tpl $text $) -1 }}
{{- with fromYaml . }}
{{- if .Error }}
{{- fail (printf "extraObjects[%v] is not a YAML object: %s" $key .Error) }}
{{- else if not (and .apiVersion .kind (.metadata).name) }}
{{- fail (printf "extraObjects[%v] needs an apiVersion, a kind and a metadata.name." $key) }}
{{- end }}
{{- $object := . }}
{{- with include "itpay.commonLabels" $ | fromYaml }}
{{- $_ := set $object.metadata "labels" (mergeOverwrite . ($object.metadata.labels | default dict)) }}
{{- end }}
---
{{ toYaml . }}
{{- end }}
{{- end }}
{{- end }}

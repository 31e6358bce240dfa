{{- /* Renders nothing. Fails on bad values that the schema cannot detect or cannot explain. */ -}}

{{- $outside := dict
  "eventStore" (compact (list .Values.eventStore.url .Values.eventStore.existingSecret))
  "redis" (compact (list .Values.redis.url .Values.redis.existingSecret))
  "kafka" .Values.kafka.brokers
}}
{{- range $server, $given := $outside }}
  {{- $bundled := (get $.Values $server).bundled }}
  {{- if and $bundled $given }}
    {{- fail (printf "%s names an outside server, but the data would go to the bundled one. Set %s.bundled=false." $server $server) }}
  {{- else if not (or $bundled $given) }}
    {{- fail (printf "%s is not bundled, so it needs %s." $server (eq $server "kafka" | ternary "brokers" "a url or an existingSecret")) }}
  {{- end }}
{{- end }}

{{- range $server := list "eventStore" "redis" }}
  {{- $values := get $.Values $server }}
  {{- if and $values.url $values.existingSecret }}
    {{- fail (printf "%s has both a url and an existingSecret, which may name different servers. Give one." $server) }}
  {{- else if regexMatch "@|sentinel_password" $values.url }}
    {{- fail (printf "%s.url has credentials, which would be stored in a ConfigMap. Use %s.existingSecret." $server $server) }}
  {{- end }}
{{- end }}

{{- with .Values.kafka }}
  {{- if and .bundled (or .tls.enabled .tls.caSecret .tls.clientSecret .sasl.mechanism) }}
    {{- fail "The bundled Kafka has neither TLS nor SASL. kafka.tls and kafka.sasl are for an outside one." }}
  {{- else if ne (empty .sasl.mechanism) (empty .sasl.existingSecret) }}
    {{- fail "kafka.sasl needs both a mechanism and an existingSecret." }}
  {{- end }}
{{- end }}

{{- if not (or .Values.eventStore.bundled .Values.keys.existingSecret) }}
  {{- fail "An outside event store needs keys.existingSecret: a generated master key would be lost with this namespace, and the log cannot be opened without it." }}
{{- end }}

{{- with .Values.mail }}
  {{- if ne (empty .from) (empty .existingSecret) }}
    {{- fail "mail needs both a from address and an existingSecret." }}
  {{- end }}
{{- end }}

{{- with .Values.goods }}
  {{- if and .s3.url (not (hasPrefix "s3://" .s3.url)) }}
    {{- fail "goods.s3.url must begin with s3://. A folder would be each pod's own, and lost with it; for a shared one, use goods.volume." }}
  {{- else if and .s3.url .volume.existingClaim }}
    {{- fail "goods has both an S3 URL and an existingClaim, and the goods on the claim would not be found. Give one." }}
  {{- else if and .s3.existingSecret (not .s3.url) }}
    {{- fail "goods.s3 has credentials but no url, so the goods would go to a volume." }}
  {{- end }}
{{- end }}

{{- $owned := dict
  "ITPAY_MASTER_KEY" "keys.existingSecret"
  "ITPAY_NAMESPACE" "dataNamespace"
  "ITPAY_EVENTSTORE_URL" "eventStore"
  "ITPAY_KAFKA_BROKERS" "kafka.brokers"
  "ITPAY_REDIS_URL" "redis"
  "ITPAY_BLOB_URL" "goods"
}}
{{- $services := include "itpay.services" . | fromYaml }}
{{- range $name, $service := $services }}
  {{- range concat $.Values.extraEnv $service.extraEnv }}
    {{- if hasKey $owned .name }}
      {{- fail (printf "extraEnv sets %s, which could cut a service off from its data. Use %s." .name (get $owned .name)) }}
    {{- end }}
  {{- end }}
  {{- with $service.autoscaling }}
    {{- if and .enabled (gt (int .minReplicas) (int .maxReplicas)) }}
      {{- fail (printf "The autoscaling of %s has minReplicas above maxReplicas." $name) }}
    {{- end }}
  {{- end }}
  {{- if and (include "itpay.onOneNode" $) (ne (toJson $service.nodeSelector) (toJson $services.gateway.nodeSelector)) }}
    {{- fail (printf "%s and gateway have different nodeSelectors, but a ReadWriteOnce goods volume keeps them on one node." $name) }}
  {{- end }}
{{- end }}

{{- with .Values.ingress }}
  {{- if and .enabled (not .host) }}
    {{- fail "ingress needs a host." }}
  {{- else if eq (get .annotations "nginx.ingress.kubernetes.io/proxy-buffering") "on" }}
    {{- fail "An Ingress that buffers downloads spends links that buyers have not finished. Leave proxy-buffering off." }}
  {{- end }}
{{- end }}

{{- if not .Values.dataMoved }}
  {{- $settings := include "itpay.installed" (list . "ConfigMap" (print (include "itpay.name" .) "-settings")) | fromJson }}
  {{- range $what, $next := include "itpay.dataLocation" . | fromYaml }}
    {{- $current := dig "metadata" "annotations" $what $next $settings }}
    {{- if ne $current $next }}
      {{- fail (printf "This upgrade changes the %s from %q to %q, and would leave the data behind. Copy it, and then set dataMoved=true for one upgrade." (trimPrefix "itpay-" $what | replace "-" " ") $current $next) }}
    {{- end }}
  {{- end }}
{{- end }}

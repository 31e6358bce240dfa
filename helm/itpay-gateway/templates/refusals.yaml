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
  {{- else if regexMatch (eq $server "redis" | ternary "://.*:.*@|sentinel_password" "@") $values.url }}
    {{- fail (printf "%s.url has credentials, which would be stored in a ConfigMap. Use %s.existingSecret." $server $server) }}
  {{- end }}
{{- end }}

{{- with .Values.redis }}
  {{- if and .bundled (.auth).existingSecret }}
    {{- fail "The bundled Redis has no password. redis.auth is for an outside one." }}
  {{- else if and ((.auth).secretKeys).sentinelPassword (not .auth.existingSecret) }}
    {{- fail "redis.auth names the sentinels' password, but no existingSecret that holds it." }}
  {{- else if and (contains "@" .url) (not (.auth).existingSecret) }}
    {{- fail "redis.url names a user, whose password has to be in redis.auth.existingSecret." }}
  {{- end }}
{{- end }}

{{- with .Values.kafka }}
  {{- if and .bundled (or .tls.enabled .tls.caSecret .tls.clientSecret .sasl.mechanism) }}
    {{- fail "The bundled Kafka has neither TLS nor SASL. kafka.tls and kafka.sasl are for an outside one." }}
  {{- else if ne (empty .sasl.mechanism) (empty .sasl.existingSecret) }}
    {{- fail "kafka.sasl needs both a mechanism and an existingSecret." }}
  {{- else if and .sasl.username (not .sasl.mechanism) }}
    {{- fail "kafka.sasl has a username but no mechanism." }}
  {{- end }}
{{- end }}

{{- if not (or .Values.eventStore.bundled .Values.keys.existingSecret) }}
  {{- fail "An outside event store needs keys.existingSecret: a generated master key would be lost with this namespace, and the log cannot be opened without it." }}
{{- end }}

{{- range $key, $usual := dict "masterKey" "ITPAY_MASTER_KEY" "adminToken" "ITPAY_ADMIN_TOKEN" }}
  {{- if and (not $.Values.keys.existingSecret) (ne $usual (dig "secretKeys" $key $usual $.Values.keys)) }}
    {{- fail "keys.secretKeys names the keys of a Secret of your own. Set keys.existingSecret." }}
  {{- end }}
{{- end }}

{{- with .Values.oidc }}
  {{- if and (or .issuer .clientId .existingSecret .operators .merchants) (not (and .issuer .clientId)) }}
    {{- fail "oidc needs an issuer and a clientId." }}
  {{- else if and .issuer (not (or .operators .merchants)) }}
    {{- fail "oidc would let nobody in. List the operators, or set oidc.merchants." }}
  {{- end }}
{{- end }}

{{- with .Values.serviceAccount }}
  {{- if and (eq (toString .create) "false") (not .name) }}
    {{- fail "serviceAccount.create is false, so serviceAccount.name has to name an account of your own." }}
  {{- else if and (eq (toString .create) "false") .annotations }}
    {{- fail "serviceAccount.create is false, so its annotations would go nowhere. Put them on your own account." }}
  {{- end }}
{{- end }}

{{- range $label := list "app.kubernetes.io/name" "app.kubernetes.io/instance" "app.kubernetes.io/component" "itpay-role" "itpay-image" }}
  {{- if hasKey (include "itpay.commonLabels" $ | fromYaml) $label }}
    {{- fail (printf "commonLabels sets %s, by which the chart tells its pods apart." $label) }}
  {{- end }}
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
{{- $pods := deepCopy $services }}
{{- if include "itpay.hasBackupPods" . }}
  {{- $_ := set $pods "backup" (include "itpay.backupValues" . | fromYaml) }}
{{- end }}
{{- range $name, $service := $pods }}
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

{{- with .Values.httpRoute }}
  {{- if and .enabled (not (and .parentRefs .hostnames)) }}
    {{- fail "httpRoute needs parentRefs, which name the Gateway, and hostnames." }}
  {{- else if contains "*" (include "itpay.publicUrl" $) }}
    {{- fail "Links cannot begin with a wildcard. Put a plain name first in httpRoute.hostnames, or set publicUrl." }}
  {{- end }}
{{- end }}

{{- range include "itpay.unfitUrls" . | fromYaml }}
  {{- if not .isKept }}
    {{- fail (printf "Production needs a public HTTPS URL, since wallets send their notices there and buyers' links are secrets, but links would begin with %s. Set publicUrl, or ingress.host with ingress.tlsSecret, or httpRoute.hostnames. If this installation takes no real payments, set production=false." .url) }}
  {{- end }}
{{- end }}

{{- with .Values.networkPolicy.egress }}
  {{- $allBundled := and $.Values.eventStore.bundled $.Values.kafka.bundled $.Values.redis.bundled (not $.Values.goods.s3.url) }}
  {{- if and .enabled (not $.Values.networkPolicy.enabled) }}
    {{- fail "networkPolicy.egress needs networkPolicy.enabled." }}
  {{- else if and .enabled (not $allBundled) (not .servers) }}
    {{- fail "The egress policies would cut the services off from the outside servers. List those, and S3, in networkPolicy.egress.servers." }}
  {{- end }}
{{- end }}

{{- if include "itpay.hasBackupPods" . }}
  {{- if has (include "itpay.backupClaim" .) (list (include "itpay.goodsClaim" .) (include "itpay.eventStoreClaim" .)) }}
    {{- fail "backup.volume is the claim of the data itself, so the backups would be lost with it." }}
  {{- end }}
{{- end }}

{{- $settings := include "itpay.installedSettings" . | fromJson }}
{{- $appName := include "itpay.appName" . }}
{{- with dig "metadata" "labels" "app.kubernetes.io/name" "" $settings }}
  {{- if ne . $appName }}
    {{- fail (printf "nameOverride changes the pods' selectors from %q to %q, which an upgrade cannot do. To rename the objects, use fullnameOverride." . $appName) }}
  {{- end }}
{{- end }}

{{- if not .Values.dataMoved }}
  {{- range $what, $next := include "itpay.dataLocation" . | fromYaml }}
    {{- $current := dig "metadata" "annotations" $what $next $settings }}
    {{- if ne $current $next }}
      {{- fail (printf "This upgrade changes the %s from %q to %q, and would leave the data behind. Copy it, and then set dataMoved=true for one upgrade." (trimPrefix "itpay-" $what | replace "-" " ") $current $next) }}
    {{- end }}
  {{- end }}
{{- end }}

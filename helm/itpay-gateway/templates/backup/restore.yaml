{{- with (.Values.backup).restoreFrom }}
{{- /* The name lists a service's pod until it has stopped. One that still ran could delete restored goods. */}}
{{- $script := `while getent hosts "$1"; do echo "Waiting for these pods to stop."; sleep 2; done; exec itpay restore "$2"` }}
{{- $args := list (print (include "itpay.name" $) "-all-pods") (print "/backups/" .) }}
{{- $pod := include "itpay.backupPod" (list $ (dict "command" (list "sh" "-c" $script "sh") "args" $args)) }}
{{ include "itpay.backupJob" (list $ "restore" $pod (include "itpay.settings" $)) }}
{{- end }}

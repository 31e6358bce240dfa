{{- with (.Values.backup).restoreFrom }}
{{ include "itpay.backupJob" (list $ "restore" (dict "args" (list "restore" (print "/backups/" .)))) }}
{{- end }}

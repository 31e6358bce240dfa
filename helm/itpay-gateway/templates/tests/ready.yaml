{{- /* No annotations, since an injected sidecar would keep the pod from ending. */}}
{{- $own := pick .Values.defaults "podLabels" "nodeSelector" "tolerations" "podSecurityContext" "containerSecurityContext" }}
{{- $pod := dict "root" . "pod" (set $own "affinity" (pick (.Values.defaults.affinity | default dict) "nodeAffinity")) "user" 1000 }}
apiVersion: v1
kind: Pod
metadata:
  {{- include "itpay.metadata" (list . "test" $own.podLabels) | nindent 2 }}
  annotations:
    helm.sh/hook: test
    helm.sh/hook-delete-policy: before-hook-creation
spec:
  {{- include "itpay.pod" $pod | nindent 2 }}
  serviceAccountName: {{ include "itpay.serviceAccount" . | quote }}
  restartPolicy: Never
  containers:
    - name: test
      image: {{ include "itpay.image" . | quote }}
      imagePullPolicy: {{ .Values.image.pullPolicy }}
      command:
        - node
        - --input-type=module
        - --eval
        - |
          // A network policy may take a moment to admit a new pod.
          async function check(url, triesLeft) {
            try {
              const reply = await fetch(url, { signal: AbortSignal.timeout(5000) });
              console.log(url, reply.status, (await reply.text()).slice(0, 200));
              return reply.ok;
            } catch (error) {
              console.log(url, String(error.cause ?? error));
              if (triesLeft === 0) return false;
              await new Promise((resolve) => setTimeout(resolve, 2000));
              return check(url, triesLeft - 1);
            }
          }
          const results = await Promise.all(process.argv.slice(1).map((url) => check(url, 5)));
          process.exitCode = results.includes(false) ? 1 : 0;
      args:
        {{- range $name, $_ := .Values.services }}
        - http://{{ include "itpay.name" $ }}-{{ $name }}:8080/readyz
        {{- end }}
      resources:
        requests: { cpu: 10m, memory: 64Mi }
        limits: { memory: 128Mi }
      {{- include "itpay.containerSecurity" $pod | nindent 6 }}

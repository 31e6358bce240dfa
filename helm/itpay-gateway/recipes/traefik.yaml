# An Ingress for Traefik 3.3 or later, in the namespace `traefik`. It streams bodies unless you add its
# buffering middleware. It cuts an upload after 60 seconds, which no annotation changes, so start it with
#
#   --entryPoints.websecure.transport.respondingTimeouts.readTimeout=0
ingress:
  enabled: true
  className: traefik
  preset: none
  host: pay.example.com
  tlsSecret: itpay-tls
  annotations:
    traefik.ingress.kubernetes.io/router.entrypoints: websecure
    traefik.ingress.kubernetes.io/router.tls: 'true'
    # Query strings hold working links.
    traefik.ingress.kubernetes.io/router.observability.accesslogs: 'false'
    traefik.ingress.kubernetes.io/router.observability.tracing: 'false'

networkPolicy:
  gatewayFrom:
    - namespaceSelector:
        matchLabels: { kubernetes.io/metadata.name: traefik }

# An installation on external servers. Copy this file, and replace every example.com name, the
# bucket and the CIDR. docs/operator/kubernetes.md shows how to create the Secrets.
production: true

image:
  repository: registry.example.com/itpay-gateway

keys:
  existingSecret: itpay-production-keys

eventStore:
  bundled: false
  existingSecret: itpay-eventstore

kafka:
  bundled: false
  brokers: [kafka.example.com:9093]
  tls:
    enabled: true
  sasl:
    mechanism: scram-sha-512
    existingSecret: itpay-kafka

redis:
  bundled: false
  existingSecret: itpay-redis

goods:
  s3:
    url: s3://example-goods?region=ap-southeast-1

ingress:
  enabled: true
  className: nginx
  host: pay.example.com
  tlsSecret: itpay-tls

trustedProxies: [10.244.0.0/16]

# Admit only the ingress controller: any pod within trustedProxies could forge a buyer's address.
networkPolicy:
  gatewayFrom:
    - namespaceSelector:
        matchLabels: { kubernetes.io/metadata.name: ingress-nginx }

defaults:
  replicas: 2
  resources:
    requests: { cpu: 250m, memory: 384Mi }
    limits: { memory: 1Gi }

# Autoscale the three services that the goods pass through.
services:
  gateway: &scaled
    autoscaling:
      enabled: true
    resources:
      requests: { cpu: 500m }
  delivery: *scaled
  crypto-worker: *scaled

monitoring:
  serviceMonitor:
    enabled: true
  alerts:
    enabled: true
  dashboards:
    enabled: true

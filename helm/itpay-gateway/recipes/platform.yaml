# What a platform team usually adds: sign-in through its provider, mail, nightly backups, its registry
# and labels, and egress policies. Replace the example.com names and the CIDRs. This expects two Secrets:
#
#   itpay-oidc   client-secret
#   itpay-smtp   url
global:
  imageRegistry: mirror.example.com/payments

commonLabels:
  team: payments

oidc:
  issuer: https://login.example.com
  clientId: itpay
  existingSecret: itpay-oidc
  operators: [group:payments-admins, group:on-call=merchants:read+repairs:write]

mail:
  existingSecret: itpay-smtp
  from: receipts@example.com

backup:
  enabled: true

networkPolicy:
  egress:
    enabled: true
    servers:
      # Every node of the event store, Kafka and Redis, and Redis' sentinels.
      - to: [{ ipBlock: { cidr: 10.20.0.0/24 } }]
        ports: [{ port: 2113 }, { port: 9093 }, { port: 6379 }, { port: 26379 }]
      # Those that run in this namespace, as Strimzi's Kafka does.
      - to: [{ podSelector: {} }]
        ports: [{ port: 2113 }, { port: 9093 }, { port: 6379 }, { port: 26379 }]
      # Private endpoints of S3, and of STS for a service account's role.
      - to: [{ ipBlock: { cidr: 10.20.1.0/24 } }]
        ports: [{ port: 443 }]
      # The trace collector, if extraEnv names one.
      - to:
          - namespaceSelector:
              matchLabels: { kubernetes.io/metadata.name: monitoring }
            podSelector:
              matchLabels: { app.kubernetes.io/name: opentelemetry-collector }
        ports: [{ port: 4318 }]

services:
  webhook-dispatcher:
    # An SMTP relay with a private address.
    extraEgress:
      - to: [{ ipBlock: { cidr: 10.20.2.25/32 } }]
        ports: [{ port: 587 }]

# The Secrets of values-production.yaml, from a secret manager through External Secrets Operator. This
# expects a ClusterSecretStore named `platform`, in which each entry below is a JSON object:
#
#   itpay/keys         master-key, admin-token
#   itpay/eventstore   url
#   itpay/redis        url
#   itpay/kafka        username, password
#
# To leave one out, set it to null in a later file, as in `extraObjects: {kafka-secret: null}`.
keys:
  existingSecret: itpay-production-keys
  secretKeys: { masterKey: master-key, adminToken: admin-token }

extraObjects:
  keys-secret:
    apiVersion: external-secrets.io/v1
    kind: ExternalSecret
    metadata:
      name: itpay-production-keys
    spec:
      secretStoreRef: &store { kind: ClusterSecretStore, name: platform }
      refreshInterval: 1h
      # The master key outlives both the release and a deleted entry.
      target: { creationPolicy: Orphan, deletionPolicy: Retain }
      dataFrom: [{ extract: { key: itpay/keys } }]

  eventstore-secret:
    apiVersion: external-secrets.io/v1
    kind: ExternalSecret
    metadata:
      name: itpay-eventstore
    spec:
      secretStoreRef: *store
      refreshInterval: 1h
      dataFrom: [{ extract: { key: itpay/eventstore } }]

  redis-secret:
    apiVersion: external-secrets.io/v1
    kind: ExternalSecret
    metadata:
      name: itpay-redis
    spec:
      secretStoreRef: *store
      refreshInterval: 1h
      dataFrom: [{ extract: { key: itpay/redis } }]

  kafka-secret:
    apiVersion: external-secrets.io/v1
    kind: ExternalSecret
    metadata:
      name: itpay-kafka
    spec:
      secretStoreRef: *store
      refreshInterval: 1h
      dataFrom: [{ extract: { key: itpay/kafka } }]

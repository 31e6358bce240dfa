# Redis behind Sentinel, with the bare password that its operator or chart keeps in a Secret. This expects
# the Secret `redis` with the key redis-password. With egress policies, allow the sentinels and every replica.
redis:
  bundled: false
  url: redis+sentinel://redis-0.redis:26379,redis-1.redis:26379,redis-2.redis:26379/mymaster
  existingSecret: ''
  auth:
    existingSecret: redis
    secretKeys: { password: redis-password, sentinelPassword: redis-password }

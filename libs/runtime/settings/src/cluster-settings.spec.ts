import { expect, it } from 'vitest';
import { readSettings } from './settings.js';

const CLUSTER = {
  ITPAY_EVENTSTORE_URL: 'esdb://events:2113',
  ITPAY_KAFKA_BROKERS: 'a:9092, b:9092',
  ITPAY_REDIS_URL: 'redis://cache',
  ITPAY_BLOB_URL: 's3://goods',
  ITPAY_MASTER_KEY: 'ab'.repeat(32),
};

it('names all that is missing from half a cluster', () => {
  expect(() => readSettings({ ITPAY_REDIS_URL: 'redis://cache' })).toThrow(
    /EVENTSTORE_URL: required[^]*KAFKA_BROKERS: required[^]*BLOB_URL: required[^]*MASTER_KEY: required/,
  );
});

it("gathers each service's replicas", () => {
  const ITPAY_SERVICE_URLS = 'delivery=http://a:1, manifest=http://m/, delivery=http://b:1';
  expect(readSettings({ ...CLUSTER, ITPAY_SERVICE_URLS }).cluster).toMatchObject({
    kafka: { brokers: ['a:9092', 'b:9092'], tls: undefined, sasl: undefined },
    serviceUrls: { delivery: ['http://a:1', 'http://b:1'], manifest: ['http://m'] },
  });
});

it('turns TLS on for a certificate file, and passes SASL on', () => {
  const sasl = {
    ITPAY_KAFKA_SASL: 'SCRAM-SHA-512',
    ITPAY_KAFKA_USERNAME: 'u',
    ITPAY_KAFKA_PASSWORD: 'p',
  };
  const { cluster } = readSettings({
    ...CLUSTER,
    ...sasl,
    ITPAY_KAFKA_CA_FILE: import.meta.filename,
  });
  expect(cluster?.kafka).toMatchObject({
    tls: { ca: expect.stringContaining('turns TLS on') },
    sasl: { mechanism: 'scram-sha-512', username: 'u', password: 'p' },
  });
});

it.each([
  [{ ITPAY_KAFKA_BROKERS: 'kafka' }, 'host:port'],
  [{ ITPAY_KAFKA_USERNAME: 'u' }, 'ITPAY_KAFKA_SASL: required'],
  [{ ITPAY_KAFKA_CA_FILE: 'no-such.pem' }, 'no such file'],
  [{ ITPAY_BLOB_URL: '/mnt/goods' }, 'file:///'],
  [{ ITPAY_NAMESPACE: 'a.b' }, 'ITPAY_NAMESPACE'],
  [{ ITPAY_SERVICE_URLS: 'deliveries=http://a' }, 'one of gateway'],
])('refuses %j', (wrong, expected) => {
  expect(() => readSettings({ ...CLUSTER, ...wrong })).toThrow(expected);
});

it.each([
  ['redis://cache', undefined, 'redis://:a%40%2F%241@cache'],
  ['rediss://itpay@cache:6380/2', undefined, 'rediss://itpay:a%40%2F%241@cache:6380/2'],
  [
    'rediss+sentinel://a:1,b:2/main?servername=c',
    'b&+',
    'rediss+sentinel://:a%40%2F%241@a:1,b:2/main?servername=c&sentinel_password=b%26%2B',
  ],
])('puts bare passwords into %s', (ITPAY_REDIS_URL, ITPAY_REDIS_SENTINEL_PASSWORD, url) => {
  const redis = { ITPAY_REDIS_URL, ITPAY_REDIS_PASSWORD: 'a@/$1', ITPAY_REDIS_SENTINEL_PASSWORD };
  expect(readSettings({ ...CLUSTER, ...redis }).cluster!.redisUrl).toBe(url);
});

it('refuses a Redis password that the URL has already, or has no place for', () => {
  const redis = {
    ITPAY_REDIS_URL: 'redis://:first@cache',
    ITPAY_REDIS_PASSWORD: 'second',
    ITPAY_REDIS_SENTINEL_PASSWORD: 'third',
  };
  expect(() => readSettings({ ...CLUSTER, ...redis })).toThrow(
    /already has a password[^]*needs a Sentinel URL/,
  );
});

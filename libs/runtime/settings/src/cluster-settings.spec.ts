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

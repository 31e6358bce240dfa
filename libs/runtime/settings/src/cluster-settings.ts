import { readFileSync } from 'node:fs';
import { SERVICE_NAMES, type ServiceName } from '#libs/kernel';
import { baseUrl, boolean, integer, oneOf } from './parsers.js';
import type { SettingsReader } from './reader.js';

const STORAGE = [
  'ITPAY_EVENTSTORE_URL',
  'ITPAY_KAFKA_BROKERS',
  'ITPAY_REDIS_URL',
  'ITPAY_BLOB_URL',
];

export interface KafkaSettings {
  brokers: string[];
  partitions: number;
  replicationFactor?: number;
  tls?: { ca?: string; cert?: string; key?: string };
  sasl?: {
    mechanism: 'plain' | 'scram-sha-256' | 'scram-sha-512';
    username: string;
    password: string;
  };
}

export interface ClusterSettings {
  /** Begins every stream, topic, group and key, so that installations can share servers. */
  namespace: string;
  eventStoreUrl: string;
  kafka: KafkaSettings;
  redisUrl: string;
  blobUrl: string;
  /** Where the gateway finds each service's replicas. */
  serviceUrls: Partial<Record<ServiceName, string[]>>;
}

/** Undefined for the embedded shape. A mixture would quietly keep data on one replica's disk. */
export function readClusterSettings(reader: SettingsReader): ClusterSettings | undefined {
  const chosenBy = STORAGE.find((name) => reader.has(name));
  if (!chosenBy) return undefined;
  reader.require([...STORAGE, 'ITPAY_MASTER_KEY'], `${chosenBy} selects the cluster shape`);
  return {
    namespace: reader.read('ITPAY_NAMESPACE', namespace, 'itpay'),
    eventStoreUrl: reader.read('ITPAY_EVENTSTORE_URL', String, ''),
    kafka: readKafkaSettings(reader),
    redisUrl: readRedisUrl(reader),
    blobUrl: reader.optional('ITPAY_BLOB_URL', blobUrl) ?? '',
    serviceUrls: reader.optional('ITPAY_SERVICE_URLS', serviceUrls) ?? {},
  };
}

/** Redis' operators and charts keep a bare password, which a pod's spec cannot percent-encode. */
function readRedisUrl(reader: SettingsReader): string {
  const url = reader.read('ITPAY_REDIS_URL', String, '');
  const withPassword =
    reader.optional('ITPAY_REDIS_PASSWORD', (password) => {
      if (/:\/\/.*:.*@/.test(url)) throw new Error('ITPAY_REDIS_URL already has a password');
      return url.replace(/:\/\/(?:([^@/]*)@)?/, `://$1:${encodeURIComponent(password)}@`);
    }) ?? url;
  const option = reader.optional('ITPAY_REDIS_SENTINEL_PASSWORD', (password) => {
    if (!url.includes('+sentinel://') || url.includes('sentinel_password=')) {
      throw new Error('needs a Sentinel URL without sentinel_password in ITPAY_REDIS_URL');
    }
    return `${url.includes('?') ? '&' : '?'}sentinel_password=${encodeURIComponent(password)}`;
  });
  return withPassword + (option ?? '');
}

function readKafkaSettings(reader: SettingsReader): KafkaSettings {
  const pem = (name: string): string | undefined =>
    reader.optional(name, (path) => readFileSync(path, 'utf8'));
  const together = (names: string[]): void => {
    const given = names.find((name) => reader.has(name));
    if (given) reader.require(names, `${given} is set`);
  };
  together(['ITPAY_KAFKA_CERT_FILE', 'ITPAY_KAFKA_KEY_FILE']);
  together(['ITPAY_KAFKA_SASL', 'ITPAY_KAFKA_USERNAME', 'ITPAY_KAFKA_PASSWORD']);
  const tls = {
    ca: pem('ITPAY_KAFKA_CA_FILE'),
    cert: pem('ITPAY_KAFKA_CERT_FILE'),
    key: pem('ITPAY_KAFKA_KEY_FILE'),
  };
  const usesTls = reader.read('ITPAY_KAFKA_TLS', boolean, String(Boolean(tls.ca ?? tls.cert)));
  const mechanisms = oneOf('plain', 'scram-sha-256', 'scram-sha-512');
  const mechanism = reader.optional('ITPAY_KAFKA_SASL', mechanisms);
  return {
    brokers: reader.optional('ITPAY_KAFKA_BROKERS', brokers) ?? [],
    partitions: reader.read('ITPAY_KAFKA_PARTITIONS', integer(1, 1000), '12'),
    replicationFactor: reader.optional('ITPAY_KAFKA_REPLICATION', integer(1, 9)),
    tls: usesTls ? tls : undefined,
    sasl: mechanism && {
      mechanism,
      username: reader.read('ITPAY_KAFKA_USERNAME', String, ''),
      password: reader.read('ITPAY_KAFKA_PASSWORD', String, ''),
    },
  };
}

/** No dot, which parts it from the rest of a name: one namespace must not be a prefix of another. */
function namespace(text: string): string {
  if (/^[a-z][a-z0-9-]{0,39}$/.test(text)) return text;
  throw new Error(`expected up to 40 lower-case letters, digits and hyphens, but got "${text}"`);
}

function brokers(text: string): string[] {
  const addresses = text.split(',').map((address) => address.trim());
  if (addresses.every((address) => /^[\w.-]+:\d{1,5}$/.test(address))) return addresses;
  throw new Error('expected host:port, or several separated by commas');
}

function blobUrl(text: string): string {
  if (/^(s3:\/\/[^/]|file:\/\/\/)/.test(text) && URL.canParse(text)) return text;
  throw new Error('expected s3://bucket[/prefix] or file:///path/of/a/shared/volume');
}

function serviceUrls(text: string): ClusterSettings['serviceUrls'] {
  const urls: ClusterSettings['serviceUrls'] = {};
  for (const entry of text.split(',')) {
    const [name = '', url] = entry.split('=').map((part) => part.trim());
    if (!url) throw new Error('expected service=URL, or several separated by commas');
    (urls[oneOf(...SERVICE_NAMES)(name)] ??= []).push(baseUrl(url));
  }
  return urls;
}

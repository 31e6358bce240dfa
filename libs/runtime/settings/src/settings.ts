import { resolve } from 'node:path';
import { CidrList, type OutboundPolicy } from '#libs/runtime/outbound';
import { Keyring } from '#libs/runtime/secrets';
import { type ClusterSettings, readClusterSettings } from './cluster-settings.js';
import { type MailSettings, readMailSettings } from './mail-settings.js';
import { type OidcSettings, readOidcSettings } from './oidc-settings.js';
import {
  baseUrl,
  boolean,
  httpUrl,
  integer,
  oneOf,
  type Parser,
  percent,
  schedule,
  token,
  urlsByName,
} from './parsers.js';
import { type Environment, SettingsReader } from './reader.js';

/** An admin token this long cannot be guessed. The gateway and the chart generate none shorter. */
export const STRONG_TOKEN_LENGTH = 32;

const LOOPBACK = '127.0.0.0/8,::1/128';
const MIB = 1024 ** 2;
const GIB = 1024 ** 3;

export type LogLevel = 'debug' | 'info' | 'warn' | 'error' | 'silent';

/** DNS names that give the address of every replica that exists, ready or not. */
export interface ReplicaHosts {
  all: string;
  /** Only those of this release. */
  new: string;
}

export abstract class Settings {
  abstract readonly host: string;
  abstract readonly port: number;
  abstract readonly downloadPort: number | undefined;
  abstract readonly replicaHosts: ReplicaHosts | undefined;
  abstract readonly publicUrl: string | undefined;
  abstract readonly dataDir: string;
  /** Undefined in the embedded shape. */
  abstract readonly cluster: ClusterSettings | undefined;
  /** Undefined if this gateway sends no mail. */
  abstract readonly mail: MailSettings | undefined;
  /** Undefined if nobody signs in through OpenID Connect. */
  abstract readonly oidc: OidcSettings | undefined;
  abstract readonly adminToken: string | undefined;
  abstract readonly keyring: Keyring | undefined;
  abstract readonly logLevel: LogLevel;
  abstract readonly outbound: OutboundPolicy;
  abstract readonly trustedProxies: CidrList;
  abstract readonly deliveriesPerMinute: number;
  abstract readonly maxRequests: number;
  abstract readonly webhookRetryMs: number[];
  abstract readonly callbackRetryMs: number[];
  abstract readonly dynamicRetryMs: number[];
  abstract readonly resumeGraceMs: number;
  abstract readonly sourceRetryMs: number[];
  abstract readonly sourceIdleMs: number;
  abstract readonly maxGoodsBytes: number;
  /** Each merchant's quota, unless it has its own. Undefined for no limit. */
  abstract readonly storageBytes: number | undefined;
  abstract readonly channelRetryMs: number[];
  abstract readonly channelTimeoutMs: number;
  abstract readonly channelPollMs: number;
  /** Base URLs by channel, in place of the channels' own. */
  abstract readonly channelUrls: Partial<Record<string, string>>;
  abstract readonly metricsPort: number | undefined;
  /** A decimal. */
  abstract readonly feePercent: string;
  abstract readonly fxFeedUrl: string | undefined;
  abstract readonly publicRequestsPerMinute: number;
  abstract readonly webhookBreakerMs: number;
  abstract readonly checkpointMs: number;
  abstract readonly scrubBytesPerSecond: number;
  abstract readonly scrubEveryMs: number;
  abstract readonly clockHoldMs: number;
  abstract readonly drainMs: number;
  abstract readonly shutdownMs: number;
}

export function readSettings(environment: Environment): Settings {
  const reader = new SettingsReader(environment);
  const settings = settingsFrom(reader);
  reader.assertNoProblems();
  return settings;
}

/** A bad setting has its default here, and is among the reader's problems. */
export function settingsFrom(reader: SettingsReader): Settings {
  const cidrs: Parser<CidrList> = (text) => CidrList.parse(text);
  const host = reader.read('ITPAY_HOST', String, '127.0.0.1');
  const publicUrl = reader.optional('ITPAY_PUBLIC_URL', baseUrl);
  // A gateway that only this machine can reach is a developer's, whose shop runs beside it.
  const isLocal = !publicUrl && (host === 'localhost' || cidrs(LOOPBACK).has(host));

  return {
    host,
    port: reader.read('ITPAY_PORT', integer(0, 65535), '8080'),
    downloadPort: reader.optional('ITPAY_DOWNLOAD_PORT', integer(1, 65535)),
    replicaHosts: reader.optional('ITPAY_HAND_OVER_HOSTS', replicaHosts),
    publicUrl,
    dataDir: reader.read('ITPAY_DATA_DIR', resolve, '.itpay'),
    cluster: readClusterSettings(reader),
    mail: readMailSettings(reader),
    oidc: readOidcSettings(reader),
    adminToken: reader.optional('ITPAY_ADMIN_TOKEN', token),
    keyring: reader.optional('ITPAY_MASTER_KEY', (text) => Keyring.parse(text)),
    logLevel: reader.read(
      'ITPAY_LOG_LEVEL',
      oneOf('debug', 'info', 'warn', 'error', 'silent'),
      'info',
    ),
    outbound: {
      allowPublic: reader.read('ITPAY_OUTBOUND_PUBLIC', boolean, 'true'),
      allowed: reader.read('ITPAY_OUTBOUND_ALLOW', cidrs, isLocal ? LOOPBACK : ''),
    },
    trustedProxies: reader.read('ITPAY_TRUSTED_PROXIES', cidrs, ''),
    deliveriesPerMinute: reader.read('ITPAY_DELIVERIES_PER_MINUTE', integer(1, 1e9), '100'),
    maxRequests: reader.read('ITPAY_MAX_REQUESTS', integer(64, 1e6), '2048'),
    webhookRetryMs: reader.read(
      'ITPAY_WEBHOOK_RETRY_SECONDS',
      schedule(50, 30 * 86_400),
      '10,60,600,3600,21600,86400',
    ),
    callbackRetryMs: reader.read(
      'ITPAY_CALLBACK_RETRY_SECONDS',
      schedule(5, 600),
      '5,15,60,120,240',
    ),
    dynamicRetryMs: reader.read('ITPAY_DYNAMIC_RETRY_SECONDS', schedule(5, 600), '5,5'),
    resumeGraceMs: reader.read('ITPAY_RESUME_GRACE_SECONDS', integer(0, 3600), '300') * 1000,
    sourceRetryMs: reader.read('ITPAY_SOURCE_RETRY_SECONDS', schedule(5, 3600), '1,5'),
    sourceIdleMs: reader.read('ITPAY_SOURCE_IDLE_SECONDS', integer(1, 3600), '30') * 1000,
    maxGoodsBytes: reader.read('ITPAY_MAX_GOODS_BYTES', integer(1, 250 * GIB), String(10 * GIB)),
    storageBytes: reader.optional('ITPAY_STORAGE_BYTES', integer(0, 1e15)),
    channelRetryMs: reader.read('ITPAY_CHANNEL_RETRY_SECONDS', schedule(5, 10), '1,5'),
    channelTimeoutMs: reader.read('ITPAY_CHANNEL_TIMEOUT_SECONDS', integer(1, 8), '5') * 1000,
    channelPollMs: reader.read('ITPAY_CHANNEL_POLL_SECONDS', integer(1, 3600), '5') * 1000,
    channelUrls: reader.read('ITPAY_CHANNEL_URLS', urlsByName, ''),
    metricsPort: reader.optional('ITPAY_METRICS_PORT', integer(0, 65535)),
    feePercent: reader.read('ITPAY_FEE_PERCENT', percent, '3'),
    fxFeedUrl: reader.optional('ITPAY_FX_FEED_URL', httpUrl),
    publicRequestsPerMinute: reader.read(
      'ITPAY_PUBLIC_REQUESTS_PER_MINUTE',
      integer(1, 1e9),
      '120',
    ),
    webhookBreakerMs: reader.read('ITPAY_WEBHOOK_BREAKER_SECONDS', integer(1, 3600), '30') * 1000,
    checkpointMs: reader.read('ITPAY_CHECKPOINT_SECONDS', integer(1, 86_400), '60') * 1000,
    scrubBytesPerSecond: reader.read('ITPAY_SCRUB_MIB_PER_SECOND', integer(1, 10_000), '8') * MIB,
    scrubEveryMs: reader.read('ITPAY_SCRUB_EVERY_SECONDS', integer(1, 31_536_000), '604800') * 1000,
    clockHoldMs: reader.read('ITPAY_CLOCK_HOLD_SECONDS', integer(0, 604_800), '1800') * 1000,
    drainMs: reader.read('ITPAY_DRAIN_SECONDS', integer(0, 600), '0') * 1000,
    shutdownMs: reader.read('ITPAY_SHUTDOWN_SECONDS', integer(0, 3600), '20') * 1000,
  };
}

function replicaHosts(text: string): ReplicaHosts {
  const [, all, upgraded] = /^([\w.-]+), *([\w.-]+)$/.exec(text) ?? [];
  if (all && upgraded) return { all, new: upgraded };
  throw new Error('expected two host names, for all replicas and for the new ones');
}

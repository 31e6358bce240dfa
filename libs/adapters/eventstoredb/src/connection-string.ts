import { readFileSync } from 'node:fs';
import type { Credentials, EndPoint } from '@eventstore/db-client';
import { OperatorError } from '#libs/kernel';

const DEFAULT_PORT = 2113;
const URL_PATTERN =
  /^(?:esdb|kurrentdb|kurrent|kdb)(?<discover>\+discover)?:\/\/(?:(?<user>[^:@/?]+):(?<password>[^@]*)@)?(?<hosts>[^@/?]+)\/?(?:\?(?<query>.*))?$/;
const HOST = /^(?<address>[\w.-]+|\[[\da-f:]+\])(?::(?<port>\d{1,5}))?$/i;

const SUPPORTED_OPTIONS = [
  'tls',
  'tlsVerifyCert',
  'tlsCAFile',
  'userCertFile',
  'userKeyFile',
  'connectionName',
  'keepAliveInterval',
  'keepAliveTimeout',
] as const;

/** Allowed, so that a string shared with other programs works, but the adapter decides these. */
const IGNORED_OPTIONS = [
  'nodePreference',
  'defaultDeadline',
  'throwOnAppendFailure',
  'maxDiscoverAttempts',
  'discoveryInterval',
  'gossipTimeout',
] as const;

type Option = (typeof SUPPORTED_OPTIONS | typeof IGNORED_OPTIONS)[number];
type Options = Partial<Record<Option, string>>;

export interface ConnectionSettings {
  hosts: [EndPoint, ...EndPoint[]];
  /** The hosts are only asked who leads. */
  discover: boolean;
  credentials?: Credentials;
  security: {
    insecure: boolean;
    rootCertificate?: Buffer;
    userCertFile?: Buffer;
    userKeyFile?: Buffer;
  };
  channel: { connectionName?: string; keepAliveInterval?: number; keepAliveTimeout?: number };
}

/** No problem quotes the string: in a malformed one, any part may be a piece of the password. */
export function badUrl(problem: string): OperatorError {
  return new OperatorError(`ITPAY_EVENTSTORE_URL ${problem}.`);
}

/** The client's own parser prints the password on an unknown option, and knows only `esdb`. */
export function parseConnectionString(url: string): ConnectionSettings {
  const parts = URL_PATTERN.exec(url.trim())?.groups;
  if (!parts?.hosts) {
    throw badUrl(
      'must look like esdb://user:password@host:2113 or esdb+discover://host:2113, with special characters in the password percent-encoded',
    );
  }
  const [first = '', ...others] = parts.hosts.split(',');
  const options = parseOptions(parts.query ?? '');
  return {
    hosts: [parseHost(first), ...others.map(parseHost)],
    discover: parts.discover !== undefined || others.length > 0,
    credentials: parts.user
      ? { username: decode(parts.user), password: decode(parts.password ?? '') }
      : undefined,
    security: securityOf(options),
    channel: {
      connectionName: options.connectionName,
      keepAliveInterval: milliseconds(options, 'keepAliveInterval'),
      keepAliveTimeout: milliseconds(options, 'keepAliveTimeout'),
    },
  };
}

function parseHost(text: string): EndPoint {
  const parts = HOST.exec(text)?.groups;
  const port = Number(parts?.port ?? DEFAULT_PORT);
  if (!parts?.address || port < 1 || port > 65_535) throw badUrl('has a malformed host or port');
  return { address: parts.address, port };
}

function parseOptions(query: string): Options {
  const options: Options = {};
  for (const pair of query.split('&').filter(Boolean)) {
    const [, key = '', value = ''] = /^([^=]+)=(.+)$/.exec(pair) ?? [];
    const option = [...SUPPORTED_OPTIONS, ...IGNORED_OPTIONS].find(
      (name) => name.toLowerCase() === key.toLowerCase(),
    );
    if (!option) throw badUrl(`has an option that is none of ${SUPPORTED_OPTIONS.join(', ')}`);
    options[option] = decode(value);
  }
  // It travels as a header, and gRPC throws on anything but printable ASCII there.
  if (/[^ -~]/.test(options.connectionName ?? '')) throw badUrl('needs an ASCII connectionName');
  return options;
}

function securityOf(options: Options): ConnectionSettings['security'] {
  if (!isOn(options, 'tls')) return { insecure: true };
  if (!isOn(options, 'tlsVerifyCert')) {
    throw badUrl('cannot turn tlsVerifyCert off; name the issuer’s certificate with tlsCAFile');
  }
  if (Boolean(options.userCertFile) !== Boolean(options.userKeyFile)) {
    throw badUrl('needs userCertFile and userKeyFile together');
  }
  return {
    insecure: false,
    rootCertificate: contents(options, 'tlsCAFile'),
    userCertFile: contents(options, 'userCertFile'),
    userKeyFile: contents(options, 'userKeyFile'),
  };
}

function isOn(options: Options, option: Option): boolean {
  const value = options[option]?.toLowerCase() ?? 'true';
  if (value !== 'true' && value !== 'false') throw badUrl(`needs true or false for ${option}`);
  return value === 'true';
}

function milliseconds(options: Options, option: Option): number | undefined {
  const value = options[option];
  if (value === undefined) return undefined;
  if (!/^[1-9]\d{0,8}$/.test(value)) throw badUrl(`needs a positive number for ${option}`);
  return Number(value);
}

function contents(options: Options, option: Option): Buffer | undefined {
  const path = options[option];
  try {
    return path === undefined ? undefined : readFileSync(path);
  } catch {
    throw badUrl(`names a ${option} that cannot be read`);
  }
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw badUrl('has a stray percent sign; write it as %25');
  }
}

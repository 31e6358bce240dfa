import { isEmail } from 'class-validator';
import { ALL_PERMISSIONS, OPERATOR_SCOPES } from '#libs/permissions';
import { baseUrl, boolean } from './parsers.js';
import type { SettingsReader } from './reader.js';

const GROUP_PREFIX = 'group:';

/** Gives scopes to one address, which is in lower case, or to the members of one group. */
export interface OperatorGrant {
  email?: string;
  group?: string;
  scopes: string[];
}

export interface OidcSettings {
  issuer: string;
  clientId: string;
  /** Absent for a public client, and in the services other than gateway. */
  clientSecret?: string;
  /** Separated by spaces. */
  scopes: string;
  groupsClaim: string;
  operators: OperatorGrant[];
  /** Whether merchants' members may sign in too. */
  merchants: boolean;
}

export function readOidcSettings(reader: SettingsReader): OidcSettings | undefined {
  const issuer = reader.optional('ITPAY_OIDC_ISSUER', issuerUrl);
  const clientId = reader.optional('ITPAY_OIDC_CLIENT_ID', String);
  const rest = {
    clientSecret: reader.optional('ITPAY_OIDC_CLIENT_SECRET', String),
    scopes: reader.read('ITPAY_OIDC_SCOPES', requestedScopes, 'openid email profile'),
    groupsClaim: reader.read('ITPAY_OIDC_GROUPS_CLAIM', String, 'groups'),
    operators: reader.read('ITPAY_OIDC_OPERATORS', operatorGrants, ''),
    merchants: reader.read('ITPAY_OIDC_MERCHANTS', boolean, 'false'),
  };
  if (clientId ?? (rest.merchants || rest.operators.length > 0)) {
    reader.require(['ITPAY_OIDC_ISSUER'], 'other OIDC settings are given');
  }
  if (issuer) reader.require(['ITPAY_OIDC_CLIENT_ID'], 'ITPAY_OIDC_ISSUER is set');
  if (issuer && !rest.merchants) {
    reader.require(['ITPAY_OIDC_OPERATORS'], 'nobody could sign in through ITPAY_OIDC_ISSUER');
  }
  return issuer && clientId ? { issuer, clientId, ...rest } : undefined;
}

/** It stays as written, since a provider's issuer may end in a slash. */
function issuerUrl(text: string): string {
  const { protocol, hostname, pathname } = new URL(baseUrl(text));
  if (protocol === 'http:' && !/^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname)) {
    throw new Error('expected an https URL. Only a provider on loopback may use http');
  }
  if (pathname.includes('/.well-known/')) {
    throw new Error('expected the issuer itself, without /.well-known/openid-configuration');
  }
  return text;
}

function requestedScopes(text: string): string {
  return [...new Set(['openid', ...text.split(/[\s,]+/).filter(Boolean)])].join(' ');
}

function operatorGrants(text: string): OperatorGrant[] {
  return text
    .split(/[,\n]/)
    .map((entry) => entry.trim())
    .filter(Boolean)
    .map(operatorGrant);
}

function operatorGrant(entry: string): OperatorGrant {
  const [, who = entry, listed = ALL_PERMISSIONS] = /^(.*?)\s*=([^=]*)$/.exec(entry) ?? [];
  const scopes = listed.split('+').map((scope) => scope.trim());
  const unknown = scopes.find((scope) => !OPERATOR_SCOPES.includes(scope));
  if (unknown !== undefined) {
    throw new Error(`"${unknown}" is no scope. Expected ${OPERATOR_SCOPES.join(', ')}`);
  }
  const group = who.startsWith(GROUP_PREFIX) && who.slice(GROUP_PREFIX.length).trim();
  if (group) return { group, scopes };
  if (isEmail(who, { require_tld: false }) && !who.startsWith('*@')) {
    return { email: who.toLowerCase(), scopes };
  }
  throw new Error(
    `expected addresses or group:<name>, each with an optional =scope+scope, but got "${entry}"`,
  );
}

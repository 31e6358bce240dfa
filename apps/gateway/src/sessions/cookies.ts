import { parseCookie, stringifySetCookie } from 'cookie';
import type { FastifyRequest } from 'fastify';
import {
  DAY_MS,
  hmacSha256,
  HOUR_MS,
  MINUTE_MS,
  Refusal,
  SECOND_MS,
  secretsEqual,
} from '#libs/kernel';
import type { Site } from '#libs/runtime/settings';

const CSRF_HEADER = 'itpay-csrf';
const MODE_HEADER = 'itpay-mode';

interface CookieKind {
  name: string;
  /** Also of the session or the sign-in that the cookie stands for. */
  lifetimeMs: number;
  sameSite: 'strict' | 'lax';
}

export const DASHBOARD_COOKIE: CookieKind = {
  name: 'itpay_session',
  lifetimeMs: 7 * DAY_MS,
  sameSite: 'strict',
};

export const CONSOLE_COOKIE: CookieKind = {
  name: 'itpay_operator',
  lifetimeMs: 12 * HOUR_MS,
  sameSite: 'strict',
};

/** Ties a sign-in at the provider to its browser. It has to come back on the provider's redirect. */
export const OIDC_COOKIE: CookieKind = {
  name: 'itpay_oidc',
  lifetimeMs: 30 * MINUTE_MS,
  sameSite: 'lax',
};

function isSecure({ url }: Site): boolean {
  return url.startsWith('https:');
}

/** The prefix keeps a neighbouring subdomain from planting a session of its own. */
function nameFor(site: Site, { name }: CookieKind): string {
  return isSecure(site) ? `__Host-${name}` : name;
}

export function sessionTokenOf(
  { headers }: FastifyRequest,
  site: Site,
  kind = DASHBOARD_COOKIE,
): string | undefined {
  return parseCookie(headers.cookie ?? '')[nameFor(site, kind)];
}

/** With no token, it removes the cookie. */
export function sessionCookie(site: Site, token = '', kind = DASHBOARD_COOKIE): string {
  const maxAge = token ? kind.lifetimeMs / SECOND_MS : 0;
  return stringifySetCookie({
    name: nameFor(site, kind),
    value: token,
    path: '/',
    httpOnly: true,
    sameSite: kind.sameSite,
    secure: isSecure(site),
    maxAge,
  });
}

export function csrfTokenOf(sessionToken: string): string {
  return hmacSha256(Buffer.from(sessionToken), 'csrf').toString('base64url');
}

export function assertNotForged({ headers }: FastifyRequest, csrfToken: string): void {
  if (secretsEqual(String(headers[CSRF_HEADER]), csrfToken)) return;
  throw new Refusal(
    'csrf_failed',
    "A request with a session's cookie needs its ItPay-Csrf header.",
  );
}

/** Each request says its mode, so that two tabs can be in different ones. */
export function modeOf({ headers }: FastifyRequest): 'live' | 'test' | undefined {
  const mode = headers[MODE_HEADER];
  return mode === 'live' || mode === 'test' ? mode : undefined;
}

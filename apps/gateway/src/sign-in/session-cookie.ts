import { parseCookie, stringifySetCookie } from 'cookie';
import type { FastifyRequest } from 'fastify';
import { hmacSha256, Refusal, SECOND_MS, secretsEqual } from '#libs/kernel';
import type { Site } from '#libs/runtime/settings';
import { SESSION_LIFETIME_MS } from './sign-in.decider.js';

const CSRF_HEADER = 'itpay-csrf';
const MODE_HEADER = 'itpay-mode';

export interface CookieKind {
  name: string;
  lifetimeMs: number;
  sameSite: 'strict' | 'lax';
}

const DASHBOARD_COOKIE: CookieKind = {
  name: 'itpay_session',
  lifetimeMs: SESSION_LIFETIME_MS,
  sameSite: 'strict',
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

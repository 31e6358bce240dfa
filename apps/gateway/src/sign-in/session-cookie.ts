import { parseCookie, stringifySetCookie } from 'cookie';
import type { FastifyRequest } from 'fastify';
import { Refusal, SECOND_MS, secretsEqual } from '#libs/kernel';
import type { Site } from '#libs/runtime/settings';
import { SESSION_LIFETIME_MS } from './sign-in.decider.js';

const CSRF_HEADER = 'itpay-csrf';
const MODE_HEADER = 'itpay-mode';

function isSecure({ url }: Site): boolean {
  return url.startsWith('https:');
}

/** The prefix keeps a neighbouring subdomain from planting a session of its own. */
function nameFor(site: Site): string {
  return isSecure(site) ? '__Host-itpay_session' : 'itpay_session';
}

export function sessionTokenOf({ headers }: FastifyRequest, site: Site): string | undefined {
  return parseCookie(headers.cookie ?? '')[nameFor(site)];
}

/** With no token, it removes the cookie. */
export function sessionCookie(site: Site, token = ''): string {
  const maxAge = token ? SESSION_LIFETIME_MS / SECOND_MS : 0;
  return stringifySetCookie({
    name: nameFor(site),
    value: token,
    path: '/',
    httpOnly: true,
    sameSite: 'strict',
    secure: isSecure(site),
    maxAge,
  });
}

export function assertNotForged({ headers }: FastifyRequest, csrfToken: string): void {
  if (secretsEqual(String(headers[CSRF_HEADER]), csrfToken)) return;
  throw new Refusal(
    'csrf_failed',
    "A request with the dashboard's cookie needs its ItPay-Csrf header.",
  );
}

/** Each request says its mode, so that two tabs can be in different ones. */
export function modeOf({ headers }: FastifyRequest): 'live' | 'test' | undefined {
  const mode = headers[MODE_HEADER];
  return mode === 'live' || mode === 'test' ? mode : undefined;
}

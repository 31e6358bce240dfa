import { MINUTE_MS } from '#libs/kernel';
import type { CookieKind } from '../sign-in/session-cookie.js';
import { SESSION_LIFETIME_MS } from './session.decider.js';

export const CONSOLE_COOKIE: CookieKind = {
  name: 'itpay_operator',
  lifetimeMs: SESSION_LIFETIME_MS,
  sameSite: 'strict',
};

/** Ties a sign-in at the provider to its browser. It has to come back on the provider's redirect. */
export const OIDC_COOKIE: CookieKind = {
  name: 'itpay_oidc',
  lifetimeMs: 30 * MINUTE_MS,
  sameSite: 'lax',
};

import { randomBytes } from 'node:crypto';
import { hmacSha256, secretsEqual } from '#libs/kernel';
import type { Keyring } from '#libs/runtime/secrets';
import { OIDC_COOKIE } from '../sessions/cookies.js';
import type { Checks } from './provider.js';

const SEALED_AS = 'oidc-state';
const MAX_RETURN_LENGTH = 500;

/** The app to sign in to, which is also its path. */
export type App = 'operator' | 'dashboard';

/**
 * A sign-in that is under way. It travels sealed in the `state` parameter, so any replica can finish
 * it and nothing is stored. Its nonce and PKCE verifier also need the secret in the browser's cookie.
 */
export interface Attempt {
  app: App;
  returnTo: string;
  salt: string;
  nonce: string;
  expiresAt: number;
}

export function newAttempt(app: App, wanted: string | null, secret: string, now: number): Attempt {
  const salt = randomBytes(16).toString('base64url');
  const [returnTo, nonce] = [pageOf(app, wanted), derive(secret, salt, 'nonce')];
  return { app, returnTo, salt, nonce, expiresAt: now + OIDC_COOKIE.lifetimeMs };
}

export function sealAttempt(keyring: Keyring, attempt: Attempt): string {
  return keyring.seal(JSON.stringify(attempt), SEALED_AS);
}

export function openAttempt(keyring: Keyring, state: string): Attempt | undefined {
  try {
    return JSON.parse(keyring.open(state, SEALED_AS)) as Attempt;
  } catch {
    return undefined;
  }
}

/** False in any other browser, so that nobody can be signed in by a link that another sends them. */
export function canFinish(attempt: Attempt, secret: string, now: number): boolean {
  const isOwn = secretsEqual(attempt.nonce, derive(secret, attempt.salt, 'nonce'));
  return isOwn && now < attempt.expiresAt;
}

export function checksOf({ nonce, salt }: Attempt, state: string, secret: string): Checks {
  return { state, nonce, codeVerifier: derive(secret, salt, 'verifier') };
}

/** The wanted page if it is one of that app's, and else the app's first. */
export function pageOf(app: App, wanted: string | null): string {
  const url = wanted?.startsWith('/') ? URL.parse(`http://gateway${wanted}`) : null;
  if (url?.pathname.split('/')[1] !== app) return `/${app}`;
  url.searchParams.delete('sso_error');
  const page = url.pathname + url.search;
  return page.length <= MAX_RETURN_LENGTH ? page : `/${app}`;
}

function derive(secret: string, salt: string, purpose: string): string {
  return hmacSha256(Buffer.from(secret), `${purpose}:${salt}`).toString('base64url');
}

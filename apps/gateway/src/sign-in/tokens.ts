import { randomBytes } from 'node:crypto';
import type { Site } from '#libs/runtime/settings';

/** A token names its merchant, so it is checked against that one stream. */
export function newToken(
  merchantId: string,
  secret = randomBytes(32).toString('base64url'),
): string {
  return `${merchantId}.${secret}`;
}

export function merchantIdIn(token: string): string {
  return token.split('.', 1)[0] ?? '';
}

/** In the fragment, the token reaches no server's log. */
export function linkUrl(site: Site, token: string): string {
  return `${site.url}/dashboard/welcome#${token}`;
}

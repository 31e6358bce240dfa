import type { Site } from '#libs/runtime/settings';

/** In the fragment, the token reaches no server's log. */
export function linkUrl(site: Site, token: string): string {
  return `${site.url}/dashboard/welcome#${token}`;
}

import { CookieJar } from 'tough-cookie';
import type { Cookies } from '#libs/runtime/outbound';

/** The cookies of one fetch. Stricter than a browser: none goes to another port or subdomain. */
export class OriginCookies implements Cookies {
  private readonly jars = new Map<string, CookieJar>();

  headerFor(url: URL): string | undefined {
    return this.jars.get(url.origin)?.getCookieStringSync(url.href) || undefined;
  }

  keep(url: URL, setCookie: string): void {
    const jar = this.jars.get(url.origin) ?? new CookieJar();
    this.jars.set(url.origin, jar);
    jar.setCookieSync(setCookie, url.href, { ignoreError: true });
  }
}

import { expect } from 'vitest';
import type { TestGateway } from './gateway.js';

/** Goes through single sign-on step by step, with cookies of its own and no browser. */
export class OidcVisitor {
  private readonly cookies = new Map<string, string>();

  constructor(
    private readonly gateway: TestGateway,
    private readonly app: 'operator' | 'dashboard',
  ) {}

  /** Resolves with the path of the page on which it ends. */
  async signIn(account: string, query = '') {
    return this.finish(await this.atProvider(await this.begin(query), account));
  }

  /** Resolves with where the gateway sends it. */
  begin(query = '') {
    return this.follow(`${this.gateway.url}/v1/${this.app}/oidc/start?${query}`);
  }

  /** Resolves with the callback's URL. */
  async atProvider(authorizationUrl: string, account: string) {
    const form = await this.follow(authorizationUrl);
    return this.follow(await this.follow(form, new URLSearchParams({ account })));
  }

  async finish(callback: string) {
    return (await this.follow(callback)).replace(this.gateway.url, '');
  }

  session() {
    const headers = { cookie: this.cookie() };
    return this.gateway.anonymous.ok('GET', `/v1/${this.app}/session`, undefined, headers);
  }

  cookie() {
    return [...this.cookies.values()].join('; ');
  }

  private async follow(url: string, body?: URLSearchParams) {
    const response = await fetch(url, {
      method: body ? 'POST' : 'GET',
      body,
      headers: { cookie: this.cookie() },
      redirect: 'manual',
    });
    expect(response.status, await response.text()).toBe(303);
    for (const line of response.headers.getSetCookie()) {
      this.cookies.set(line.split('=')[0]!, line.split(';')[0]!);
    }
    return new URL(response.headers.get('location')!, url).href;
  }
}

import { generateKeyPairSync, randomUUID } from 'node:crypto';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import Provider from 'oidc-provider';
import type { Page } from 'playwright-core';
import { afterAll } from 'vitest';
import { certificateFor } from './certificate.js';
import { serve } from './server.js';

/** Has every scope. */
export const OPERATOR_EMAIL = 'operator@platform.example';
export const OIDC_CLIENT_SECRET = 'oidc/client+secret-7';
const CLIENT_ID = 'itpay-gateway';

const LOGIN_PAGE = `<!doctype html><title>Provider</title><form method="post">
<label>Account <input name="account"></label>
<button>Continue</button> <button name="cancel" value="yes">Cancel</button></form>`;

/** The `oidc-provider` library on loopback. Any account may sign in, with its name as its verified address. */
export class TestOidcProvider {
  issuer = '';
  /** The settings that make a gateway use it. */
  env: Record<string, string> = {};
  /** An account's claims, in place of the usual ones. */
  readonly claims = new Map<string, object>();
  /** Answers a request in the provider's place if it returns true. */
  intercept?: (request: IncomingMessage, response: ServerResponse) => unknown;
  private provider!: Provider;
  private listener!: RequestListener;

  async start(certificate?: { cert: string; key: string | Buffer }) {
    this.issuer = await serve((request, response) => {
      if (this.intercept?.(request, response)) return;
      if (request.url!.startsWith('/interaction/')) void this.interact(request, response);
      else void this.listener(request, response);
    }, certificate);
    const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
    this.provider = new Provider(this.issuer, {
      clients: [
        {
          client_id: CLIENT_ID,
          client_secret: OIDC_CLIENT_SECRET,
          token_endpoint_auth_method: 'client_secret_post',
          // A native client's loopback URI matches on any port, and each gateway draws its own.
          application_type: 'native',
          redirect_uris: ['http://127.0.0.1/v1/oidc/callback'],
        },
      ],
      jwks: { keys: [{ ...privateKey.export({ format: 'jwk' }), kid: 'first' }] },
      cookies: { keys: [randomUUID()] },
      claims: { email: ['email', 'email_verified'], profile: ['name', 'groups'] },
      features: { devInteractions: { enabled: false } },
      pkce: { required: () => true },
      ttl: { AccessToken: 600, Grant: 600, IdToken: 600, Interaction: 600, Session: 600 },
      findAccount: (_, sub) => ({
        accountId: sub,
        claims: () => ({ sub, email: sub, email_verified: true, ...this.claims.get(sub) }),
      }),
    });
    this.listener = this.provider.callback();
    this.env = {
      ITPAY_OIDC_ISSUER: this.issuer,
      ITPAY_OIDC_CLIENT_ID: CLIENT_ID,
      ITPAY_OIDC_CLIENT_SECRET: OIDC_CLIENT_SECRET,
      ITPAY_OIDC_OPERATORS: OPERATOR_EMAIL,
    };
  }

  /** From the console's or the dashboard's sign-in page, to where the gateway sends the browser. */
  async signIn(page: Page, account = OPERATOR_EMAIL, link: string | RegExp = /single sign-on/) {
    await page.getByRole('link', { name: link }).click();
    await page.getByLabel('Account').fill(account);
    await page.getByRole('button', { name: 'Continue' }).click();
    await page.waitForURL((url) => url.origin !== this.issuer);
  }

  private async interact(request: IncomingMessage, response: ServerResponse) {
    const { params, prompt, session } = await this.provider.interactionDetails(request, response);
    if (request.method === 'GET' && prompt.name === 'login') {
      return void response.writeHead(200, { 'content-type': 'text/html' }).end(LOGIN_PAGE);
    }
    const form = new URLSearchParams(await text(request));
    const finish = (result: Record<string, unknown>) =>
      this.provider.interactionFinished(request, response, result);
    if (form.has('cancel')) return finish({ error: 'access_denied' });
    const accountId = form.get('account') ?? session!.accountId;
    const grant = new this.provider.Grant({ accountId, clientId: CLIENT_ID });
    grant.addOIDCScope(String(params.scope));
    return finish({ login: { accountId }, consent: { grantId: await grant.save() } });
  }
}

/** With `https` it is another site than the gateway, as a real one is. A page then needs `ignoreHTTPSErrors`. */
export async function useOidcProvider({ https = false } = {}) {
  const provider = new TestOidcProvider();
  const certificate = https ? await certificateFor('127.0.0.1') : undefined;
  await provider.start(certificate);
  if (certificate) {
    const folder = await mkdtemp(join(tmpdir(), 'itpay-oidc-'));
    afterAll(() => rm(folder, { recursive: true }));
    provider.env.NODE_EXTRA_CA_CERTS = join(folder, 'ca.pem');
    await writeFile(provider.env.NODE_EXTRA_CA_CERTS, certificate.cert);
  }
  return provider;
}

import * as openid from 'openid-client';
import { asFailure, CALLBACK_PATH, OidcProvider } from '#apps/gateway';
import { SECOND_MS } from '#libs/kernel';
import { OutboundClient } from '#libs/runtime/outbound';
import { type OidcSettings, Site } from '#libs/runtime/settings';
import type { Check } from '../check.js';
import { failed, type Finding, ok, skipped, warning } from '../finding.js';
import { ONLY_FOR_GATEWAY } from './services.js';

const LIMITS = { maxRedirects: 0, idleTimeoutMs: 5 * SECOND_MS, totalTimeoutMs: 5 * SECOND_MS };

export const OIDC: Check = {
  name: 'oidc',
  setting: 'ITPAY_OIDC_ISSUER',
  needs: /^ITPAY_(OIDC_|OUTBOUND_|PUBLIC_URL)/,
  remedy:
    'Give the issuer exactly as the provider publishes it, and check that gateway may reach it.',
  remedies: [
    [
      /may not call/,
      'Add that address to ITPAY_OUTBOUND_ALLOW. A host name also needs ITPAY_OUTBOUND_PUBLIC=true.',
    ],
    [/certificate/, "Check the provider's certificate. Name a private CA in NODE_EXTRA_CA_CERTS."],
  ],
  async *run({ settings, services, clocks }) {
    const { oidc } = settings;
    if (!oidc || !services.includes('gateway')) {
      yield oidc ? ONLY_FOR_GATEWAY : skipped('Single sign-on is not set up.');
      return;
    }
    const outbound = new OutboundClient(settings.outbound);
    const site = new Site(settings);
    const provider = new OidcProvider(outbound, settings, site);
    const redirectUri = site.url + CALLBACK_PATH;
    try {
      const configuration = await provider.discover();
      yield ok(`${oidc.issuer} publishes its configuration.`);
      yield* abilities(configuration.serverMetadata(), oidc);
      const random = openid.randomPKCECodeVerifier();
      yield await credentials(configuration, redirectUri, random);

      // With this prompt, a provider that knows the redirect URI sends the browser straight back.
      const checks = { state: random, nonce: random, codeVerifier: random };
      const { href } = await provider.authorizationUrl(checks, 'none');
      const askedAt = Date.now();
      const answer = await provider.request({ url: href, method: 'GET', ...LIMITS });
      answer.discard();
      clocks.note('The OIDC provider', Date.parse(answer.header('date') ?? ''), askedAt);
      if (answer.status >= 400) {
        yield warning(
          `The provider answers the start of a sign-in with HTTP ${answer.status}.`,
          `Register ${redirectUri} as a redirect URI of the client.`,
          'ITPAY_OIDC_CLIENT_ID',
        );
      }
    } catch (error) {
      throw asFailure(error);
    } finally {
      await Promise.all([outbound.close(), provider.onApplicationShutdown()]);
    }
  },
};

function* abilities(server: openid.ServerMetadata, { scopes }: OidcSettings): Iterable<Finding> {
  const algorithms = server.id_token_signing_alg_values_supported;
  if (!server.jwks_uri || algorithms?.every((name) => /^(HS|none)/.test(name))) {
    yield failed(
      'The provider publishes no key for its ID tokens.',
      'Have it sign them with RS256 or ES256.',
    );
  }
  const unknown = scopes
    .split(' ')
    .filter((one) => server.scopes_supported?.includes(one) === false);
  if (unknown.length > 0) {
    yield warning(
      `The provider does not list the scope ${unknown.join(', ')}.`,
      'Define it at the provider, or leave it out.',
      'ITPAY_OIDC_SCOPES',
    );
  }
}

/** A provider checks the client before the code, so a made-up code shows whether it knows the client. */
async function credentials(
  configuration: openid.Configuration,
  redirectUri: string,
  random: string,
): Promise<Finding> {
  const grant = { code: random, code_verifier: random, redirect_uri: redirectUri };
  const error = await openid
    .genericGrantRequest(configuration, 'authorization_code', grant)
    .catch((thrown: unknown) => thrown);
  const refusal = error instanceof openid.ResponseBodyError ? error : undefined;
  if (refusal?.error === 'invalid_grant') return ok("It accepts the client's credentials.");
  if (refusal?.status === 401 || refusal?.error.endsWith('_client')) {
    return failed(
      "The provider refuses the client's credentials.",
      'Check ITPAY_OIDC_CLIENT_ID and ITPAY_OIDC_CLIENT_SECRET, and allow the client the code flow with client_secret_post.',
      'ITPAY_OIDC_CLIENT_SECRET',
    );
  }
  return warning(
    `The client's credentials could not be checked. ${asFailure(error).message}`,
    'Sign in to the console to try them.',
    'ITPAY_OIDC_CLIENT_SECRET',
  );
}

import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import * as openid from 'openid-client';
import { existing, SECOND_MS } from '#libs/kernel';
import {
  CidrList,
  OutboundClient,
  type OutboundRequest,
  type OutboundResponse,
  readWhole,
} from '#libs/runtime/outbound';
import { Settings, Site } from '#libs/runtime/settings';
import { type Identity, identityOf } from './identity.js';

export const CALLBACK_PATH = '/v1/oidc/callback';
const TIMEOUT_MS = 5 * SECOND_MS;
const MAX_REPLY_BYTES = 1024 ** 2;
const ANY_ADDRESS = CidrList.parse('0.0.0.0/0,::/0');

/** What ties the provider's answer to the request that the gateway made. */
export interface Checks {
  state: string;
  nonce: string;
  codeVerifier: string;
}

/**
 * The OpenID Connect provider, by the code flow. Its configuration and keys are read for each
 * sign-in, so one that is down is noticed before the browser leaves, and new keys work at once.
 */
@Injectable()
export class OidcProvider implements OnApplicationShutdown {
  private readonly toIssuer: OutboundClient;

  constructor(
    private readonly outbound: OutboundClient,
    private readonly settings: Settings,
    private readonly site: Site,
  ) {
    this.toIssuer = new OutboundClient({ ...settings.outbound, allowed: ANY_ADDRESS });
  }

  onApplicationShutdown(): Promise<void> {
    return this.toIssuer.close();
  }

  /** The operator chose the issuer's host, so it may be private without being open to merchants' webhooks. */
  request(request: OutboundRequest): Promise<OutboundResponse> {
    const { hostname } = new URL(existing(this.settings.oidc).issuer);
    const isIssuer = new URL(request.url).hostname === hostname;
    return (isIssuer ? this.toIssuer : this.outbound).request(request);
  }

  async authorizationUrl(checks: Checks, prompt: string | undefined): Promise<URL> {
    return openid.buildAuthorizationUrl(await this.discover(), {
      redirect_uri: this.site.url + CALLBACK_PATH,
      scope: existing(this.settings.oidc).scopes,
      state: checks.state,
      nonce: checks.nonce,
      code_challenge: await openid.calculatePKCECodeChallenge(checks.codeVerifier),
      code_challenge_method: 'S256',
      ...(prompt && { prompt }),
    });
  }

  /** Trades the code in the callback's query for who has signed in. */
  async identify(query: URLSearchParams, checks: Checks): Promise<Identity> {
    const configuration = await this.discover();
    const callback = new URL(`${this.site.url}${CALLBACK_PATH}?${query.toString()}`);
    const tokens = await openid.authorizationCodeGrant(configuration, callback, {
      expectedState: checks.state,
      expectedNonce: checks.nonce,
      pkceCodeVerifier: checks.codeVerifier,
    });
    const claims = existing(tokens.claims());
    const { groupsClaim, operators } = existing(this.settings.oidc);
    // Many providers keep these claims out of the ID token.
    const lacksGroups = operators.some(({ group }) => group) && !(groupsClaim in claims);
    const asksMore =
      (claims.email_verified === undefined || lacksGroups) &&
      configuration.serverMetadata().userinfo_endpoint !== undefined;
    const userInfo = asksMore
      ? await openid.fetchUserInfo(configuration, tokens.access_token, claims.sub)
      : {};
    return identityOf(claims, userInfo, groupsClaim);
  }

  discover(): Promise<openid.Configuration> {
    const { issuer, clientId, clientSecret } = existing(this.settings.oidc);
    const execute = [openid.enableNonRepudiationChecks];
    // The settings allow http on loopback only.
    // oxlint-disable-next-line typescript/no-deprecated
    if (issuer.startsWith('http:')) execute.push(openid.allowInsecureRequests);
    const authentication = clientSecret ? bySecret(clientSecret) : openid.None();
    return openid.discovery(new URL(issuer), clientId, undefined, authentication, {
      execute,
      [openid.customFetch]: (url, request) => this.fetch(url, request),
    });
  }

  private async fetch(url: string, request: openid.CustomFetchOptions): Promise<Response> {
    const response = await this.request({
      url,
      method: request.method === 'POST' ? 'POST' : 'GET',
      headers: request.headers,
      body: request.body instanceof URLSearchParams ? request.body.toString() : undefined,
      maxRedirects: 0,
      idleTimeoutMs: TIMEOUT_MS,
      totalTimeoutMs: TIMEOUT_MS,
    });
    const body = await readWhole(response, MAX_REPLY_BYTES);
    if (!body) throw new Error(`The answer from ${response.url.hostname} is over 1 MiB`);
    const headers = { 'content-type': response.header('content-type') ?? '' };
    return new Response(body, { status: response.status, headers });
  }
}

/** In the form where the provider offers that, since some do not decode a Basic header's escapes. */
function bySecret(secret: string): openid.ClientAuth {
  return (server, ...request) => {
    const takesForm = server.token_endpoint_auth_methods_supported?.includes('client_secret_post');
    (takesForm ? openid.ClientSecretPost : openid.ClientSecretBasic)(secret)(server, ...request);
  };
}

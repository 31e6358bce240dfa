import { Agent, errors, type Dispatcher } from 'undici';
import type { OutboundPolicy } from './address-guard.js';
import { ResponseHandler, useResponseHandler } from './response-handler.js';
import { guardedLookup } from './guarded-lookup.js';
import {
  callableUrl,
  firstHop,
  isRedirect,
  redirectedHop,
  withCookie,
  type Hop,
} from './redirects.js';
import { OutboundError, unreachable } from './outbound-error.js';
import { outboundResponse, type OutboundResponse } from './outbound-response.js';
import { CallTimeouts, type CallLimits } from './call-timeouts.js';

/** Keeps what answers set, for the requests that follow. */
export interface Cookies {
  headerFor(url: URL): string | undefined;
  keep(url: URL, setCookie: string): void;
}

export interface OutboundRequest extends CallLimits {
  url: string;
  method: 'GET' | 'POST';
  headers?: Record<string, string>;
  body?: string;
  /** With 0, a redirect is returned like any other response. */
  maxRedirects: number;
  cookies?: Cookies;
}

/** Node's default gives up on each of a name's addresses sooner than a distant host can answer. */
const ADDRESS_ATTEMPT_MS = 2000;

/** The one way out for HTTP. It connects only to addresses that the policy permits. */
export class OutboundClient {
  private readonly agent: Agent;
  private readonly dispatcher: Dispatcher;

  constructor(private readonly policy: OutboundPolicy) {
    // An agent of its own reads no proxy variables. A proxy would connect on our behalf, unguarded.
    this.agent = new Agent({
      // A connection for each call under way, so that a hanging call holds up no other.
      connections: null,
      pipelining: 1,
      allowH2: false,
      // `CallTimeouts` takes their place.
      headersTimeout: 0,
      bodyTimeout: 0,
      connect: {
        allowH2: false,
        timeout: 0,
        lookup: guardedLookup(policy),
        autoSelectFamily: true,
        autoSelectFamilyAttemptTimeout: ADDRESS_ATTEMPT_MS,
      },
    });
    this.dispatcher = this.agent.compose(useResponseHandler);
  }

  /** Throws for a URL that can never be called. It uses no network, so a name may still fail. */
  check(url: string): void {
    callableUrl(this.policy, url);
  }

  async request(options: OutboundRequest): Promise<OutboundResponse> {
    options.signal?.throwIfAborted();
    const hop = firstHop(callableUrl(this.policy, options.url), options);
    if (this.agent.destroyed) throw shuttingDown();
    const timeouts = new CallTimeouts(hop.url.hostname, options);
    try {
      return await this.follow(hop, options, timeouts);
    } catch (error) {
      timeouts.release();
      throw error;
    }
  }

  /** Calls still under way are cut, not awaited: they fail as `interrupted`. */
  async close(): Promise<void> {
    await this.agent.destroy(shuttingDown());
  }

  private async follow(
    first: Hop,
    { maxRedirects, cookies }: OutboundRequest,
    timeouts: CallTimeouts,
  ): Promise<OutboundResponse> {
    let hop = first;
    for (let followed = 0; ; followed++) {
      const response = await this.send(withCookie(hop, cookies?.headerFor(hop.url)), timeouts);
      for (const cookie of [response.headers['set-cookie'] ?? []].flat())
        cookies?.keep(hop.url, cookie);
      const location = redirectLocation(response);
      if (maxRedirects === 0 || location === undefined)
        return outboundResponse(hop.url, response, timeouts);
      response.drop();
      if (followed >= maxRedirects) {
        throw new OutboundError(
          'too_many_redirects',
          `Gave up on ${first.url.hostname}: too many redirects (the limit is ${maxRedirects}).`,
        );
      }
      hop = redirectedHop(hop, response.status, callableUrl(this.policy, location, hop.url));
    }
  }

  private async send(hop: Hop, timeouts: CallTimeouts): Promise<ResponseHandler> {
    const { url, method, headers, body } = hop;
    const { signal } = timeouts;
    // The signal is an emitter, so a request would miss a stop that came before it.
    timeouts.throwIfStopped();
    timeouts.host = url.hostname;
    const response = new ResponseHandler(timeouts.awaitConnection());
    const begun = timeouts.waitFor(response.progress());
    const path = url.pathname + url.search;
    this.dispatcher.request(
      { origin: url.origin, path, method, headers, body, signal, opaque: response },
      (error) => error && response.fail(error),
    );
    await begun;
    try {
      if (response.status === 0) response.throwIfFailed();
      return response;
    } catch (error) {
      timeouts.throwIfStopped();
      if (this.agent.destroyed) throw shuttingDown();
      // An invalid argument, such as a header with a line break, is our mistake and not the host's.
      if (error instanceof OutboundError || error instanceof errors.InvalidArgumentError)
        throw error;
      throw unreachable(url.hostname, error);
    }
  }
}

function redirectLocation({ status, headers }: ResponseHandler): string | undefined {
  const [location] = isRedirect(status) ? [headers.location].flat() : [];
  if (location === undefined) return undefined;
  // Headers are read as Latin-1, and some servers send a file's name as unescaped UTF-8.
  return location.replace(
    /[\x80-\xff]/g,
    (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}

function shuttingDown(): OutboundError {
  return new OutboundError('interrupted', 'The call was cut because the gateway is shutting down.');
}

import { unescape } from 'node:querystring';
import { mayTryHost, type OutboundPolicy } from './address-guard.js';
import { addressRefused, OutboundError } from './outbound-error.js';

/** One request of a chain of redirects. Its URL has passed the guard. */
export interface Hop {
  url: URL;
  method: 'GET' | 'POST';
  /** By lower-case name. */
  headers: Map<string, string>;
  body?: string;
}

const ORIGIN_BOUND_HEADERS = ['authorization', 'proxy-authorization', 'cookie', 'host'];
const BODY_HEADERS = ['content-type', 'content-length', 'content-encoding'];
const REDIRECTS_TO_GET = [301, 302, 303];
const REDIRECTS_KEEPING_METHOD = [307, 308];

/** Throws for a URL that can never be called. `base` is the URL that redirected to it. */
export function callableUrl(policy: OutboundPolicy, text: string, base?: URL): URL {
  const subject = base ? `The redirect from ${base.hostname}` : 'The URL';
  // Parsing also turns every spelling of an IP address, such as 0x7f.1, into the usual one.
  const url = URL.parse(text, base?.href);
  if (url?.protocol !== 'http:' && url?.protocol !== 'https:') {
    throw new OutboundError('invalid_url', `${subject} is not a valid http or https address.`);
  }
  const host = url.hostname.replace(/^\[|\]$/g, '');
  if (!mayTryHost(policy, host)) throw addressRefused(policy, url.hostname);
  return url;
}

export function firstHop(
  url: URL,
  {
    method,
    headers = {},
    body,
  }: Pick<Hop, 'method' | 'body'> & { headers?: Record<string, string> },
): Hop {
  const named = Object.entries(headers).map(([name, text]) => [name.toLowerCase(), text] as const);
  return withUrlCredentials({ url, method, headers: new Map(named), body });
}

export function isRedirect(status: number): boolean {
  return REDIRECTS_TO_GET.includes(status) || REDIRECTS_KEEPING_METHOD.includes(status);
}

/** The request that a redirect asks for, by the rules that browsers follow. */
export function redirectedHop(previous: Hop, status: number, url: URL): Hop {
  const headers = new Map(previous.headers);
  if (url.origin !== previous.url.origin) {
    for (const name of ORIGIN_BOUND_HEADERS) headers.delete(name);
  }
  if (REDIRECTS_KEEPING_METHOD.includes(status)) {
    return withUrlCredentials({ ...previous, url, headers });
  }
  for (const name of BODY_HEADERS) headers.delete(name);
  return withUrlCredentials({ url, method: 'GET', headers });
}

export function withCookie(hop: Hop, cookie: string | undefined): Hop {
  return cookie ? { ...hop, headers: new Map(hop.headers).set('cookie', cookie) } : hop;
}

function withUrlCredentials(hop: Hop): Hop {
  const { username, password } = hop.url;
  if ((username === '' && password === '') || hop.headers.has('authorization')) return hop;
  // Unlike decodeURIComponent, this leaves a stray percent sign as it is.
  const basic = Buffer.from(`${unescape(username)}:${unescape(password)}`).toString('base64');
  return { ...hop, headers: new Map(hop.headers).set('authorization', `Basic ${basic}`) };
}

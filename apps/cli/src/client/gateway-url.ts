import { isIPv6 } from 'node:net';
import { OperatorError } from '#libs/kernel';
import type { Environment } from '#libs/runtime/settings';
import { environmentValue } from './options.js';

const LOOPBACK = /^(localhost|127\.[\d.]+|\[::1\])(:|\/|$)/i;

/** The gateway that the user named, if any. */
export function namedGatewayUrl(
  option: string | undefined,
  environment: Environment,
): string | undefined {
  if (option !== undefined) return parse(option, '--url');
  const named = environmentValue(environment, 'ITPAY_URL');
  return named && parse(named, 'ITPAY_URL');
}

/** With none named, it is the one that `itpay serve` would start in this environment. */
export function gatewayUrl(option: string | undefined, environment: Environment): string {
  const named = namedGatewayUrl(option, environment);
  if (named) return named;
  const publicUrl = environmentValue(environment, 'ITPAY_PUBLIC_URL');
  if (publicUrl) return parse(publicUrl, 'ITPAY_PUBLIC_URL');
  const bound = environmentValue(environment, 'ITPAY_HOST') ?? '127.0.0.1';
  const host = ['0.0.0.0', '::'].includes(bound) ? 'localhost' : bound;
  const port = environmentValue(environment, 'ITPAY_PORT') ?? '8080';
  return parse(`http://${isIPv6(host) ? `[${host}]` : host}:${port}`, 'ITPAY_HOST with ITPAY_PORT');
}

function parse(given: string, source: string): string {
  const text = given.trim();
  // Only on this machine is it safe to guess that a credential may go unencrypted.
  const url = URL.parse(LOOPBACK.test(text) ? `http://${text}` : text);
  const isBare = url && !url.search && !url.hash && !url.username && !url.password;
  if (isBare && /^https?:$/.test(url.protocol))
    return url.origin + url.pathname.replace(/\/+$/, '');
  throw new OperatorError(
    `${source} must be the gateway's http or https address, such as https://pay.example, with no query or credentials.`,
  );
}
